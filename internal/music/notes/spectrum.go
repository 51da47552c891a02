package notes

import (
	"math"
	"math/bits"
	"slices"

	"github.com/nift/nift/internal/dsp"
)

const (
	// Spectra span windowTime. They have a band for each semitone from lowestHz to highestHz, or for each bin where
	// that is wider.
	windowTime, lowestHz, highestHz = 0.022, 60, 11000
	// Sound under floorShare (-60 dB) of the recent peak does not count. That peak falls to peakDecay each hop.
	floorShare, peakDecay = 1e-6, 0.98
	// A rise is from lagHops earlier, and a loss from up to fallHops. The second difference is over twice bendHops.
	lagHops, fallHops, bendHops = 3, 10, 2
)

// A change is how the spectrum differs from those just before.
type change [cues]float64

// The parts of a change.
const (
	rise             = iota // the mean dB by which bands have grown: Böck and Widmer's SuperFlux
	secondDifference        // of their amplitudes over time, as a share of them
	contrastLoss            // the dB of contrast lost, as a break in the wave spills between its partials
	loudnessLoss            // the dB of loudness lost
	cues
)

// A spectrum is the power in each band. widened has the most of each and its neighbours, which hides a vibrato.
type spectrum struct {
	bands, widened []float64
	// contrast is the mean range of neighbouring bands, and loudness the sum of their fourth roots, both in dB.
	contrast, loudness float64
}

// A spectrogram keeps the last spectra.
type spectrogram struct {
	samples dsp.History
	bins    []complex128
	edges   []int
	peak    float64 // power

	hops    int
	spectra [fallHops + 1]spectrum // a ring
}

func newSpectrogram(rate float64) *spectrogram {
	length := max(4, int(windowTime*rate))
	size := 1 << bits.Len(uint(length*15/16))
	s := &spectrogram{samples: dsp.NewHistory(min(length, size), size), bins: make([]complex128, size)}
	for hz := min(lowestHz, rate/8); hz < min(highestHz, rate/2); hz *= math.Exp2(1.0 / 12) {
		s.edges = append(s.edges, int(math.Round(hz/rate*float64(size))))
	}
	s.edges = slices.Compact(s.edges)
	for i := range s.spectra {
		s.spectra[i] = spectrum{bands: make([]float64, len(s.edges)-1), widened: make([]float64, len(s.edges)-1)}
	}
	s.reset()
	return s
}

// reset makes the past silent.
func (s *spectrogram) reset() {
	s.samples.Reset()
	for i := range s.spectra {
		old := &s.spectra[i]
		clear(old.bands)
		clear(old.widened)
		old.contrast, old.loudness = 0, math.Inf(-1)
	}
	s.peak = 0
}

// add takes a hop, and the power in each band after it.
func (s *spectrogram) add(samples []float32) {
	s.hops++
	length := s.samples.Keep()
	samples = samples[max(0, len(samples)-length):]
	copy(s.samples.Extend(len(samples)), samples)
	for i, x := range s.samples.Last(length) {
		s.bins[i] = complex(float64(x), 0)
	}
	dsp.Transform(s.bins, length)
	now, total := s.back(0), 0.0
	bands := now.bands
	for i := range bands {
		bands[i] = 0
		for _, z := range s.bins[s.edges[i]:s.edges[i+1]] {
			bands[i] += dsp.Norm(z)
		}
		total += bands[i]
	}
	s.peak = max(total, s.peak*peakDecay, math.SmallestNonzeroFloat32)
	floor, contrast, loudness := floorShare*s.peak, 0.0, 0.0
	for i := range bands {
		near := bands[max(0, i-1):min(i+2, len(bands))]
		now.widened[i] = slices.Max(near)
		contrast += dsp.Decibels((now.widened[i] + floor) / (slices.Min(near) + floor))
		loudness += math.Sqrt(math.Sqrt(now.widened[i] + floor))
	}
	now.contrast, now.loudness = contrast/float64(len(bands)), 4*dsp.Decibels(loudness)
}

// back returns the spectrum so many hops before the newest.
func (s *spectrogram) back(n int) *spectrum {
	return &s.spectra[(s.hops-n+len(s.spectra))%len(s.spectra)]
}

// change returns how the newest spectrum differs from those just before.
func (s *spectrogram) change() (c change) {
	now, floor := s.back(0), floorShare*s.peak
	var bent, size float64
	for i, power := range now.bands {
		old := max(s.back(lagHops).widened[i], s.back(lagHops + 1).widened[i], s.back(lagHops + 2).widened[i])
		if power > old {
			c[rise] += dsp.Decibels((power+floor)/(old+floor)) / float64(len(now.bands))
		}
		a, b, d := math.Sqrt(power), math.Sqrt(s.back(bendHops).bands[i]), math.Sqrt(s.back(2 * bendHops).bands[i])
		bent, size = bent+math.Abs(a-2*b+d), size+(a+2*b+d)/4
	}
	c[secondDifference] = bent / (size + math.SmallestNonzeroFloat32)
	for age := lagHops + 1; age <= fallHops; age++ {
		c[contrastLoss] = max(c[contrastLoss], s.back(age).contrast-now.contrast)
		c[loudnessLoss] = max(c[loudnessLoss], s.back(age).loudness-now.loudness)
	}
	return c
}
