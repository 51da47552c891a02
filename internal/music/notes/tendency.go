package notes

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nift/nift/internal/music/tuning"
)

// inTuneCents is about the least that a listener hears in a melody.
const inTuneCents = 5

// A Tendency gathers how sharp or flat each note of a tuning is played.
type Tendency struct {
	tuning tuning.Tuning
	steps  map[int]tally
}

type tally struct {
	count int
	cents float64 // their sum
}

// NewTendency returns one of no notes.
func NewTendency(t tuning.Tuning) *Tendency {
	const usualSteps = 128
	return &Tendency{tuning: t, steps: make(map[int]tally, usualSteps)}
}

// Listen is a [Listener].
func (t *Tendency) Listen(kind Kind, n *Note) error {
	if kind == Ended {
		match, _ := t.tuning.Nearest(n.Hz)
		was := t.steps[match.Step]
		t.steps[match.Step] = tally{was.count + 1, was.cents + match.Cents}
	}
	return nil
}

// Summary says so in up to four lines: each note's mean cents, and how often it was played if more than once.
func (t *Tendency) Summary() []string {
	var all tally
	groups := map[string][]string{}
	for _, step := range slices.Sorted(maps.Keys(t.steps)) {
		one, group := t.steps[step], "in tune"
		mean := int(math.Round(one.cents / float64(one.count)))
		if mean >= inTuneCents {
			group = "sharp"
		} else if mean <= -inTuneCents {
			group = "flat"
		}
		words := fmt.Sprintf("%s %+d", t.tuning.NoteAt(step), mean)
		if one.count > 1 {
			words += fmt.Sprintf(" (%d)", one.count)
		}
		groups[group], all = append(groups[group], words), tally{all.count + one.count, all.cents + one.cents}
	}
	if all.count == 0 {
		return []string{"no notes were heard"}
	}
	lines := []string{fmt.Sprintf("notes: %d, on average %+.1f cents", all.count, all.cents/float64(all.count))}
	for _, group := range []string{"sharp", "flat", "in tune"} {
		if len(groups[group]) > 0 {
			lines = append(lines, group+": "+strings.Join(groups[group], ", "))
		}
	}
	return lines
}
