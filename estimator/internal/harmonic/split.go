package harmonic

import (
	"math"

	"github.com/nift/nift/estimator/internal/spectrum"
)

// This file parts a note from the other sounds in its scene.

// Partials fills dst with the partials of s, from the first. One that was not
// found has no Power, and the frequency at which it is due. The result has a
// bit for each that is too far out of tune to stand for the note.
func (c *Scene) Partials(dst []spectrum.Peak, s *Series) (untuned uint32) {
	const (
		// mostStretch, 55 cents, keeps a piano's bass within a quarter tone of its first partial.
		mostStretch = 0.032
		// A peak beyond the upper bound is another tone, unless it agrees with a
		// clear first partial as well as a stiff string's would.
		agreement, stiffest, clearProminence = 0.005, 1e-3, 30
	)
	each, heard := s.Hz, false
	for k := range dst {
		order, p := float64(k+1), &dst[k]
		if *p = (spectrum.Peak{Hz: each * order}); s.peak[k] != 0 {
			*p = c.peaks[s.peak[k]-1]
			each = p.Hz / order
		}
		foreign := p.Hz > c.MaxHz && dst[0].Power > clearProminence*dst[0].Floor && math.Abs(each/dst[0].Hz-1) > agreement+stiffest/2*float64(k*k)
		if foreign || heard && each > s.Hz*(1+mostStretch)+3*binError*p.Bin/order {
			untuned |= 1 << k
		}
		heard = heard || p.Power > 0
	}
	return untuned
}

// Others appends the sinusoids that could disturb partials, which are those of
// s. They include any from before the note that now hide under a partial.
func (c *Scene) Others(dst []spectrum.Peak, s *Series, partials, before []spectrum.Peak) []spectrum.Peak {
	// Within skirt of a partial, a weaker peak is the note's own vibrato or chorus.
	const skirt = 0.03
	const faint = 1e-4 // of the note's power
	nearest := func(hz float64) spectrum.Peak {
		if k := int(hz/s.Hz + 0.5); k >= 1 && k <= len(partials) {
			return partials[k-1]
		}
		return spectrum.Peak{}
	}
	own := s.members()
	for i, q := range c.peaks {
		if p := nearest(q.Hz); own>>i&1 == 0 && q.Power > faint*s.Power && (p.Power <= q.Power || math.Abs(q.Hz-p.Hz) >= skirt*q.Hz) {
			dst = append(dst, q)
		}
	}
	for _, q := range before {
		if p := nearest(q.Hz); math.Abs(q.Hz-p.Hz) < max(spectrum.MergeBins*p.Bin, skirt*q.Hz) {
			q.Power = min(p.Power, q.Power)
			dst = append(dst, q)
		}
	}
	return dst
}

// Beside returns the tonal power of s that is in none of the other's partials.
func (c *Scene) Beside(s, other *Series) (sum float64) {
	only := s.members() &^ other.members()
	for i := range c.peaks {
		if only>>i&1 != 0 {
			sum += c.weights[i].tonal
		}
	}
	return sum
}

// Steady returns the power of the clean sinusoids beside s that are where they
// were in the spectrum before. A moving note smears into peaks too, but those move.
func (c *Scene) Steady(s *Series, last []spectrum.Peak) (sum float64) {
	const still = 2 * binError
	own := s.members()
	for i, p := range c.peaks {
		for len(last) > 0 && last[0].Hz < p.Hz-still*last[0].Bin {
			last = last[1:]
		}
		if own>>i&1 == 0 && len(last) > 0 && last[0].Hz <= p.Hz+still*last[0].Bin {
			t := tonality(p)
			sum += t * t * p.Power
		}
	}
	return sum
}

// Tonals returns the tonal power of each partial of s.
func (c *Scene) Tonals(s *Series) (powers [orders]float64) {
	for k, i := range s.peak {
		if i != 0 {
			powers[k] = c.weights[i-1].tonal
		}
	}
	return powers
}
