// Package fft is the fast Fourier transform, for code that is not in a hurry.
package fft

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// A Transform takes sequences of one length, a power of two. It holds the roots
// of unity for half a turn.
type Transform []complex128

// New returns the transform of length n.
func New(n int) Transform {
	f := make(Transform, n/2)
	for k := range f {
		f[k] = cmplx.Rect(1, -2*math.Pi*float64(k)/float64(n))
	}
	return f
}

// Forward replaces x with X[k] = Σ x[n]·exp(−2πikn/N).
func (f Transform) Forward(x []complex128) {
	shift := bits.UintSize - bits.TrailingZeros(uint(len(x)))
	for i := range x {
		if j := int(bits.Reverse(uint(i)) >> shift); i < j {
			x[i], x[j] = x[j], x[i]
		}
	}
	for half := 1; half < len(x); half *= 2 {
		stride := len(f) / half
		for start := 0; start < len(x); start += 2 * half {
			low, high := x[start:][:half], x[start+half:][:half]
			for k := range low {
				turned := high[k] * f[k*stride]
				low[k], high[k] = low[k]+turned, low[k]-turned
			}
		}
	}
}
