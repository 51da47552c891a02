package period

import "math"

// odds are how readily a repeat is believed.
type odds struct {
	chance float64 // the depth that noise can keep up; it is no evidence
	glide  float64 // how far the period may move between searches, as a share
	enough float64 // the evidence that names a period
}

// Any period takes under one period of a perfect repeat, two at a depth of 0.1,
// and six at 0.24 (5 dB SNR). One near the last note is likelier, as the next
// syllable of a voice is, and takes far less.
var anyPeriod, likelyPeriod = odds{0.39, glide, 2.9}, odds{0.45, 0.1, 0.25}

func oddsOf(period, last float64) *odds {
	const likely = 1.5 // a fifth
	if period < likely*last && likely*period > last {
		return &likelyPeriod
	}
	return &anyPeriod
}

// An accumulator gathers the evidence for one period, search by search.
type accumulator struct {
	Match
	since    int64 // where the signal first compared began
	evidence float64
}

// add takes the newest match, or starts again if it is another period. Each
// period of signal is worth ln(chance/depth).
func (a *accumulator) add(m Match, o *odds, now int64, elapsed, rate float64) {
	const (
		// unitSeconds stands in for shorter periods: a resonance can ring for
		// many of those.
		unitSeconds = 0.003
		// leastDepth caps what one period can be worth.
		leastDepth = 0.002
		// cleaner is more than the depth of a steady note scatters by.
		cleaner = 3
		// firstShare discounts the first window, which was picked for looking good.
		firstShare = 0.7
	)
	if !m.Found() {
		*a = accumulator{}
		return
	}
	switch since := now - int64(m.window+m.Period); {
	case math.Abs(m.Period-a.Period) >= o.glide*a.Period:
		*a, elapsed = accumulator{since: since}, 0
	case a.Depth > shortDepth && m.Depth < min(shortDepth, a.Depth/cleaner): // the earlier windows reached back before the note
		a.since = max(a.since, since)
	}
	a.Match = m
	worth := math.Log(o.chance/(max(0, m.Depth-m.doubt)+leastDepth)) / max(m.Period, unitSeconds*rate) / o.enough
	a.evidence = max(a.evidence+min(elapsed, m.window)*worth, firstShare*m.window*worth, 0)
}
