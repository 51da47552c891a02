package bench

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/nift/nift/internal/dsp"
)

// newtonSteps take a crest from a quarter of a cycle away to rounding error.
const newtonSteps = 4

// A response is an impulse response, kept as one band of its spectrum so that it is known between frames too:
//
//	z(τ) = Σ bins[i]·exp(iωτ), where ω = 2π(low + i)/size
//
// The real part of z is the response itself, and |z| is its envelope.
type response struct {
	bins      []complex128
	low, size int
}

// samples returns z at each whole lag. It uses work, whose length is r.size.
func (r response) samples(work []complex128) []complex128 {
	clear(work)
	copy(work[r.low:], r.bins)
	return fourier.SequenceRadix2(work)
}

// envelope returns |z| at each whole lag.
func (r response) envelope(work []complex128) []float64 {
	envelope := make([]float64, r.size)
	for i, z := range r.samples(work) {
		envelope[i] = math.Sqrt(dsp.Norm(z))
	}
	return envelope
}

// rms returns that of the envelope over all lags.
func (r response) rms() float64 {
	var power float64
	for _, v := range r.bins {
		power += dsp.Norm(v)
	}
	return math.Sqrt(power)
}

// turns returns exp(iωτ) for each bin in turn.
func (r response) turns(lag float64) dsp.Oscillator {
	step := 2 * math.Pi * lag / float64(r.size)
	return dsp.NewOscillator(step*float64(r.low), step, 0)
}

// add adds another response, moved earlier by so many frames.
func (r response) add(other response, earlier float64) {
	turn := r.turns(earlier)
	for i, v := range other.bins {
		r.bins[i] += v * turn.Next()
	}
}

// at returns z at a lag, and how fast its phase turns there, in radians a frame.
func (r response) at(lag float64) (z complex128, omega float64) {
	var moment complex128
	turn := r.turns(lag)
	for i, v := range r.bins {
		v *= turn.Next()
		z += v
		moment += v * complex(float64(r.low+i), 0)
	}
	return z, 2 * math.Pi * real(moment/z) / float64(r.size)
}

// crest goes from a peak of the envelope to the nearest lag where z is real, which is a crest or a trough of the
// response. That is sharper than the envelope's peak. The height is negative for a trough.
func (r response) crest(lag float64) (at, height float64) {
	for range newtonSteps {
		z, omega := r.at(lag)
		if !(omega > 0) { // only between arrivals, or in noise
			return lag, real(z)
		}
		lag -= math.Atan(imag(z)/real(z)) / omega
		height = math.Copysign(cmplx.Abs(z), real(z))
	}
	return lag, height
}
