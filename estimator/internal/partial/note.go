package partial

import (
	"cmp"
	"math"

	"github.com/nift/nift/internal/dsp"
)

// A Note is what a follower is asked to measure. The zero value means none.
type Note struct {
	// Period is its rough period, in samples. Other is a second opinion of that, or 0.
	Period, Other float64
	// Depth is the share of the power that is noise.
	Depth float64
	// Rough says that Period is from a spectrum, and may be out of date.
	Rough bool
	// Mixed says that there is much other sound beside the note.
	Mixed bool
	// Neighbours is the power of the steady sinusoids beside it, as a share of its own.
	Neighbours float64
	// Since is the sample count from which the signal is known to be this note.
	// It changes only when the note does.
	Since int64
	Plan  Plan
}

// Found reports whether there is a note.
func (n *Note) Found() bool { return n.Period > 0 }

// reach is how far from a note's rough period a reading of it may be.
const reach = 40 * dsp.Cent

// admits reports whether alpha may be a reading of the note: it is near one of its periods, or between them.
func (n *Note) admits(alpha float64) bool {
	cycle, other := 2*math.Pi/alpha, cmp.Or(n.Other, n.Period)
	return cycle > min(n.Period, other)*(1-reach) && cycle < max(n.Period, other)*(1+reach)
}
