package display

import (
	"fmt"
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/support/escape"
)

// Input describes where the signal comes from.
type Input struct {
	Name string
	Rate float64 // Hz
	// Channel is the one being tracked, from 1, or 0 where there is only one.
	Channel int
	// Lost says that the device has gone, and is being waited for.
	Lost bool
	// Demo marks a signal that nift makes itself, so that nobody tunes to it.
	Demo bool
	// ThresholdDB is the level under which there is no pitch.
	ThresholdDB float64
	// ClockPPM is the correction of its clock.
	ClockPPM float64
}

// Status is what every view says of its input.
type Status struct {
	Input   Input
	Reading estimator.Reading
	// Dropped counts the samples lost since the start.
	Dropped int64
	// Stalled says that samples have stopped coming, so Reading is not live.
	Stalled bool
	Clipped bool
}

const (
	demoLabel  = "DEMO"
	leastName  = 8   // columns kept for the name of the input, beyond the width of its details
	meterFloor = -90 // dBFS at the meter's left end: the noise of 16-bit audio
)

func (s *Status) isLive() bool  { return !s.Stalled && s.Reading.Samples > 0 }
func (s *Status) hasTone() bool { return s.isLive() && s.Reading.State == estimator.StateTone }

// reason says why there is no pitch.
func (s *Status) reason() string {
	switch r := s.Reading; {
	case s.Stalled && s.Input.Lost:
		return "the device is gone; waiting for it"
	case s.Stalled:
		return "the input has stalled"
	case r.Samples == 0:
		return "waiting for the input"
	case r.State == estimator.StateGap:
		return "samples were lost"
	case r.State == estimator.StateNoisy, r.State == estimator.StateTone:
		return "noisy, or more than one note"
	case r.LevelDB <= estimator.FloorDB:
		return "all zeros (muted, or no permission?)"
	}
	return "too quiet"
}

func (s *Status) drawTitle(b box) {
	in := s.Input
	rate := fmt.Sprintf("%.6g Hz", in.Rate)
	if in.Channel != 0 {
		rate = fmt.Sprintf("channel %d, %s", in.Channel, rate)
	}
	if in.ClockPPM != 0 {
		rate += fmt.Sprintf(" %+.6g ppm", in.ClockPPM)
	}
	name := b
	if b.w > 2*len(rate)+leastName {
		b.right(0, rate, faint)
		name.w -= len(rate) + 1
	}
	if in.Demo {
		name.text(name.text(0, 0, " "+demoLabel+" ", bold|reverse)+1, 0, "a generated signal, not your microphone", normal)
	} else {
		name.text(0, 0, escape.Text(in.Name), normal)
	}
}

// drawLevel draws a bar that is full at 0 dBFS, with the threshold marked on it.
func (s *Status) drawLevel(b box) {
	const label, figure, warning = "level ", " %11s", " CLIP "
	db, text := estimator.FloorDB, "-"
	if s.isLive() {
		db, text = s.Reading.LevelDB, decibels(s.Reading.LevelDB)
	}
	text = fmt.Sprintf(figure, text)
	x := b.text(0, 0, label, faint)
	cells := max(0, b.w-x-len(text))
	place := func(db float64) int { return int(math.Round(max(0, min(1, 1-db/meterFloor)) * float64(cells))) }
	b.fill(x, 0, cells, '·', faint)
	b.fill(x, 0, place(db), '■', normal)
	if cells > 0 {
		b.put(x+place(s.Input.ThresholdDB), 0, '│', normal)
	}
	b.text(x+cells, 0, text, normal)
	if s.Clipped && s.isLive() {
		b.text(max(0, x+cells-len(warning)), 0, warning, bad|bold|reverse)
	}
}

// drawFooter draws the keys on the left, and a detail and the losses on the right.
func (s *Status) drawFooter(b box, keys, detail string) {
	dropped, look := fmt.Sprintf("dropped %d", s.Dropped), faint
	if s.Dropped > 0 {
		look = bad | bold
	}
	b.right(0, dropped, look)
	b.w -= len(dropped) + len(gutter)
	if b.w > len(keys)+len(gutter)+len(detail) {
		b.right(0, detail, faint)
	}
	b.text(0, 0, keys, faint)
}
