package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/internal/dsp"
)

// steadySeconds is the least window for a pitch that holds still. It is the
// same whether or not the note is alone, so that other sounds, which need a
// window this long, do not change what is measured.
const steadySeconds = 0.11

// A steadiness says since when the quick readings have stayed together.
type steadiness struct {
	since int64   // a sample count
	mean  float64 // of the recent readings
	stray bool    // the last was far from that
	moved bool    // and too far to be a beat
}

// add takes the quick reading at sample count now, and moves the mean the share pace of the way to it.
// One stray reading may be noise, and two are a change.
func (s *steadiness) add(quick estimate.Estimate, note *Note, now int64, pace float64) {
	const (
		// Beats with whatever does not repeat move a quick reading, by up to
		// about wanderGain·√depth. More than mostWander is vibrato or a bend.
		wanderGain, mostWander = 400 * dsp.Cent, 9 * dsp.Cent
		reach                  = 6 // standard deviations
	)
	beats, off := wanderGain*math.Sqrt(note.Depth), math.Abs(quick.Alpha-s.mean)
	if note.Mixed {
		beats = 2 * mostWander
	}
	switch {
	case off <= max(min(beats, mostWander)*quick.Alpha, reach*quick.Sigma):
		s.mean, s.stray, s.moved = s.mean+(quick.Alpha-s.mean)*pace, false, false
	case s.stray || s.mean == 0:
		s.since, s.mean = now-int64(quick.Span), quick.Alpha
	default:
		s.stray, s.moved = true, off > min(beats, 2*mostWander)*quick.Alpha
	}
}
