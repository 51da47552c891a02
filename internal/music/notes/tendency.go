package notes

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nift/nift/internal/music/tuning"
)

const (
	// inTuneCents is about the least that a listener hears in a melody.
	inTuneCents = 5
	// A note is not called sharp if it was once more than unevenCents flat, and so on. It is then called uneven.
	unevenCents = 10
)

// A Tendency gathers how sharp or flat each note of a tuning is played.
type Tendency struct {
	tuning tuning.Tuning
	steps  map[int]tally
}

// A tally gathers the cents of each time that a note was played.
type tally struct {
	count                int
	sum, lowest, highest float64
}

func (t tally) add(cents float64) tally {
	if t.count == 0 {
		return tally{1, cents, cents, cents}
	}
	return tally{t.count + 1, t.sum + cents, min(t.lowest, cents), max(t.highest, cents)}
}

// verdict returns the note's group, and its cents in words.
func (t tally) verdict() (group, cents string) {
	mean := int(math.Round(t.sum / float64(t.count)))
	lowest, highest := int(math.Round(t.lowest)), int(math.Round(t.highest))
	switch {
	case mean >= inTuneCents && lowest >= -unevenCents:
		group = "sharp"
	case mean <= -inTuneCents && highest <= unevenCents:
		group = "flat"
	case lowest >= -unevenCents && highest <= unevenCents:
		group = "in tune"
	default:
		return "uneven", fmt.Sprintf("%+d to %+d", lowest, highest)
	}
	return group, fmt.Sprintf("%+d", mean)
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
		t.steps[match.Step] = t.steps[match.Step].add(match.Cents)
	}
	return nil
}

// Summary returns a line for each group of notes. It gives a note's cents, and how often it was played if not once.
func (t *Tendency) Summary() []string {
	count, sum := 0, 0.0
	groups := map[string][]string{}
	for _, step := range slices.Sorted(maps.Keys(t.steps)) {
		one := t.steps[step]
		group, cents := one.verdict()
		words := fmt.Sprintf("%s %s", t.tuning.NoteAt(step), cents)
		if one.count > 1 {
			words += fmt.Sprintf(" (%d)", one.count)
		}
		groups[group] = append(groups[group], words)
		count += one.count
		sum += one.sum
	}
	if count == 0 {
		return []string{"no notes were heard"}
	}
	lines := []string{fmt.Sprintf("notes: %d, on average %+.1f cents", count, sum/float64(count))}
	for _, group := range []string{"sharp", "flat", "uneven", "in tune"} {
		if len(groups[group]) > 0 {
			lines = append(lines, group+": "+strings.Join(groups[group], ", "))
		}
	}
	return lines
}
