package bench

import (
	"math"
	"math/cmplx"

	"github.com/nift/nift/internal/dsp"
)

// clearPolarity is the least share of an arrival that is upright or upside down, for its polarity to be told.
// A loudspeaker or a filter can turn the phase by a quarter of a cycle, which is neither.
const clearPolarity = 0.5

// An Arrival is a peak of the impulse response other than the first.
type Arrival struct {
	// AfterFrames and AfterMS are from the first arrival, and LevelDB is beside it.
	AfterFrames Figure `json:"after_frames"`
	AfterMS     Figure `json:"after_ms"`
	LevelDB     Figure `json:"level_db"`
}

// An Impulse is the impulse response of one input.
type Impulse struct {
	// Samples has a value for each frame. A plain wire gives a height of 1.
	// The real part is the response, and the magnitude is its envelope.
	Samples []complex128
	// First is the place of the first arrival in Samples.
	First float64
	// Threshold is the height that an arrival needs to count.
	Threshold float64

	delay         float64 // of the first arrival in the pattern, in frames
	standardError float64 // of that
	gain          float64 // negative if inverted
	gainError     float64 // its standard error
	polarityClear bool
	later         []Arrival
	earlier       *Arrival
}

// impulse returns the response so far, or nil if noise could still hide its first arrival.
func (f *follower) impulse(rate float64) *Impulse {
	if !f.average.ready() {
		return nil
	}
	mean, noise := f.average.mean()
	a := newArrivals(mean.envelope(f.work)[:f.lags()], noise)
	if !a.distinct() {
		return nil
	}
	first, apart := a.first(), int(apartSeconds*rate)
	m := &Impulse{Samples: append([]complex128(nil), f.work[:f.lags()]...), Threshold: a.least(strongDB)}
	m.First, m.gain = mean.crest(a.summit(first))
	m.delay = float64(f.firstLag) + m.First
	m.standardError, m.gainError = f.average.standardErrors(m.First)
	top, _ := mean.at(a.summit(first))
	m.polarityClear = math.Abs(real(top)) >= clearPolarity*cmplx.Abs(top)

	describe := func(lag int) Arrival {
		at, height := mean.crest(a.summit(lag))
		after := Figure(at - m.First)
		return Arrival{after, 1000 * after / Figure(rate), Figure(dsp.Decibels(dsp.Square(height / m.gain)))}
	}
	m.later = []Arrival{} // and not null in JSON
	for _, lag := range a.peaks(first+1, len(a.envelope), strongDB, apart, mostLater) {
		m.later = append(m.later, describe(lag))
	}
	for _, lag := range a.peaks(0, first, faintDB, apart, 1) {
		m.earlier = new(describe(lag))
	}
	return m
}
