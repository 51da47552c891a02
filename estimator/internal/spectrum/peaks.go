package spectrum

import (
	"math"
	"math/bits"
	"slices"

	"github.com/nift/nift/estimator/internal/kernel"
)

// MostPeaks is the most peaks in a spectrum. The strongest are kept.
const MostPeaks = 36

// MergeBins is the distance within which two sinusoids may show as one peak.
const MergeBins = 3.5

// A Peak is a local maximum of the power spectrum.
type Peak struct {
	Hz float64
	// Power is the variance of a sinusoid that would make the peak.
	Power float64
	// Floor is the Power of the noise around it. It is positive.
	Floor float64
	// Bin is one over the window's length, in Hz.
	Bin float64
}

// A Spectrum is the peaks in one window, in order of frequency. They stand above
// the noise, but for the strongest of each band, which is listed even if it is rumble.
type Spectrum struct {
	Peaks []Peak
	// Seconds is the length of the window. Higher bands may use less of it.
	Seconds float64
}

// New returns an empty spectrum with room for any result.
func New() Spectrum { return Spectrum{Peaks: make([]Peak, 0, MostPeaks+1)} }

// add appends a peak. If that overfills the spectrum, it drops the weakest and returns its power.
func (s *Spectrum) add(p Peak) (dropped float64) {
	if s.Peaks = append(s.Peaks, p); len(s.Peaks) <= MostPeaks {
		return 0
	}
	weakest := MostPeaks
	for i := range s.Peaks {
		if s.Peaks[i].Power < p.Power {
			weakest, p.Power = i, s.Peaks[i].Power
		}
	}
	s.Peaks = slices.Delete(s.Peaks, weakest, weakest+1)
	return p.Power
}

// A band is the power spectrum at one level.
type band struct {
	bins, floors []float32
	step, bin    float64 // Hz from one of bins to the next, and one over the window's length
}

func (b *band) index(hz float64) int { return min(len(b.bins), int(hz/b.step+0.5)) }

// greatest returns the greatest bin from low to high Hz.
func (b *band) greatest(low, high float64) float32 {
	if low >= high {
		return 0
	}
	return kernel.Greatest(b.bins[b.index(low):min(len(b.bins), b.index(high)+1)])
}

// pick adds the peaks from low to high Hz that are above least.
func (b *band) pick(s *Spectrum, low, high float64, least float32) {
	const (
		leastProminence = 4 // over the floor: between a low note's close partials the floor is high
		// A peak within weakRatio of least is worth its cost only if it is clearly no noise.
		weakRatio, weakProminence = 30, 20
		lobe, sideLobe            = 4, 1e-3 // bins, and the power of Hann's first side lobe within them
	)
	bins, top, weak := b.bins, b.greatest(low, high), weakRatio*least
	if top <= least {
		return
	}
	// Under guardBins there are too few cycles to tell a tone from drift.
	first := max(b.index(low), int(math.Ceil(guardBins*b.bin/b.step)))
	if i := slices.Index(bins[:min(first, len(bins))], top); low == 0 && i >= 0 {
		s.add(Peak{float64(i+1) * b.step, float64(top), float64(top), b.bin})
	}
	b.findFloors()
	for from, to := first, min(len(bins)-1, b.index(high)); from < to; from += kernel.MaximaWidth {
		for found := kernel.Maxima(bins[from-1:to+1], least); found != 0; found &= found - 1 {
			i := from + bits.TrailingZeros64(found)
			p := bins[i]
			if p <= least {
				continue
			}
			prominence := float32(leastProminence)
			if p < weak {
				prominence = weakProminence
			}
			if floor := b.floor(i); p == top || p >= prominence*floor && p > 2*sideLobe*kernel.Greatest(bins[max(0, i-lobe):min(len(bins), i+lobe)]) {
				least = max(least, float32(s.add(b.interpolate(i, min(p, floor)))))
			}
		}
	}
}

const (
	// guardBins are the bins on each side of a peak that its own lobe covers.
	guardBins = 3
	// floorTroughs are the troughs beyond those from which the noise is judged.
	floorTroughs = 4
)

// findFloors sets floors[g] to the geometric mean of the floorTroughs troughs before trough g.
func (b *band) findFloors() {
	groups := len(b.bins) / kernel.TroughWidth
	f := b.floors[:groups+2*floorTroughs]
	kernel.Troughs(f[floorTroughs:][:groups], b.bins)
	for g := range floorTroughs {
		f[g], f[floorTroughs+groups+g] = f[floorTroughs], f[floorTroughs+groups-1]
	}
	// A float's bits are close to its logarithm.
	share := func(g int) uint32 { return math.Float32bits(f[g]) / floorTroughs }
	sum := uint32(0)
	for g := range floorTroughs {
		sum += share(g)
	}
	for g := range len(f) - floorTroughs {
		f[g], sum = math.Float32frombits(sum), sum+share(g+floorTroughs)-share(g)
	}
	f[len(f)-floorTroughs] = math.Float32frombits(sum)
}

// floor estimates the noise at bin i from the troughs on the noisier side of
// it, as a greatest-of CFAR detector does. The edge of a band of noise is then
// no peak, and the troughs between a note's partials are still seen.
func (b *band) floor(i int) float32 {
	const troughGain = 3 // from the geometric mean of white noise's troughs to about its mean
	middle := uint(i + kernel.TroughWidth/2)
	below, above := b.floors[(middle-guardBins)/kernel.TroughWidth], b.floors[(middle+guardBins)/kernel.TroughWidth+floorTroughs]
	return troughGain * math.Float32frombits(max(math.Float32bits(below), math.Float32bits(above)))
}

// interpolate fits a parabola to the eighth root of the power, in which the
// main lobe of a Hann window is very nearly one.
func (b *band) interpolate(i int, floor float32) Peak {
	sqrt := func(v float32) float32 { return float32(math.Sqrt(float64(v))) }
	root := func(v float32) float64 { return float64(sqrt(sqrt(sqrt(v)))) }
	before, at, after := root(b.bins[i-1]), root(b.bins[i]), root(b.bins[i+1])
	off := (after - before) / (2 * (2*at - before - after))
	at += off * (after - before) / 4
	at *= at
	at *= at
	return Peak{(float64(i) + 0.5 + off) * b.step, at * at, float64(floor) + math.SmallestNonzeroFloat32, b.bin}
}
