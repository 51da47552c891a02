package notes

import (
	"math"
	"math/bits"
	"slices"

	"github.com/nift/nift/internal/fft"
)

const (
	// Spectra span windowTime. They have a band for each semitone from lowestHz to highestHz, or for each bin where that is wider.
	windowTime, lowestHz, highestHz = 0.022, 60, 11000
	// Sound under floorShare (-60 dB) of the recent peak does not count. That peak falls to peakDecay each hop.
	floorShare, peakDecay = 1e-6, 0.98
	// A rise is from lagHops earlier, a fall from fallHops, and a dip has come and gone within dipHops.
	lagHops, fallHops, dipHops = 3, 7, 16
)

// A change is how the spectrum differs from those just before, as means over its bands in dB.
type change [4]float64

// The parts of a change.
const (
	rise = iota
	fall
	loss // a fall in which each band counts by its amplitude
	dip
)

// A spectrogram keeps the last spectra.
type spectrogram struct {
	transform fft.Transform
	window    []float64
	samples   []float32
	bins      []complex128
	edges     []int
	peak      float64 // power

	hops int
	// bands are rings of power. widened has the most of each band and its neighbours, which hides a vibrato.
	bands, widened [dipHops + 1][]float64
}

func newSpectrogram(rate float64) *spectrogram {
	length := max(4, int(windowTime*rate))
	size := 1 << bits.Len(uint(length*15/16))
	s := &spectrogram{transform: fft.New(size), window: make([]float64, min(length, size)), bins: make([]complex128, size)}
	s.samples = make([]float32, len(s.window))
	for i := range s.window {
		s.window[i] = 1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(len(s.window)))
	}
	for hz := min(lowestHz, rate/8); hz < min(highestHz, rate/2); hz *= math.Exp2(1.0 / 12) {
		s.edges = append(s.edges, int(math.Round(hz/rate*float64(size))))
	}
	s.edges = slices.Compact(s.edges)
	for i := range s.bands {
		s.bands[i], s.widened[i] = make([]float64, len(s.edges)-1), make([]float64, len(s.edges)-1)
	}
	s.hops = dipHops
	return s
}

// reset makes the past silent.
func (s *spectrogram) reset() {
	clear(s.samples)
	for i := range s.bands {
		clear(s.bands[i])
		clear(s.widened[i])
	}
	s.peak = 0
}

// add takes a hop, and the power in each band after it.
func (s *spectrogram) add(samples []float32) {
	s.hops++
	samples = samples[max(0, len(samples)-len(s.samples)):]
	copy(s.samples[copy(s.samples, s.samples[len(samples):]):], samples)
	clear(s.bins)
	for i, w := range s.window {
		s.bins[i] = complex(w*float64(s.samples[i]), 0)
	}
	s.transform.Forward(s.bins)
	bands, widened, total := s.bands[s.hops%len(s.bands)], s.widened[s.hops%len(s.bands)], 0.0
	for i := range bands {
		bands[i] = 0
		for _, z := range s.bins[s.edges[i]:s.edges[i+1]] {
			bands[i] += real(z)*real(z) + imag(z)*imag(z)
		}
		total += bands[i]
	}
	for i := range bands {
		widened[i] = max(bands[max(0, i-1)], bands[i], bands[min(i+1, len(bands)-1)])
	}
	s.peak = max(total, s.peak*peakDecay, math.SmallestNonzeroFloat32)
}

func (s *spectrogram) change() (c change) {
	const kept = dipHops + 1
	floor, weights := floorShare*s.peak, 0.0
	gain := func(to, from float64) float64 {
		if to <= from {
			return 0
		}
		return 10 * math.Log10((to+floor)/(from+floor))
	}
	var bands, widened [kept][]float64 // by age
	for age := range kept {
		bands[age], widened[age] = s.bands[(s.hops-age)%kept], s.widened[(s.hops-age)%kept]
	}
	for i, now := range bands[0] {
		trough, old := math.Inf(1), bands[fallHops][i]
		for _, w := range widened[lagHops+1 : dipHops-lagHops] {
			trough = min(trough, w[i])
		}
		weight := math.Sqrt(old + floor)
		c[rise] += gain(now, max(widened[lagHops][i], widened[lagHops+1][i], widened[lagHops+2][i]))
		c[fall] += gain(old, max(widened[0][i], widened[1][i], widened[2][i]))
		c[loss], weights = c[loss]+weight*gain(old, now), weights+weight
		c[dip] += gain(min(now, bands[dipHops][i]), trough)
	}
	n := float64(len(bands[0]))
	return change{rise: c[rise] / n, fall: c[fall] / n, loss: c[loss] / weights, dip: c[dip] / n}
}
