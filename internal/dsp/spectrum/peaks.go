package spectrum

import (
	"math"
	"math/bits"

	"github.com/nift/nift/internal/dsp/kernel"
)

// MostPeaks is the most peaks in a list.
const MostPeaks = kernel.SievePeaks

const (
	// A peak's weight is its level over a bottom that is weightDB under the top.
	weightDB = 50
	// It counts in full once it is fullDB over its surroundings, and as new once it is that far over its past.
	fullDB = 15
	// A peak with under lightShare of the heaviest one's weight is left out.
	lightShare = 0.25
)

// Peaks are frequencies with weights, the heaviest first. The weights after Count are zero.
type Peaks struct {
	Hz, Weight [MostPeaks]float32
	Count      int
}

// Add puts a peak in its place, unless the list is full of heavier ones.
func (p *Peaks) Add(hz, weight float32) {
	if weight <= p.Weight[MostPeaks-1] {
		return
	}
	i := min(p.Count, MostPeaks-1)
	p.Count = i + 1
	for ; i > 0 && p.Weight[i-1] < weight; i-- {
		p.Hz[i], p.Weight[i] = p.Hz[i-1], p.Weight[i-1]
	}
	p.Hz[i], p.Weight[i] = hz, weight
}

// Total returns the sum of the weights.
func (p *Peaks) Total() (sum float32) {
	for _, w := range p.Weight[:p.Count] {
		sum += w
	}
	return sum
}

// FindPeaks lists the peaks from the bottom of the band upwards, weighted by level and height.
// Unless novel is nil, it lists them there again, weighted by their novelty too.
func (s *Spectrum) FindPeaks(all, novel *Peaks) {
	first := max(0, s.Bin(s.band.Low)-1)
	weights := s.work[first:len(s.Level)]
	kernel.Summits(weights, s.padded[margin+first-1:], s.Top-weightDB, weightDB)
	kernel.Ramp(weights, s.Level[first:], s.surroundings[first:], 1.0/fullDB)
	clear(s.work[len(s.Level):])
	s.keepHeaviest(all, first)
	if novel != nil {
		kernel.Ramp(weights, s.Level[first:], s.past[first:], 1.0/fullDB)
		s.keepHeaviest(novel, first)
	}
}

// keepHeaviest lists the heaviest bins above first, by the weights in s.work.
func (s *Spectrum) keepHeaviest(p *Peaks, first int) {
	*p = Peaks{}
	least := lightShare * kernel.Greatest(s.work[first+1:len(s.Level)])
	for from := first; from < len(s.Level); from += kernel.MaximaWidth {
		found := kernel.Maxima(s.work[from:], max(least, p.Weight[MostPeaks-1]))
		for ; found != 0; found &= found - 1 {
			bin := from + 1 + bits.TrailingZeros64(found)
			p.Add(float32(bin), s.work[bin])
		}
	}
	for i, bin := range p.Hz[:p.Count] {
		p.Hz[i] = s.Hz(min(int(bin), len(s.Level)-2))
	}
}

// Sinusoids appends to bins the clear peaks that are above a level and under topHz, for as long as it has room.
func (s *Spectrum) Sinusoids(bins []int, level, topHz float32) []int {
	const clearDB = 9 // over their surroundings, which the peaks of noise seldom are
	end := s.Bin(topHz)
	for from := 0; from < end; from += kernel.MaximaWidth {
		for found := kernel.Maxima(s.Level[from:], level); found != 0; found &= found - 1 {
			bin := from + 1 + bits.TrailingZeros64(found)
			if s.Height(bin) > clearDB && len(bins) < cap(bins) {
				bins = append(bins, bin)
			}
		}
	}
	return bins
}

// Resolves reports whether the spectrum shows the noise between partials that are spacing Hz apart.
func (s *Spectrum) Resolves(spacing float32) bool {
	const lobeBins = 6
	return spacing > lobeBins*s.Step
}

// Floor returns the level of the noise beside a partial, whose neighbours are spacing Hz away.
// It is judged on the quieter side, since another sound may be on one.
func (s *Spectrum) Floor(bin int, spacing float32) float32 {
	const (
		farBins   = 8  // well outside a peak's own lobe
		meanDB    = 4  // by which the mean power of noise is above the lesser of two mean levels
		unknownDB = 30 // under the top, where the partials' own lobes hide the noise
	)
	if !s.Resolves(spacing) {
		return s.Top - unknownDB
	}
	reach := min(farBins, int(spacing*s.perHz/2+0.5))
	below, above := s.padded[margin+bin-reach-1:][:3], s.padded[margin+bin+reach-1:][:3]
	return min(below[0]+below[1]+below[2], above[0]+above[1]+above[2])/3 + meanDB
}

// Power returns the variance of a sinusoid that has a level.
func Power(db float32) float64 { return math.Exp(float64(db) * (math.Ln10 / 10)) }
