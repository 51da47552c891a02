package counter

import (
	"math"
	"math/bits"

	"github.com/nift/nift/internal/dsp"
)

const (
	// A tone that is halfWidth from the centre counts a quarter, and one 10% away
	// 28 dB less. However far it is, it counts leastWeight (-50 dB), so that the
	// only tone is still found.
	halfWidth, leastWeight = 0.02, 1e-5
	// spectrumSeconds resolves mains hum's harmonics, and spectrumCycles the lowest tone.
	spectrumSeconds, spectrumCycles = 0.16, 3
	// A spectrum of I/Q has at most longestIQSpectrum samples, so that the search keeps up with a radio.
	longestIQSpectrum = 1 << 17
	// A peak is a tone if it is leastProminence (14 dB) over the noise in the floorBins around it.
	leastProminence, floorBins = 27.7, 33
	// mostOrder is the highest harmonic that is not taken for a tone of its own.
	mostOrder = 8
	// A radio's crystal can be radioSlack off, so its carrier is sought that far from where it is expected.
	radioSlack = 100e-6
	// In I/Q, what lies within spikeHz of 0 Hz may be the receiver's own DC. It counts only if it is alone.
	spikeHz = 1
)

// A selector says which tone to count: the one with the most power, weighted by
// its nearness to the frequency expected. Frequencies are in cycles a sample.
type selector struct {
	centre    float64
	width     float64 // how far from the centre a tone counts a quarter, or 0 if no tone is expected
	spike     float64 // how far from 0 Hz a tone may be DC
	low, high float64 // bounds on the magnitude
	z         []complex128
	power     dsp.Spectrum
}

// A peak is a tone in the spectrum. The zero value means none.
type peak struct{ freq, power, score float64 }

func newSelector(c Config, lowest float64) selector {
	n := 1 << bits.Len(uint(max(spectrumSeconds*c.Rate, spectrumCycles*c.Rate/lowest, 4*floorBins)))
	if c.IQ {
		n = min(n, longestIQSpectrum)
	}
	s := selector{
		low: c.MinHz / c.Rate, high: 0.5, z: make([]complex128, n), power: make([]float64, n),
	}
	if hz := c.soughtHz(); hz != 0 {
		s.centre = (hz - c.CentreHz) / c.Rate
		s.width = max(halfWidth*math.Abs(s.centre), radioSlack*c.CentreHz/c.Rate)
	}
	if !c.IQ {
		s.low = max(c.MinHz, lowest) / c.Rate
	}
	if c.IQ && (s.width == 0 || math.Abs(s.centre) > spikeHz/c.Rate) {
		s.spike = spikeHz / c.Rate
	}
	if c.MaxHz > 0 {
		s.high = c.MaxHz / c.Rate
	}
	return s
}

// weight is what the power of a tone counts for.
func (s *selector) weight(freq float64) float64 {
	weight := 1.0
	if s.width != 0 {
		weight = max(leastWeight, 1/dsp.Square(1+dsp.Square((freq-s.centre)/s.width)))
	}
	if math.Abs(freq) < s.spike {
		weight *= leastWeight
	}
	return weight
}

func (s *selector) isInBounds(freq float64) bool {
	return math.Abs(freq) >= s.low && math.Abs(freq) <= s.high
}

// isNear says whether a tone may be the one expected. Any may, if none is.
func (s *selector) isNear(freq float64) bool {
	return s.width == 0 || math.Abs(freq-s.centre) <= otherTone/halfWidth*s.width
}

// isUnbeatable says whether all else in p's window would score less than its tone.
func (s *selector) isUnbeatable(p *point) bool {
	return dsp.Square(p.amplitude)/2*s.weight(p.freq) > p.rest
}

// choose returns the tone to count in the newest samples, going no further back than floor.
// guide is the tracker's reading, or 0. If the best peak is a harmonic of that, or of a stronger
// peak, the result has the fundamental's frequency.
func (s *selector) choose(h *history, floor, guide float64) peak {
	s.analyze(h, floor)
	var best, strongest peak
	for k := range s.power {
		if s.power[k] < leastWeight*strongest.power/2 || !h.isIQ() && 2*k >= len(s.power) {
			continue
		}
		p := s.peakAt(k)
		if !s.isInBounds(p.freq) || p.score <= best.score && p.power <= strongest.power || !s.isProminent(k) {
			continue
		}
		if p.score > best.score {
			best = p
		}
		if p.power > strongest.power {
			strongest = p
		}
	}
	if s.isHarmonic(best, strongest) {
		best.freq = strongest.freq
	}
	below := s.near(guide, 2*s.bin())
	if s.width == 0 && below.power > leastShare*best.power && s.isHarmonic(best, below) {
		best.freq = below.freq
	}
	return best
}

func (s *selector) bin() float64 { return 1 / float64(len(s.z)) }

// analyze takes the power spectrum, through a Hann window.
func (s *selector) analyze(h *history, floor float64) {
	from, to := h.index(max(floor, h.end()-float64(len(s.z)))), h.index(h.end())
	var around level
	around.add(h, h.start()+float64(from), h.end())
	var dc complex128
	if !h.isIQ() {
		dc = around.sum / complex(max(1, around.count), 0)
	}
	for n := from; n < to; n++ {
		s.z[n-from] = h.at(n) - dc
	}
	dsp.Transform(s.z, to-from)
	s.power.Fill(s.z)
}

// peakAt returns the peak at bin k, if there is one.
func (s *selector) peakAt(k int) peak {
	if !s.power.IsPeak(k) {
		return peak{}
	}
	freq := wrap((float64(k) + s.power.Offset(k)) * s.bin())
	power := s.power.At(k-1) + s.power.At(k) + s.power.At(k+1)
	return peak{freq, power, power * s.weight(freq)}
}

func (s *selector) isProminent(k int) bool {
	return s.power[k] > leastProminence*s.power.Floor(k-floorBins/2, floorBins, 0.5)
}

// near returns the best peak within reach of freq.
func (s *selector) near(freq, reach float64) (best peak) {
	for k := int(math.Round((freq - reach) / s.bin())); freq != 0 && float64(k)*s.bin() <= freq+reach; k++ {
		if p := s.peakAt(k); p.score > best.score {
			best = p
		}
	}
	return best
}

// isHarmonic says whether p is a multiple of fundamental, as exactly as the spectrum can tell.
func (s *selector) isHarmonic(p, fundamental peak) bool {
	const slackBins, slack = 0.01, 1e-4
	order := math.Round(p.freq / fundamental.freq)
	return order >= 2 && order <= mostOrder &&
		math.Abs(p.freq-order*fundamental.freq) < slackBins*order*s.bin()+slack*math.Abs(p.freq)
}
