package bench

import (
	"math"
	"math/cmplx"
)

const (
	// mostDrift is how fast the delay may move without counting as a jump, in frames a frame.
	// The clocks of two devices differ by a tenth of it.
	mostDrift = 1e-3
	// stayShare is how well the last delay must still fit, beside the best, to be kept.
	// A pattern that was taken during a jump fits in two places equally well.
	stayShare = 0.7
)

// A follower follows the delay of one input from window to window, and averages its impulse response.
// It moves each window's response onto a pattern first, so that drift and jumps do not blur the average.
type follower struct {
	*correlator
	pattern   response
	firstLag  int // the delay of the pattern's lag 0, in frames
	strongest int // the delay of the pattern's strongest arrival
	average   average

	moved   float64  // how much later than the pattern the last window that was heard came, in frames
	heard   bool     // the last window
	pending *glimpse // the last window, if it agreed with the one before
}

// A glimpse is the response in one window.
type glimpse struct {
	response
	late       float64 // how far its lags are behind the pattern's, in frames
	wireHeight float64
}

func newFollower(p *probe, s sketch, window int, rate float64) *follower {
	first, last := s.span()
	first -= int(leadSeconds * rate)
	c := newCorrelator(p, window, last+int(tailSeconds*rate)-first)
	f := &follower{correlator: c, firstLag: s.firstLag + first, strongest: s.strongestDelay(), average: newAverage(c)}
	f.pattern = s.pattern(c, f.firstLag)
	return f
}

// take measures a window that starts at a frame, and says whether the probe was in it.
//
// A window with a jump in it has each arrival twice. So a window is averaged only if both its neighbours agree with it.
func (f *follower) take(heard []float32, start int64) bool {
	whole := int(math.Round(f.moved))
	r := f.correlate(heard, start, f.firstLag+whole)
	late, found := f.match(r)
	agrees := found && f.heard && math.Abs(late) <= f.mostMove()
	if agrees && f.pending != nil {
		f.average.add(*f.pending)
	}
	f.pending, f.heard = nil, found
	if agrees {
		f.pending = &glimpse{r, late, f.wireHeight(start - int64(f.strongest+whole))}
	}
	if found {
		f.moved = float64(whole) + late
	}
	return found
}

// mostMove returns how many frames drift and rounding can move the delay in one window.
func (f *follower) mostMove() float64 { return 1 + mostDrift*float64(f.window) }

// match returns how many frames later than the pattern a response is, if the pattern is in it.
func (f *follower) match(r response) (late float64, found bool) {
	fit := f.empty()
	for i, v := range r.bins {
		fit.bins[i] = v * cmplx.Conj(f.pattern.bins[i])
	}
	envelope, near := fit.envelope(f.work), int(f.mostMove())
	lag, best := highest(envelope, -fit.size/2, fit.size/2-1)
	if !(best > clearOfNoise*fit.rms()) {
		return 0, false
	}
	if nearLag, height := highest(envelope, -near, near); height > stayShare*best {
		lag = nearLag
	}
	late, _ = fit.crest(float64(lag))
	return late, true
}

// highest returns the lag of the highest value from one lag to another, in an envelope that wraps around.
func highest(envelope []float64, from, to int) (lag int, height float64) {
	height = math.Inf(-1)
	for i := from; i <= to; i++ {
		if v := envelope[(i+len(envelope))%len(envelope)]; v > height {
			lag, height = i, v
		}
	}
	return lag, height
}
