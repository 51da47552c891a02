// Package spectrum finds the sinusoids in a window of a pyramid's signal. It
// places them only roughly: the formulas make the measurement.
package spectrum

import (
	"math"

	"github.com/nift/nift/estimator/internal/kernel"
	"github.com/nift/nift/estimator/internal/pyramid"
)

// WindowSeconds is the usual length of the longest window. It resolves the
// partials of a piano's lowest note, and is shorter than most notes.
const WindowSeconds = 0.17

// Bounds are a sample rate, and the range in which a note is sought, in Hz.
type Bounds struct{ Rate, MinHz, MaxHz float64 }

// Seconds returns the length of the longest window.
func (b Bounds) Seconds() float64 {
	const cycles = 16 // of the highest note, where even that is very low
	return max(WindowSeconds, cycles/b.MaxHz)
}

// Level returns the finest level of a pyramid at which the longest window fits a transform.
func (b Bounds) Level() int {
	_, exponent := math.Frexp(b.Seconds() * b.Rate / (Longest + 1))
	return max(0, exponent)
}

// An Analyzer takes its lowest band from [Bounds.Level], and each higher one
// from a level four times as fine, through a shorter window.
type Analyzer struct {
	bounds       Bounds
	history      *pyramid.Pyramid
	transform    Transform
	bins, floors []float32
}

// NewAnalyzer returns an analyzer of history, each level of which must keep
// [Longest] samples before the end of any window.
func NewAnalyzer(history *pyramid.Pyramid, b Bounds) *Analyzer {
	return &Analyzer{b, history, NewTransform(Longest), make([]float32, Longest/2), make([]float32, Longest/2/kernel.TroughWidth+2*floorTroughs)}
}

// Analyze fills s from a window of up to length samples, which ends back samples
// ago. It may leave out what is above top Hz.
func (a *Analyzer) Analyze(s *Spectrum, back, length int, top float64) {
	const (
		// usable is the share of a coarser level's band in which the pyramid's
		// aliases are 10 dB or more under their source.
		usable = 0.8
		// dynamicRange is how far a peak may be under the strongest between the bounds.
		// In a higher band there are mostly overtones, and a weak one adds little.
		dynamicRange, trebleRange = 1e-5, 3e-4
	)
	s.Peaks, s.Seconds = s.Peaks[:0], 0
	var low float64
	strongest, share := float32(0), float32(dynamicRange)
	for level := a.bounds.Level(); length>>level >= Shortest; level = max(0, level-2) {
		n, rate := a.transform.Fit(length>>level), a.bounds.Rate/float64(int(1)<<level)
		s.Seconds = max(s.Seconds, float64(n)/rate)
		x := a.history.Last(level, n+back>>level)[:n]
		high := rate / 2
		if level > 0 {
			high *= usable
		}
		size := Size(n)
		b := band{a.bins[:size/2], a.floors, rate / float64(size), rate / float64(n)}
		a.transform.Power(b.bins, x)
		strongest = max(strongest, b.greatest(max(low, a.bounds.MinHz), min(high, a.bounds.MaxHz)))
		b.pick(s, low, high, strongest*share)
		if low, share = high, trebleRange; level == 0 || low >= top {
			break
		}
	}
}
