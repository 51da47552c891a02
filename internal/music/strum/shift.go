package strum

import (
	"math"
	"slices"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// This file finds how far the whole instrument is from pitch. Looked for in the wrong place, its strings would be
// taken for their neighbours, or made up from the partials of others.

const (
	// The instrument may be shifted from flattest to sharpest cents. It is tried in steps of reachCents.
	flattest, sharpest = -1200, 300
	// A shift is right if the strings that it finds leave under cleanShare of the low partials unexplained.
	// An instrument that is at pitch may leave up to mostShare, as it does when one string is far out.
	cleanShare, mostShare = 0.1, 0.3
	// The low partials are those under lowOrder times the highest string.
	lowOrder = 2.3
	// Strings go flat together. One that is over togetherCents from the rest may be its neighbour.
	togetherCents = 65
)

// A shiftFinder separates the strings of an instrument that may be far from pitch.
type shiftFinder struct {
	separator
	shift float64 // cents, as of the last look
	far   bool    // it was not at pitch then
}

// A fit says how well a shift explains a sound.
type fit struct {
	shift       float64 // the median of the strings that were found
	unexplained float64
	whole       bool // the lowest string was found, and all but one of the rest
}

func (f fit) isAtPitch() bool { return math.Abs(f.shift) < togetherCents }

// find returns what is heard of the strings that should be at hz.
func (f *shiftFinder) find(hz []float64, partials []estimator.Partial, span float64) []heard {
	best := f.try(f.shift, hz, partials, span)
	if best.unexplained < cleanShare && (best.whole || best.isAtPitch()) {
		return f.heard[:len(hz)]
	}
	// A few strings fit many shifts, so another must be shown by nearly all of them.
	least := cleanShare
	for shift := float64(sharpest); shift >= flattest; shift -= reachCents {
		if other := f.try(shift, hz, partials, span); other.whole && other.unexplained < least {
			f.shift, least = shift, other.unexplained
		}
	}
	if least < cleanShare {
		f.far = !f.try(f.shift, hz, partials, span).isAtPitch()
		return f.heard[:len(hz)]
	}
	// Failing that, it may be at pitch. That takes more proof if it was last found elsewhere.
	allowed := mostShare
	if f.far {
		allowed = cleanShare
	}
	if plain := f.try(0, hz, partials, span); plain.isAtPitch() && plain.unexplained < allowed {
		f.shift, f.far = 0, false
	} else {
		clear(f.heard[:])
	}
	return f.heard[:len(hz)]
}

// try separates the strings at a shift, and drops those that are far from the rest.
func (f *shiftFinder) try(shift float64, hz []float64, partials []estimator.Partial, span float64) (result fit) {
	var shifted, offsets [MostStrings]float64
	for i := range hz {
		shifted[i] = hz[i] * dsp.Ratio(shift)
	}
	strings, found := f.separate(shifted[:len(hz)], partials, span), offsets[:0]
	for i, s := range strings {
		if s.power > 0 {
			found = append(found, dsp.Cents(s.hz/hz[i]))
		}
	}
	if len(found) == 0 {
		return fit{unexplained: 1}
	}
	result = fit{shift: dsp.Median(found), unexplained: f.unexplained(lowOrder * slices.Max(hz))}
	missing := 0
	for i, s := range strings {
		if s.power == 0 || math.Abs(dsp.Cents(s.hz/hz[i])-result.shift) > togetherCents {
			strings[i] = heard{}
			missing++
		}
	}
	result.whole = missing <= len(hz)/5 && strings[slices.Index(hz, slices.Min(hz))].power > 0
	return result
}

// unexplained returns the share of the partials under topHz that no string has claimed. Each counts for its amplitude.
func (s *separator) unexplained(topHz float64) float64 {
	var left, all float64
	for i, p := range s.partials {
		if p.Hz < topHz && s.share(i) > clearShare {
			all += p.Amplitude
			if s.claims[i] == 0 {
				left += p.Amplitude
			}
		}
	}
	return left / (all + math.SmallestNonzeroFloat64)
}
