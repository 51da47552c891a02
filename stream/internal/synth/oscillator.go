// Package synth makes periodic waves that do not alias, and whose phase does not drift.
package synth

import "math"

// cycle is one turn of the phase accumulator. Whole turns overflow away, so
// the phase is as fine after days as at the start.
const cycle = 1 << 64

// An Oscillator plays a series. It is silent until it is tuned.
type Oscillator struct {
	rate           float64
	phase, advance uint64 // in 1/cycle of a turn
	all, harmonics Series // the shape's, and those that fit at this frequency
}

// NewOscillator returns an oscillator at rate frames a second, which starts at phase radians.
func NewOscillator(shape Series, rate, phase float64) *Oscillator {
	_, turn := math.Modf(phase / (2 * math.Pi))
	return &Oscillator{
		rate: rate, phase: uint64(int64(turn*(cycle/2))) << 1, all: shape, harmonics: make(Series, 0, len(shape)),
	}
}

// Tune sets the frequency that leads from this frame to the next. 0 is silence.
func (o *Oscillator) Tune(hz float64) {
	o.advance, o.harmonics = 0, o.harmonics[:0]
	if hz == 0 {
		return
	}
	// A float64 quotient has 53 of the 64 bits; its remainder gives the rest.
	f := hz / o.rate
	rest := math.FMA(-f, o.rate, hz) / o.rate
	whole, part := math.Modf(f * cycle)
	o.advance = uint64(whole) + uint64(int64(math.Round(part+rest*cycle)))
	o.harmonics = o.all.limit(o.harmonics, f)
}

// Next returns the next sample, at full scale.
func (o *Oscillator) Next() float64 {
	x := o.harmonics.at(float64(int64(o.phase)) * (2 * math.Pi / cycle))
	o.phase += o.advance
	return x
}

// RMS returns that of the wave at its present frequency.
func (o *Oscillator) RMS() float64 { return o.harmonics.rms() }
