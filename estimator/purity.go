package estimator

import (
	"math"

	"github.com/nift/nift/estimator/internal/pure"
)

// purity decides when to believe a reading that rests on part of a cycle. Part
// of a distorted or rich tone can pass for a sinusoid of another frequency, so
// it is believed only at an onset, or where the sound was a sinusoid just before.
type purity struct {
	until  int64 // the sample count up to which a sinusoid is presumed
	proven bool  // the presumption is from a whole pure cycle, and may be carried over one step
}

// wholeCycle is the span, in cycles, over which distortion cannot hide.
const wholeCycle = 0.9

func (p *purity) presumed(now int64) bool { return now < p.until }

// trusts takes the ladder's result at sample count now, and reports whether to believe it.
func (p *purity) trusts(now int64, r pure.Result, ladder pure.Ladder) bool {
	const (
		stepCycles  = 3   // for a step to be read, even in some noise
		proofCycles = 1.5 // for a new sinusoid to show a whole pure cycle
	)
	if !r.Valid() {
		return false
	}
	cycle := 2 * math.Pi / r.Alpha
	switch {
	case r.PureCycles >= wholeCycle:
		*p = purity{now + int64(stepCycles*cycle) + int64(ladder.Ample), true}
	case p.presumed(now) && p.proven && now+int64(proofCycles*cycle) > p.until, // a step far down
		!p.presumed(now) && ladder.Onset(r):
		*p = purity{now + int64(proofCycles*cycle), false}
	}
	return p.presumed(now)
}
