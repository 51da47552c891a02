package beat

import (
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
)

const (
	// An interval is measured over up to windowSeconds, which is short enough to follow a peg.
	windowSeconds = 0.4
	// It is recognised within reachCents of pure.
	reachCents = 70
	// Each note's fundamental has firstShare (-35 dB) of the strongest partial's amplitude.
	firstShare = 0.018
	// The weaker note has weakShare (-15 dB) of the other's power, in the partials that they do not share.
	weakShare = 0.03
	// All that is of neither note has under strayShare of that power.
	strayShare = 0.15
	// A note is measured by its first pitchOrders partials.
	pitchOrders = 8
)

// An interval is two notes, the lower first. The zero value means none.
type interval struct {
	notes   [2]estimator.Partial
	isFifth bool
	beat    float64
	span    float64 // the seconds that it was measured over
}

// ratios are the intervals by which strings are tuned.
// Partial upper of the lower note meets partial lower of the upper.
var ratios = [...]ratio{{2, 3}, {3, 4}}

type ratio struct{ lower, upper int }

// findInterval returns the fifth or fourth that the sound is, if it is one. aboutHz is the tracker's reading, or 0.
func findInterval(meter *estimator.PartialMeter, aboutHz float64) interval {
	const usualTopHz, topOrder, lowestHz, mostTries = 2900, 7, 38, 3
	partials, span := meter.Measure(windowSeconds, max(usualTopHz, topOrder*aboutHz))
	strongest, _ := strongestTwo(partials)
	lineAt := func(hz float64) (estimator.Partial, bool) {
		line, _ := strongestTwo(stiff.Around(partials, hz, hz*reachCents*dsp.Cent))
		return line, line.Amplitude > firstShare*strongest.Amplitude
	}
	// The lower note's fundamental is one of the lowest lines that have another at the right distance above.
	tries := 0
	for _, p := range partials[stiff.From(partials, lowestHz):] {
		if line, ok := lineAt(p.Hz); !ok || line != p {
			continue
		}
		for _, r := range ratios {
			if _, ok := lineAt(p.Hz * float64(r.upper) / float64(r.lower)); !ok {
				continue
			}
			tries++
			if v, ok := r.measure(partials, p.Hz, span); ok {
				return v
			} else if tries == mostTries {
				return interval{}
			}
		}
	}
	return interval{}
}

// measure fits a string to each note of an interval, and says whether the two are all that there is.
func (r ratio) measure(partials []estimator.Partial, lowerHz, span float64) (v interval, ok bool) {
	lower, lowerPower := findNote(partials, lowerHz, r.upper)
	upper, upperPower := findNote(partials, lowerHz*float64(r.upper)/float64(r.lower), r.lower)
	weaker := min(lowerPower, upperPower)
	if lower.Count() < 2 || upper.Count() < 2 || weaker < weakShare*max(lowerPower, upperPower) {
		return v, false
	}
	v = interval{isFifth: r.lower == 2, span: span}
	v.notes[0].Hz, v.notes[0].SigmaHz = lower.Fundamental(partials, pitchOrders, nil)
	v.notes[1].Hz, v.notes[1].SigmaHz = upper.Fundamental(partials, pitchOrders, nil)
	lowerMeets, _ := lower.Hz(float64(r.upper))
	upperMeets, _ := upper.Hz(float64(r.lower))
	v.beat = math.Abs(lowerMeets - upperMeets)
	stray := 0.0
	for _, p := range partials {
		isOwn := isPartial(p.Hz, v.notes[0].Hz, span) || isPartial(p.Hz, v.notes[1].Hz, span)
		// Below them, only a note of which both would be partials counts. The rest is rumble.
		common := v.notes[0].Hz / float64(r.lower)
		isCommon := p.Hz > common/2 && math.Abs(math.Remainder(p.Hz, common)) < common*reachCents*dsp.Cent
		if !isOwn && (p.Hz > lowerHz || isCommon) {
			stray += dsp.Square(p.Amplitude)
		}
	}
	return v, stray < strayShare*weaker && v.beat < lowerMeets*reachCents*dsp.Cent
}

// findNote returns the series of a note near hz, and its power.
// It leaves out every partial that is a multiple of shared.
func findNote(partials []estimator.Partial, hz float64, shared int) (series stiff.Series, power float64) {
	reach := dsp.Ratio(reachCents)
	search := stiff.Search{LowHz: hz / reach, HighHz: hz * reach, B: 2e-5, SigmaB: 1e-4, Gate: 5, Weak: 0.1}
	for k := shared; k <= stiff.Orders; k += shared {
		search.Skip |= 1 << (k - 1)
	}
	series = search.Best(partials)
	for _, i := range series.Partial {
		if i > 0 {
			power += dsp.Square(partials[i-1].Amplitude)
		}
	}
	return series, power
}

// isPartial says whether a line may be a partial of a note, or a side lobe of one.
func isPartial(hz, noteHz, span float64) bool {
	const share, lobeBins = 0.01, 3
	return hz > noteHz/2 && math.Abs(math.Remainder(hz, noteHz)) < share*hz+lobeBins/span
}
