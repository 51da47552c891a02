package tuner

import (
	"math"

	"github.com/nift/nift/internal/music/tuning"
)

const (
	// The axis stands still while the voice is within axisSlack notes of its middle.
	axisSlack = 2.5
	// glideTime is the time constant, in seconds, with which it then moves.
	glideTime = 0.12
)

// A NoteAxis has the notes of a scale at even heights, one apart. It scrolls to follow the voice.
type NoteAxis struct {
	// Middle is the height to show in the middle.
	Middle float64

	goal   float64
	placed bool
	tuning tuning.Tuning
}

// NoteAt names the note at a height.
func (a *NoteAxis) NoteAt(height int) tuning.Note { return a.tuning.NoteAt(height) }

// follow takes the height of a voice that has sounded for some seconds more.
func (a *NoteAxis) follow(height, seconds float64) {
	if !a.placed {
		a.Middle, a.goal, a.placed = math.Round(height), math.Round(height), true
	}
	a.goal = max(math.Ceil(height-axisSlack), min(a.goal, math.Floor(height+axisSlack)))
	a.Middle += (a.goal - a.Middle) * share(seconds, glideTime)
}

func height(t *tuning.Tuning, m tuning.Match) float64 { return float64(m.Step) + m.Cents/t.StepCents() }
