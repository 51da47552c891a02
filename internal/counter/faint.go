package counter

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/nift/nift/internal/counter/distortion"
	"github.com/nift/nift/internal/dsp"
)

// This file measures an expected tone that is too faint to follow from window to window, but shows in the spectrum of
// a whole gate. It shifts that frequency to 0 Hz, and keeps a narrow band around it.

const (
	// The band has about bandRate samples a second. The tone is sought within mostReachHz of its middle, where the
	// aliases of other sounds are under leastWeight.
	bandRate, mostReachHz = 1000, 40
	// A gate under leastFaintSeconds shows little that the widest window does not.
	leastFaintSeconds = 0.5
	// A gate is cut into spans of at most mostFaintSeconds. Over longer ones, mains hum wanders too far to be one line.
	mostFaintSeconds = 10
	// The noise is judged from noiseBins around a peak. Noise alone is faintProminence (15 dB) over that in under one
	// gate of 100,000.
	noiseBins, faintProminence = 64, 30
	// holeOdds is the log of the odds by which a part of a span must favour silence, to be a hole in the tone.
	holeOdds = 7
)

// A faintTone is what was found in a gate. Frequencies are in cycles a sample.
type faintTone struct{ freq, variance, power float64 }

// A faintFinder looks for the tone in one gate after another.
type faintFinder struct {
	rate          float64
	centre, reach float64
	stride        int // samples of the input for each of the band

	// active says that the gate may still have a faint tone from end to end.
	active      bool
	from, span  float64 // where the gate began, and the length of its spans
	spans, done int
	sum         faintTone // over the spans that are done

	oscillator dsp.Oscillator
	// Each sample is shared between the two of the band that it lies between, which makes a triangular filter.
	earlier, later complex128
	filled         int
	band, z        []complex128
	power          dsp.Spectrum
}

func newFaintFinder(rate float64, s *selector) *faintFinder {
	f := &faintFinder{rate: rate, centre: s.centre, reach: min(s.width, mostReachHz/rate)}
	f.stride = max(1, int(rate/bandRate))
	most := int(mostFaintSeconds*rate)/f.stride + 2
	f.band, f.z = make([]complex128, 0, most), make([]complex128, paddedBand(most))
	f.power = make([]float64, len(f.z))
	return f
}

// paddedBand returns a length of transform in which a tone between two bins loses under 1 dB.
func paddedBand(n int) int { return 2 << bits.Len(uint(n)) }

// open begins a gate, and says whether it is long enough.
func (f *faintFinder) open(from, length float64) bool {
	f.spans = int(math.Ceil(length / (mostFaintSeconds * f.rate)))
	f.from, f.span, f.done, f.sum = from, length/float64(f.spans), 0, faintTone{}
	f.active = length >= leastFaintSeconds*f.rate && f.span >= 2*noiseBins*float64(f.stride)
	f.openSpan()
	return f.active
}

func (f *faintFinder) openSpan() {
	f.oscillator = dsp.NewOscillator(0, -2*math.Pi*f.centre, 0)
	f.earlier, f.later, f.filled, f.band = 0, 0, 0, f.band[:0]
}

// add takes the next samples of the gate.
func (f *faintFinder) add(h *history, from, to float64) {
	for f.active && f.done < f.spans-1 {
		end := f.from + float64(f.done+1)*f.span
		if end > to {
			break
		}
		f.shift(h, from, end)
		f.closeSpan()
		from = end
	}
	if f.active {
		f.shift(h, from, to)
	}
}

func (f *faintFinder) shift(h *history, from, to float64) {
	step := 1 / float64(f.stride)
	for n, end := h.index(from), h.index(to); n < end; n++ {
		z := h.at(n) * f.oscillator.Next()
		share := float64(f.filled) * step
		part := complex(share*real(z), share*imag(z))
		f.earlier, f.later, f.filled = f.earlier+z-part, f.later+part, f.filled+1
		if f.filled == f.stride && len(f.band) < cap(f.band) {
			f.band = append(f.band, f.earlier*complex(step, 0))
			f.earlier, f.later, f.filled = f.later, 0, 0
		}
	}
}

func (f *faintFinder) closeSpan() {
	tone, found := f.measure()
	n := float64(f.spans)
	f.sum = faintTone{f.sum.freq + tone.freq/n, f.sum.variance + tone.variance/(n*n), f.sum.power + tone.power/n}
	f.active, f.done = found, f.done+1
	f.openSpan()
}

// finish returns the tone that lasted through the gate, if there was one. Its power is that of the complex tone.
func (f *faintFinder) finish() (faintTone, bool) {
	if f.active {
		f.closeSpan()
	}
	return f.sum, f.active
}

