package period

import "math"

const (
	// chanceDepth is the depth that noise can keep up; it is no evidence.
	chanceDepth = 0.39
	// enoughEvidence takes under one period of a perfect repeat, two
	// at a depth of 0.1, and seven at 0.24 (5 dB SNR).
	enoughEvidence = 3.2
)

// A rival is a period that is gathering evidence.
type rival struct {
	Match
	since    int64 // where the signal first compared began
	seen     int64 // when it was first found
	evidence float64
}

// weigh adds the newest match to the evidence, or starts again if it is another
// period. Each period of signal is worth ln(chanceDepth/depth).
func (r *rival) weigh(m Match, now int64, elapsed, rate float64) {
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
		*r = rival{}
		return
	}
	switch since := now - int64(m.window+m.Period); {
	case !r.Found() || !near(m.Period, r.Period):
		*r, elapsed = rival{since: since, seen: now}, 0
	case r.Depth > glanceDepth && m.Depth < min(glanceDepth, r.Depth/cleaner): // the earlier windows reached back before the note
		r.since = max(r.since, since)
	}
	r.Match = m
	worth := math.Log(chanceDepth/(max(0, m.Depth-m.doubt)+leastDepth)) / max(m.Period, unitSeconds*rate)
	r.evidence = max(r.evidence+min(elapsed, m.window)*worth, firstShare*m.window*worth, 0)
}
