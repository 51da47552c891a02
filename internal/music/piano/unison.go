package piano

import (
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/music/stiff"
)

const (
	// Beats are looked for every beatEverySeconds, in up to beatSeconds of sound.
	beatEverySeconds, beatSeconds = 0.2, 3
	// They are looked for in beatOrders partials, and but for the first only under beatTopHz, which allows a long window.
	beatOrders, beatTopHz = 12, 3000
	// The strings of a unison are within unisonShare (40 cents) in pitch, and evenShare (-12 dB) in amplitude.
	unisonShare, evenShare = 0.023, 0.25
	// A split is sureSigmas of its lines' standard deviations, which a turning pin makes large.
	sureSigmas = 4
	// Two partials tell of the same strings if their rates are within agreeShare.
	agreeShare = 0.15
)

// beat returns how far apart the first partials of a note's strings are, in Hz, or 0. Partial k is split
// k times as far, so the upper ones resolve slow beats. Most of those that could must show the same split,
// since one alone may be the soundboard's doing, or another note's.
func beat(meter *estimator.PartialMeter, series *stiff.Series) float64 {
	first, _ := series.Hz(1)
	top := max(first*(1+2*unisonShare), min(beatTopHz, first*(beatOrders+1)))
	partials, span := meter.Measure(beatSeconds, top)
	var rates, ratios [beatOrders]float64
	for k := range beatOrders {
		if hz, _ := series.Hz(float64(k + 1)); hz < top && series.Partial[k] > 0 {
			reach := min(hz*unisonShare, first/4)
			ratios[k] = hz / first
			rates[k] = split(partials[stiff.From(partials, hz-reach):stiff.From(partials, hz+reach)]) / ratios[k]
		}
	}
	return agreedRate(&rates, &ratios, span, 2*first > top)
}

// agreedRate returns the beat rate on which the partials agree, or 0. Each has a rate, and a ratio to the first
// partial's frequency. span is the window in seconds. alone says that only the first partial could be looked at.
func agreedRate(rates, ratios *[beatOrders]float64, span float64, alone bool) float64 {
	const resolved = 3 // cycles in the window
	best, most := 0.0, 0
	for _, rate := range rates {
		sum, agree, able := 0.0, 0, 0
		for k, other := range rates {
			if math.Abs(other-rate) < agreeShare*rate {
				sum, agree, able = sum+other, agree+1, able+1
			} else if rate*ratios[k]*span > resolved {
				able++
			}
		}
		if agree > most && 2*agree >= able && (agree > 1 || alone) {
			best, most = sum/float64(agree), agree
		}
	}
	return best
}

// split returns the Hz between the two strongest of some lines, if they are alike and sure.
func split(lines []estimator.Partial) float64 {
	var a, b estimator.Partial
	for _, p := range lines {
		if p.Amplitude > a.Amplitude {
			a, b = p, a
		} else if p.Amplitude > b.Amplitude {
			b = p
		}
	}
	apart := math.Abs(a.Hz - b.Hz)
	if b.Amplitude > evenShare*a.Amplitude && apart > sureSigmas*math.Hypot(a.SigmaHz, b.SigmaHz) {
		return apart
	}
	return 0
}