// measure finds the tone in a span. Its frequency is that of the steady tone which fits best.
func (f *faintFinder) measure() (faintTone, bool) {
	band := f.band[min(1, len(f.band)):] // the first has had only half of the filter
	n := float64(len(band))
	if n < noiseBins {
		return faintTone{}, false
	}
	freq, floor, found := f.strongest(band)
	if !found {
		return faintTone{}, false
	}
	// Each pass puts a parabola through three points of the peak.
	for _, step := range [...]float64{0.25 / n, 0.02 / n} {
		below, top, above := cmplx.Abs(meanAt(band, freq-step)), cmplx.Abs(meanAt(band, freq)),
			cmplx.Abs(meanAt(band, freq+step))
		freq += step * (above - below) / (2 * (2*top - above - below))
	}
	tone := meanAt(band, freq)
	snr, stride := dsp.Norm(tone)/floor, float64(f.stride)
	// The variance is the bound of Cramér and Rao.
	variance := 6 / (snr * dsp.Square(2*math.Pi*n*stride))
	return faintTone{f.centre + freq/stride, variance, dsp.Norm(tone)},
		snr > faintProminence && oddsOfHole(band, freq, tone, floor*n) < holeOdds+math.Log(snr)
}

// strongest returns the highest peak within reach, in cycles a sample of the band, and the noise in a bin around it.
func (f *faintFinder) strongest(band []complex128) (freq, floor float64, found bool) {
	size := paddedBand(len(band))
	z, power := f.z[:size], f.power[:size]
	clear(z[copy(z, band):])
	power.Fill(fourier.CoefficientsRadix2(z))
	best, reach := 0, int(math.Ceil(f.reach*float64(f.stride*size)))
	for k := -reach; k <= reach; k++ {
		if power.At(k) > power.At(best) {
			best = k
		}
	}
	var around [noiseBins]float64
	padding := float64(size) / float64(len(band))
	for i := range around {
		around[i] = power.At(best + int(math.Round(float64(i-noiseBins/2)*padding)))
		if around[i] > power.At(best) {
			return 0, 0, false // the peak is a side lobe of a tone that is out of reach
		}
	}
	floor = dsp.Spectrum(around[:]).Floor(0, noiseBins, 0.5) / dsp.Square(float64(len(band)))
	return float64(best) / float64(size), floor, true
}

// meanAt returns the complex amplitude of the tone at freq.
func meanAt(band []complex128, freq float64) (sum complex128) {
	oscillator := dsp.NewOscillator(0, -2*math.Pi*freq, 0)
	for _, z := range band {
		sum += z * oscillator.Next()
	}
	return sum / complex(float64(len(band)), 0)
}

// oddsOfHole finds the run of samples that silence explains best against the tone, and returns the log of those odds.
// noise is the power of the noise in a sample.
func oddsOfHole(band []complex128, freq float64, tone complex128, noise float64) (most float64) {
	oscillator, run := dsp.NewOscillator(0, -2*math.Pi*freq, 0), 0.0
	for _, z := range band {
		z *= oscillator.Next()
		run = max(0, run+(dsp.Norm(z-tone)-dsp.Norm(z))/noise)
		most = max(most, run)
	}
	return most
}

// isFirm says whether a segment's tone is so clear that the meter is sure to keep count of it.
func (s *segment) isFirm() bool {
	return min(s.variance(), s.last.variance(s.last.rest)) < dsp.Square(safePhaseNoise)
}

// rescue gives a gate the faint tone, if the meter did not count the expected one through it.
// What the meter reported in that gate was then its own doing, and is dropped. It says whether it did so.
func (g *gates) rescue(l *demodulator, gate *Gate, end float64) bool {
	if g.faint == nil || gate.State == Lost || gate.State == Tone && g.selector.isNear(gate.Hz/g.rate) {
		return false
	}
	tone, found := g.faint.finish()
	if !l.isIQ() {
		tone.power *= 4 // half of the amplitude is at the negative frequency
	}
	// The selector's rules hold here too.
	isHarmonic := g.selector.isHarmonic(peak{freq: tone.freq}, peak{freq: gate.Hz / g.rate})
	if !found || isHarmonic || !g.selector.isInBounds(tone.freq) ||
		tone.power < max(dsp.Square(l.quietest), leastWeight*g.level.power(l.isIQ())) {
		return false
	}
	gate.Distortion = new(distortion.Powers).Figures()
	gate.State, gate.Faint, gate.Window, gate.phase = Tone, true, 0, math.NaN()
	gate.Hz, gate.SigmaHz = tone.freq*g.rate, math.Sqrt(tone.variance)*g.rate
	g.events.forgive(g.opened.t, end)
	return true
}
