package attack

import (
	"math"
	"slices"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/resample"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// cues are how the spectrum of a hop differs from those just before, and its levels.
type cues [cueCount]float32

// The cues. A rise is the mean dB by which bands have grown: Böck and Widmer's SuperFlux.
const (
	riseLow = iota
	riseMiddle
	riseHigh
	slowRiseLow // in the long window
	slowRiseHigh
	fall
	novelty  // the share of the power that is more than in any recent spectrum, which a beat's is not
	contrast // between neighbouring bands: a break in the wave spills between its partials
	bend     // the second difference of the bands' amplitudes over time, as a share of them
	bass     // these two are in dB against the loudness
	treble
	loudness // dB
	cueCount
)

const (
	// The two windows last 20 and 50 ms.
	shortSamples, longSamples = 320, 800
	// Sound under floorShare (-60 dB) of the recent peak does not count. That peak falls to peakDecay each hop.
	floorShare, peakDecay = 1e-6, 0.99
	// A change is measured from lagHops earlier.
	lagHops = 3
	// The spectrum is divided at bassHz and trebleHz.
	bassHz, trebleHz = 500, 2500
)

// A spectrogram has the last few spectra through one window. They have a band for each semitone,
// or for each bin where that is wider.
type spectrogram struct {
	transform    spectrum.Transform
	power        []float32
	edges        []int
	bass, treble int // the first bands above those frequencies
	// bands has the power in each, from the newest spectrum backwards.
	bands [lagHops + 3][]float32
}

func newSpectrogram(samples int) spectrogram {
	const lowestHz, highestHz = 45, 7400
	s := spectrogram{transform: spectrum.NewTransform(spectrum.NewWindow(samples, 1))}
	s.power = make([]float32, s.transform.Bins())
	bin := func(hz float64) int { return int(hz / resample.Rate * float64(2*len(s.power))) }
	for hz := float64(lowestHz); hz < highestHz; hz *= math.Exp2(1.0 / 12) {
		s.edges = append(s.edges, bin(hz))
	}
	s.edges = slices.Compact(s.edges)
	s.bass, _ = slices.BinarySearch(s.edges, bin(bassHz))
	s.treble, _ = slices.BinarySearch(s.edges, bin(trebleHz))
	for i := range s.bands {
		s.bands[i] = make([]float32, len(s.edges)-1)
	}
	return s
}

// add takes the spectrum of the newest samples, and returns its bands.
func (s *spectrogram) add(signal *dsp.History) []float32 {
	now := s.bands[len(s.bands)-1]
	copy(s.bands[1:], s.bands[:])
	s.bands[0] = now
	s.transform.Power(s.power, signal.Last(s.transform.Len()), 0)
	for i := range now {
		now[i] = sum(s.power[s.edges[i]:s.edges[i+1]])
	}
	return now
}

// growth returns the mean dB by which some bands of a are over those of b.
// Each is compared with the greatest of its neighbours in b, which hides a vibrato.
func growth(a, b []float32, from, to int, floor float32) (mean float32) {
	for i := from; i < to; i++ {
		if old := max(b[max(i-1, 0)], b[i], b[min(i+1, len(b)-1)]); a[i] > old {
			mean += kernel.Decibel((a[i] + floor) / (old + floor))
		}
	}
	return mean / float32(to-from)
}

func (s *spectrogram) rise(from, to int, floor float32) float32 {
	return growth(s.bands[0], s.bands[lagHops], from, to, floor)
}

func sum(x []float32) (total float32) {
	for _, v := range x {
		total += v
	}
	return total
}

// spectra measures the cues of one hop after another.
type spectra struct {
	short, long spectrogram
	peak        float32
	ceiling     []float32 // the recent greatest of each of the long window's bands
}

func newSpectra() spectra {
	s := spectra{short: newSpectrogram(shortSamples), long: newSpectrogram(longSamples)}
	s.ceiling = make([]float32, len(s.long.bands[0]))
	return s
}

func (s *spectra) reset() {
	for i := range s.short.bands {
		clear(s.short.bands[i])
		clear(s.long.bands[i])
	}
	clear(s.ceiling)
	s.peak = 0
}

func (s *spectra) measure(signal *dsp.History) (c cues) {
	short, long := s.short.add(signal), s.long.add(signal)
	total := sum(short) + faintest
	s.peak = max(total, s.peak*peakDecay)
	floor := floorShare*s.peak + faintest

	c[riseLow] = s.short.rise(0, s.short.bass, floor)
	c[riseMiddle] = s.short.rise(s.short.bass, s.short.treble, floor)
	c[riseHigh] = s.short.rise(s.short.treble, len(short), floor)
	c[slowRiseLow] = s.long.rise(0, s.long.bass, floor)
	c[slowRiseHigh] = s.long.rise(s.long.bass, len(long), floor)
	c[fall] = growth(s.short.bands[lagHops], short, 0, len(short), floor)
	c[novelty] = s.novelty(long)
	c[contrast], c[bend] = s.short.texture(floor)
	c[loudness] = kernel.Decibel(total)
	c[bass] = kernel.Decibel(sum(short[:s.short.bass])+floor) - c[loudness]
	c[treble] = kernel.Decibel(sum(short[s.short.treble:])+floor) - c[loudness]
	return c
}

// novelty returns the share of the power in the long window's bands that is above their recent greatest.
func (s *spectra) novelty(bands []float32) float32 {
	const kept = 0.995 // of a ceiling, from one hop to the next: 4 dB a second
	for i, old := range s.long.bands[len(s.long.bands)-1] {
		s.ceiling[i] = max(old, kept*s.ceiling[i], faintest)
	}
	over, total := kernel.Excess(bands, s.ceiling, 1.3)
	return over / (total + faintest)
}

// texture returns the contrast and the bend of the newest spectrum.
func (s *spectrogram) texture(floor float32) (contrast, bend float32) {
	now, size := s.bands[0], float32(faintest)
	root := func(power float32) float32 { return float32(math.Sqrt(float64(power))) }
	for i := 1; i < len(now)-1; i++ {
		contrast += kernel.Decibel((max(now[i-1], now[i], now[i+1]) + floor) / (min(now[i-1], now[i], now[i+1]) + floor))
		a, b, c := root(now[i]), root(s.bands[2][i]), root(s.bands[4][i])
		bend += max(a-2*b+c, 2*b-a-c)
		size += (a + 2*b + c) / 4
	}
	return contrast / float32(len(now)), bend / size
}
