package dsp

import (
	"math"
	"math/cmplx"
)

// An Oscillator gives the samples of a complex tone in turn. To heterodyne, multiply a signal by their conjugates.
type Oscillator struct{ now, step, bend complex128 }

// NewOscillator returns an oscillator whose sample n is exp(i·(phase + alpha·n + chirp·n²/2)).
func NewOscillator(phase, alpha, chirp float64) Oscillator {
	return Oscillator{Phasor(phase), Phasor(alpha + chirp/2), Phasor(chirp)}
}

// Next returns the next sample.
func (o *Oscillator) Next() complex128 {
	z := o.now
	o.now *= o.step
	o.step *= o.bend
	return z
}

// Tune sets a steady frequency, in radians a sample, without a jump in phase.
// It also corrects the amplitude, which rounding changes over millions of samples.
func (o *Oscillator) Tune(alpha float64) { *o = NewOscillator(cmplx.Phase(o.now), alpha, 0) }

// A Hann gives the samples of a Hann window in turn. Their mean is 1: sample i of n is 1 − cos(2π(i + ½)/n).
type Hann struct{ phasor, step complex128 }

// NewHann returns a window of n samples.
func NewHann(n int) Hann { return NewHannAt(0.5, float64(n)) }

// NewHannAt returns a window whose width need not be whole. Its first sample is so far from its start.
func NewHannAt(first, width float64) Hann {
	return Hann{Phasor(2 * math.Pi * first / width), Phasor(2 * math.Pi / width)}
}

// Next returns the next sample.
func (h *Hann) Next() float64 {
	w := 1 - real(h.phasor)
	h.phasor *= h.step
	return w
}
