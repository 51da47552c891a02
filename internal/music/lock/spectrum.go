package lock

import (
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
)

const (
	// highestOrder is the highest overtone that is recognised as one.
	highestOrder = 8
	// A string's partials are within seriesCents of its series. Most of a bell's and a drum's are not.
	seriesCents = 15
	// A partial counts if it has faintShare (-40 dB) of the amplitude of the one in question.
	// Where no tracker names the lower note, it takes clearShare (-14 dB).
	faintShare, clearShare = 0.01, 0.2
	// A tone that is under besideShare (-22 dB) of a note may be another string that rings in sympathy.
	besideShare = 0.08
)

// A spectrum is the partials in the last span seconds.
type spectrum struct {
	partials []estimator.Partial
	span     float64
}

// at returns the amplitude of the strongest partial that is near a frequency, or 0.
func (s *spectrum) at(hz, cents float64) (amplitude float64) {
	const roughBins = 0.25 // by which a short window may misplace a partial
	reach := hz*cents*dsp.Cent + roughBins/s.span
	for _, p := range stiff.Around(s.partials, hz, reach) {
		amplitude = max(amplitude, p.Amplitude)
	}
	return amplitude
}

// isOvertone says whether a tone at hz is an overtone of a lower note that is really there.
// named is the note that the whole sound has been given, or 0.
func (s *spectrum) isOvertone(hz, named float64) bool {
	own := s.at(hz, sameCents)
	for order := 2; order <= highestOrder; order++ {
		lower, least := hz/float64(order), clearShare*own
		if math.Abs(dsp.Cents(lower/named)) < sameCents {
			least = faintShare * own
		}
		// One partial could be hum that happens to lie there, unless it is the fundamental of a low overtone.
		others := 0
		for k := 2; k <= 3*order; k++ {
			if k%order != 0 && s.at(float64(k)*lower, seriesCents) > least {
				others++
			}
		}
		hasFirst, isNamed := s.at(lower, sameCents) > least, least < clearShare*own
		if hasFirst && (order <= 3 || others > 0) || isNamed && others >= min(order, 3) {
			return true
		}
	}
	return false
}

// standsBeside says whether a tone at hz is a sound of its own beside a lower note.
func (s *spectrum) standsBeside(hz, lower float64) bool {
	own, first, overtones := s.at(hz, sameCents), s.at(lower, sameCents), 0.0
	for k := 2.0; k <= 4; k++ {
		overtones = max(overtones, s.at(k*lower, seriesCents))
	}
	isPure := overtones < faintShare*first // so it is no string
	return own > 0 && (isPure || own > besideShare*max(first, overtones))
}
