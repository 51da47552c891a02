package dsp

import "math"

// A Hann gives the samples of a Hann window in turn. Their mean is 1: sample i of n is 1 − cos(2π(i + ½)/n).
type Hann struct{ phasor, step complex128 }

// NewHann returns a window of n samples, before its first.
func NewHann(n int) Hann { return Hann{Phasor(math.Pi / float64(n)), Phasor(2 * math.Pi / float64(n))} }

// Next returns the next sample.
func (h *Hann) Next() float64 {
	w := 1 - real(h.phasor)
	h.phasor *= h.step
	return w
}

// HannWindow returns all the samples of a [Hann] window.
func HannWindow(n int) []float64 {
	window, hann := make([]float64, n), NewHann(n)
	for i := range window {
		window[i] = hann.Next()
	}
	return window
}
