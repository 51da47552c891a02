package dsp

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Transform replaces the first n samples of z with their spectrum through a Hann window.
// The length of z is a power of two. The peak of a complex tone has that tone's amplitude.
func Transform(z []complex128, n int) {
	hann := NewHann(n)
	for i, v := range z[:n] {
		w := hann.Next() / float64(n)
		z[i] = complex(w*real(v), w*imag(v))
	}
	clear(z[n:])
	fourier.CoefficientsRadix2(z)
}

// A Spectrum is the power in each bin of a [Transform]. Its bins wrap around, so bin -1 is the last.
type Spectrum []float64

// Fill sets it from the first bins of a transform.
func (s Spectrum) Fill(z []complex128) {
	for k := range s {
		s[k] = Norm(z[k])
	}
}

// At returns the power in bin k.
func (s Spectrum) At(k int) float64 {
	if uint(k) < uint(len(s)) {
		return s[k]
	}
	return s[(k%len(s)+len(s))%len(s)]
}

// IsPeak reports whether bin k is a local maximum.
func (s Spectrum) IsPeak(k int) bool { return s.At(k) > s.At(k-1) && s.At(k) >= s.At(k+1) }

// Offset returns how many bins the tone that makes a peak is above bin k. It is exact where n filled the transform.
func (s Spectrum) Offset(k int) float64 {
	below, top, above := math.Sqrt(s.At(k-1)), math.Sqrt(s.At(k)), math.Sqrt(s.At(k+1))
	return 2 * (above - below) / (below + 2*top + above)
}

// Floor returns the mean power of the noise in up to 64 bins, from bin first.
// It rests on the quietest share of them, so tones may fill the rest.
func (s Spectrum) Floor(first, bins int, share float64) float64 {
	var around [64]float64
	for i := range bins {
		around[i] = s.At(first + i)
	}
	// The power of noise in a bin has an exponential distribution.
	return Quantile(around[:bins], share) / -math.Log(1-share)
}
