package partial

import (
	"math"
	"math/cmplx"

	"github.com/nift/nift/internal/dsp"
)

// weakShare is the share of the strongest partial's power, -23 dB, under which leakage may move another.
const weakShare = 0.005

// weights are what each partial counts for in a reading: its power times k², the
// inverse of the variance of what it says of the fundamental. The powers are
// followed slowly, so that noise does not move the weights as well as the phases.
type weights struct {
	power  [Most]float64 // shares of the total
	weight [Most]float64
	count  int           // one past the last partial with any weight
	total  float64       // the power of the partials in use, in the last frame learnt
	each   [Most]float64 // what each said in the last reading, less the guess
	offset float64       // what they said together, likewise
}

// weightsMemory returns the samples over which the powers are averaged.
func weightsMemory(note *Note, rate float64) float64 {
	const seconds, periods = 0.03, 12
	return max(seconds*rate, periods*note.Period)
}

// learn moves the powers towards those in z, by the share pace of the way, but
// for the partials in skip. noise is the share of the power that does not
// repeat, over the samples in the window's body.
func (w *weights) learn(z []complex128, skip uint32, pace, noise float64) {
	const (
		faded = 4 // a partial that has fallen by 6 dB loses its weight at once
		// If the noise were white, a frame would see 1.5 times that. It is mostly
		// near the partials, so more is allowed for.
		noiseGain = 8
	)
	var now [Most]float64
	w.total = math.SmallestNonzeroFloat32
	for k, v := range z {
		if skip>>k&1 == 0 {
			now[k] = dsp.Norm(v)
			w.total += now[k]
		}
	}
	strongest, scale := 0.0, 1/w.total
	clear(w.power[len(z):])
	for k, p := range now[:len(z)] {
		p *= scale
		w.power[k] += (p - w.power[k]) * pace
		if w.power[k] > faded*p {
			w.power[k] = faded * p
		}
		if w.power[k] > strongest {
			strongest = w.power[k]
		}
	}
	floor := weakShare*strongest + min(noiseGain*noise, strongest/2)
	w.weight = [Most]float64{}
	for k, p := range w.power[:len(z)] {
		if over := p - floor; over > 0 {
			w.weight[k], w.count = over*float64((k+1)*(k+1)), k+1
		}
	}
}

// leverage returns how many times more precise the partials are together than
// a sine of the same power.
func (w *weights) leverage() float64 {
	sum := 0.0
	for _, v := range w.weight[:w.count] {
		sum += v
	}
	return math.Sqrt(max(1, sum))
}

// measure returns the fundamental, in radians a sample, from three frames m
// samples apart. guess picks the branch, with stretch as in [Plan] if it is not
// nil. With each partial z scaled to unit size,
//
//	sin(kαm) = (z[n+m] − z[n−m]) / 2i·z[n]    (signed)
//	cos(kαm) = (z[n+m] + z[n−m]) / 2·z[n]     (peak)
//
// It leaves what each partial said in w.
func (w *weights) measure(before, now, after *frame, m int, guess float64, stretch *[Most]float64) float64 {
	var sum, total, mean float64
	if stretch != nil {
		mean = w.mean(stretch) // guess is sharp by this: the weights have changed since the plan
	}
	back, backK := dsp.Phasor(-guess*float64(m)), complex(1, 0)
	for k, weight := range w.weight[:w.count] {
		backK *= back
		if weight == 0 {
			continue
		}
		early, late := dsp.Norm(before[k]), dsp.Norm(after[k])
		if early == 0 || late == 0 {
			continue
		}
		scale, inverse := math.Sqrt(late/early), cmplx.Conj(now[k])
		next, previous := after[k]*inverse, complex(scale*real(before[k]), scale*imag(before[k]))*inverse
		sin, cos := imag(next-previous), real(next+previous)
		off, turns := angle(complex(cos, sin)*backK), float64(m*(k+1))
		if stretch != nil {
			off += 2 * math.Pi * math.Round(((stretch[k]-mean)*guess*turns-off)/(2*math.Pi))
		}
		w.each[k] = off / turns
		// A partial that is far from where it is due is mostly some other sound.
		stray := w.each[k] / guess
		if stretch != nil {
			stray -= stretch[k] - mean
		}
		weight /= 1 + stray*stray/(reach*reach)
		sum, total = sum+weight*w.each[k], total+weight
	}
	w.offset = sum / (total + math.SmallestNonzeroFloat32)
	return guess + w.offset
}

// mean returns the weighted mean of a value for each partial.
func (w *weights) mean(of *[Most]float64) float64 {
	sum, total := 0.0, math.SmallestNonzeroFloat32
	for k, v := range w.weight[:w.count] {
		sum, total = sum+v*of[k], total+v
	}
	return sum / total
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
