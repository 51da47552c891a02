package analytic

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/internal/dsp/kernel"
)

const (
	// leastCoherence is the share of the power that must be the tone (3 dB SNR).
	leastCoherence = 0.66
	// chance is the log-likelihood that a fit's coherence must reach. White
	// noise does so once in e^chance tries.
	chance = 24
	// float32Noise is the least noise believed, as a share of the power.
	float32Noise = 1e-14
)

// A fit is the formulas pooled over one span at one spacing. Its Estimate is
// not valid if the span holds no tone, and its σ assumes white noise.
type fit struct {
	estimate.Estimate
	spacing float64
	noise   float64 // the power that is not the tone, over the tone's
}

// pool applies the formulas to z = i + √−1·q at spacing m. guess picks the branch.
//
// With R = Σ z[n+m]·conj z[n], Im R is the pooled numerator of signed and Re R
// that of peak. They share a divisor, which the arc tangent cancels.
func pool(i, q []float32, m int, guess float64) fit {
	count := len(i) - m
	re := kernel.Dot(i[m:], i) + kernel.Dot(q[m:], q)
	im := kernel.Dot(q[m:], i) - kernel.Dot(i[m:], q)
	older := kernel.Dot(i[:count], i) + kernel.Dot(q[:count], q)
	newer := kernel.Dot(i[m:], i[m:]) + kernel.Dot(q[m:], q[m:])
	coherence := 2 * math.Hypot(re, im) / (older + newer)
	n, spacing := float64(count), float64(m)
	if !(coherence >= leastCoherence) || -n*math.Log(max(1-coherence*coherence, float32Noise)) < chance {
		return fit{}
	}
	angle := guess*spacing + math.Remainder(math.Atan2(im, re)-guess*spacing, 2*math.Pi)
	noise := max(1/coherence-1, float32Noise)
	doubt := 1 + 24/n // Student's correction, roughly
	sigma := math.Sqrt(doubt*(spacing*noise+n*noise*noise/2)) / (n * spacing)
	return fit{estimate.Estimate{Alpha: angle / spacing, Sigma: sigma, Span: float64(len(i))}, spacing, noise}
}
