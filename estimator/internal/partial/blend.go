package partial

import (
	"math"
	"math/cmplx"

	"github.com/nift/nift/estimator/internal/kernel"
)

// A blend is the weight of each partial in a reading: its power times k², the
// inverse of the variance of what it says of the fundamental. The powers are
// followed slowly, so that noise does not move the weights as well as the phases.
type blend struct {
	power  [kernel.Lanes]float64 // shares of the total
	weight [kernel.Lanes]float64
	count  int // one past the last partial with any weight
}

// learn moves the powers towards those in z, by the share pace of the way.
// noise is the share of the power that a partial could have from noise alone.
func (b *blend) learn(z *frame, pace, noise float64) {
	const (
		weakShare = 0.005 // of the strongest: under -23 dB, leakage may move a partial
		faded     = 4     // a partial that has fallen by 6 dB loses its weight at once
	)
	var now [kernel.Lanes]float64
	total := math.SmallestNonzeroFloat32
	for k, v := range z {
		now[k] = power(v)
		total += now[k]
	}
	strongest, scale := 0.0, 1/total
	for k, p := range now {
		p *= scale
		if b.power[k] += (p - b.power[k]) * pace; b.power[k] > faded*p {
			b.power[k] = faded * p
		}
		if b.power[k] > strongest {
			strongest = b.power[k]
		}
	}
	floor := weakShare*strongest + min(noise, strongest/2)
	for k, p := range b.power {
		b.weight[k] = 0
		if w := p - floor; w > 0 {
			b.weight[k], b.count = w*float64((k+1)*(k+1)), k+1
		}
	}
}

// leverage returns how many times more precise the partials are together than
// a sine of the same power.
func (b *blend) leverage() float64 {
	sum := 0.0
	for _, w := range b.weight[:b.count] {
		sum += w
	}
	return math.Sqrt(max(1, sum))
}

// measure returns the fundamental, in radians a sample, from three frames m
// samples apart. guess picks the branch. With each partial z scaled to unit size,
//
//	sin(kαm) = (z[n+m] − z[n−m]) / 2i·z[n]    (signed)
//	cos(kαm) = (z[n+m] + z[n−m]) / 2·z[n]     (peak)
func (b *blend) measure(before, now, after *frame, m int, guess float64) float64 {
	var sum, total float64
	back, backK := turn(-guess*float64(m)), complex(1, 0)
	for k, w := range b.weight[:b.count] {
		if backK *= back; w == 0 {
			continue
		}
		early, late := power(before[k]), power(after[k])
		if early == 0 || late == 0 {
			continue
		}
		scale, inverse := math.Sqrt(late/early), cmplx.Conj(now[k])
		next, previous := after[k]*inverse, complex(scale*real(before[k]), scale*imag(before[k]))*inverse
		sin, cos := imag(next-previous), real(next+previous)
		off := complex(cos, sin) * backK
		sum += w * angle(off) / float64(k+1)
		total += w
	}
	if total == 0 {
		return guess
	}
	return guess + sum/total/float64(m)
}

// angle is cmplx.Phase, with a series where that is exact to 1e-11 and much quicker.
func angle(z complex128) float64 {
	if !(math.Abs(imag(z)) < 0.125*real(z)) {
		return cmplx.Phase(z)
	}
	t := imag(z) / real(z)
	s := t * t
	return t * (1 - s*(1.0/3-s*(1.0/5-s*(1.0/7-s/9))))
}
