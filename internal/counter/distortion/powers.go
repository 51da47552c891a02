package distortion

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

const (
	// THD is given only if noise moves it by under mostDoubt of its power, which is a third of a decibel.
	mostDoubt = 0.08
	// A harmonic is given only if it stands standsOut standard deviations out of the noise.
	standsOut = 5
	// A bound on THD lies boundSigmas above what was measured.
	boundSigmas = 3
	// overlapGain is how much the overlap of neighbouring frames raises the variance of their sum.
	overlapGain = 1.8
)

// Powers are summed over some frames. The zero value has none.
type Powers struct {
	frames int
	// harmonics is without the noise under each. It begins with the fundamental.
	harmonics, variances [Highest]float64
	audible              float64 // the harmonics in the audio band, without the fundamental
	noise                float64 // all else in that band
}

// addHarmonic measures harmonic k over a floor of noise.
func (p *Powers) addHarmonic(l *layout, k int, power []float64, floor float64) {
	core := l.lobe(k, coreBins)
	own := core.sum(power) - floor*core.bins()
	p.harmonics[k-1] = own
	// The noise beats with the harmonic, varies by itself, and is known only from floorBins.
	p.variances[k-1] = floor * alikeBins * l.padding * (2*max(0, own) + floor*core.bins()*(1+core.bins()/floorBins))
}

// Add takes in more frames.
func (p *Powers) Add(o *Powers) {
	p.frames, p.audible, p.noise = p.frames+o.frames, p.audible+o.audible, p.noise+o.noise
	for k := range p.harmonics {
		p.harmonics[k] += o.harmonics[k]
		p.variances[k] += o.variances[k]
	}
}

// Figures are in dB against the fundamental. What is not known is NaN.
type Figures struct {
	// THD is harmonics 2 to 10, as far as they are under half the rate.
	THD float64
	// THDUnder is what THD is sure to be under, where noise hides it.
	THDUnder float64
	// THDN is everything but the fundamental in the audio band.
	THDN float64
	// SNR is the fundamental over that without the harmonics.
	SNR float64
	// Harmonics begins with the second.
	Harmonics [Highest - 1]float64
}

// Figures returns those of the frames so far.
func (p *Powers) Figures() Figures {
	none := math.NaN()
	f := Figures{THD: none, THDUnder: none, THDN: none, SNR: none}
	decibels := func(power float64) float64 { return dsp.Decibels(power / p.harmonics[0]) }
	sigma := func(variance float64) float64 { return math.Sqrt(min(overlapGain, float64(p.frames)) * variance) }
	var total, variance float64
	for i := range f.Harmonics {
		f.Harmonics[i] = none
		own := p.harmonics[i+1]
		if own > standsOut*sigma(p.variances[i+1]) {
			f.Harmonics[i] = decibels(own)
		}
		total, variance = total+own, variance+p.variances[i+1]
	}
	if p.frames == 0 {
		return f
	}
	f.THDN, f.SNR = decibels(p.noise+p.audible), -decibels(p.noise)
	switch doubt := sigma(variance); {
	case doubt < mostDoubt*total:
		f.THD = decibels(total)
	case doubt > 0:
		f.THDUnder = decibels(max(0, total) + boundSigmas*doubt)
	}
	return f
}
