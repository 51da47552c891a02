// Package display draws readings in a terminal, and turns keys into requests.
// Each view is a pure function of a model, and [Run] or [Print] asks for a new
// model at its own pace.
package display

import (
	"fmt"
	"math"
	"strings"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/plain"
)

// Input describes where the signal comes from.
type Input struct {
	Name string
	Rate float64 // Hz
	// Demo marks a signal that nift makes itself, so that nobody tunes to it.
	Demo bool
}

// Tuner is the model of the tuner view.
type Tuner struct {
	Input   Input
	Reading estimator.Reading
	// Note is the nearest note, or "" for none, and Cents the way above it.
	Note  string
	Cents float64
	// Dropped counts the samples lost since the start.
	Dropped int64
	// Stalled says that samples have stopped coming, so Reading is not live.
	Stalled bool
}

const (
	// inTuneCents is about the least mistuning that a trained ear notices.
	inTuneCents = 3
	widestView  = 73 // columns; the needle then moves 1.4 cents a cell
	quitHint    = "q quits"
)

// View draws the tuner to fit a terminal of the given size.
func (t Tuner) View(width, height int) string {
	inner := max(1, min(width-2, widestView))
	scale, labels := needle(inner, t.Cents, t.hasPitch() && t.Note != "")
	pitch, advice := t.headline(width)
	return fit(width, height, []line{
		{1, t.Input.title(inner)},
		{8, ""},
		{0, pitch},
		{3, advice},
		{8, ""},
		{2, scale},
		{6, labels},
		{8, ""},
		{4, t.level(inner)},
		{5, t.details()},
		{8, ""},
		{7, faint.Render(quitHint)},
	})
}

// Line says the same as View in one line of plain text.
func (t Tuner) Line() string {
	var parts []string
	if t.Input.Demo {
		parts = append(parts, demoLabel)
	}
	if t.hasPitch() {
		parts = append(parts, t.pitch(math.MaxInt), t.Reading.Formula.String())
	} else {
		parts = append(parts, "no pitch: "+t.reason())
	}
	if t.isLive() {
		parts = append(parts, decibels(t.Reading.LevelDB))
	}
	return strings.Join(append(parts, fmt.Sprintf("dropped %d", t.Dropped)), gutter)
}

func (t Tuner) isLive() bool   { return !t.Stalled && t.Reading.Samples > 0 }
func (t Tuner) hasPitch() bool { return t.isLive() && t.Reading.State == estimator.StateTone }

func (t Tuner) headline(width int) (pitch, advice string) {
	if !t.hasPitch() {
		return "no pitch: " + t.reason(), ""
	}
	pitch = bold.Render(t.pitch(width))
	switch {
	case t.Note == "":
		return pitch, ""
	case t.Cents > inTuneCents:
		return pitch, off.Render("sharp: tune down")
	case t.Cents < -inTuneCents:
		return pitch, off.Render("flat: tune up")
	}
	return pitch, good.Render("in tune")
}

// pitch gives note, frequency and cents, or just note and cents if narrow.
func (t Tuner) pitch(width int) string {
	r := t.Reading
	hz := hertz(r.Hz, r.SigmaHz)
	if t.Note == "" {
		return hz
	}
	offset := cents(t.Cents, r.SigmaHz/r.Hz)
	// Fixed widths keep the fields still as their digits come and go.
	if full := fmt.Sprintf("%-3s%s%12s%s%11s", t.Note, gutter, hz, gutter, offset); len(full) <= width {
		return full
	}
	return fmt.Sprintf("%-3s %11s", t.Note, offset)
}

// reason says why there is no pitch.
func (t Tuner) reason() string {
	switch r := t.Reading; {
	case t.Stalled:
		return "the input has stalled"
	case r.Samples == 0:
		return "waiting for the input"
	case r.State == estimator.StateGap:
		return "samples were lost"
	case r.State == estimator.StateNoisy:
		return "noisy, or more than one note"
	case r.LevelDB <= estimator.FloorDB:
		return "silent (muted, or no permission?)"
	}
	return "too quiet"
}

func (t Tuner) level(width int) string {
	const label, figure = "level ", " %11s"
	db, text := estimator.FloorDB, "-"
	if t.isLive() {
		db, text = t.Reading.LevelDB, decibels(t.Reading.LevelDB)
	}
	text = fmt.Sprintf(figure, text)
	return label + meter(width-len(label)-len(text), db) + text
}

func (t Tuner) details() string {
	formula := "-"
	if t.hasPitch() {
		formula = t.Reading.Formula.String()
	}
	dropped := fmt.Sprintf("dropped %d", t.Dropped)
	if t.Dropped > 0 {
		dropped = off.Render(dropped)
	}
	return fmt.Sprintf("formula %-8s%s%s", formula, gutter, dropped)
}

const demoLabel = "DEMO"

func (in Input) title(width int) string {
	rate := fmt.Sprintf("%s%.6g Hz", gutter, in.Rate)
	if in.Demo {
		return banner.Render(" "+demoLabel+" ") + " a generated signal, not your microphone" + faint.Render(rate)
	}
	return truncate(plain.Text(in.Name), width-len(rate)) + faint.Render(rate)
}
