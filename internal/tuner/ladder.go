package tuner

import (
	"math"

	"github.com/nift/nift/internal/music/tuning"
)

const (
	// The ladder stands still while the voice is within ladderSlack notes of its middle.
	ladderSlack = 2.5
	// glideTime is the time constant, in seconds, with which it then moves.
	glideTime = 0.12
)

// A Ladder is the notes of a scale at even heights, one apart, that follows the voice.
type Ladder struct {
	// Middle is the height to show in the middle.
	Middle float64

	goal   float64
	placed bool
	tuning tuning.Tuning
}

// Rung names the note at a height.
func (l *Ladder) Rung(height int) tuning.Note { return l.tuning.NoteAt(height) }

// follow takes the height of a voice that has sounded for some seconds more.
func (l *Ladder) follow(height, seconds float64) {
	if !l.placed {
		l.Middle, l.goal, l.placed = math.Round(height), math.Round(height), true
	}
	l.goal = max(math.Ceil(height-ladderSlack), min(l.goal, math.Floor(height+ladderSlack)))
	l.Middle += (l.goal - l.Middle) * share(seconds, glideTime)
}

func height(t *tuning.Tuning, m tuning.Match) float64 { return float64(m.Step) + m.Cents/t.StepCents() }
