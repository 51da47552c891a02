package pure

import "math"

// A Gate decides when to believe a reading that rests on part of a cycle. Part
// of a distorted or rich tone can pass for a sinusoid of another frequency, so
// it is believed only at an onset, or where the sound was a sinusoid just before.
// The zero value is closed.
type Gate struct {
	until int64 // the sample count up to which a sinusoid is presumed
	// proven is true if a whole pure cycle opened the gate. It then stays open through one step in frequency.
	proven bool
}

// WholeCycle is the span, in cycles, over which distortion cannot hide.
const WholeCycle = 0.9

// Open reports whether a sinusoid is presumed at sample count now.
func (g *Gate) Open(now int64) bool { return now < g.until }

// Passes takes the meter's result at sample count now, and reports whether to believe it.
func (g *Gate) Passes(now int64, r Result, meter Meter) bool {
	const (
		stepCycles  = 3   // for a step to be read, even in some noise
		proofCycles = 1.5 // for a new sinusoid to show a whole pure cycle
	)
	if !r.Valid() {
		return false
	}
	cycle := 2 * math.Pi / r.Alpha
	switch {
	case r.PureCycles >= WholeCycle:
		*g = Gate{now + int64(stepCycles*cycle) + int64(meter.Ample), true}
	case g.Open(now) && g.proven && now+int64(proofCycles*cycle) > g.until, // a step far down
		!g.Open(now) && meter.Onset(r):
		*g = Gate{now + int64(proofCycles*cycle), false}
	}
	return g.Open(now)
}
