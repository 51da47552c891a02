package counter

import "math"

// This file says where the first gate begins.

// startSeconds is how long an input may take to begin delivering the tone, unless the counter waits for it.
const startSeconds = 0.25

// A start is where the first gate begins. A tone and its reference share one, so that their gates coincide.
type start struct {
	at      float64
	waiting int // the counters that are not yet ready
}

// A wait puts the first gate off until the tone comes. Its times are in samples.
type wait struct {
	isOn     bool    // until the first gate has begun
	longest  float64 // the latest time at which the tone may come
	passed   float64 // it did not come before this time
	duration float64 // of the run from then on, or 0 for no limit
	end      float64 // of the run
}

func newWait(c Config) wait {
	return wait{isOn: c.Wait > 0, longest: c.Wait * c.Rate, duration: c.Duration * c.Rate, end: math.Inf(1)}
}

// mayStartAfter says whether the first gate can still be put off until t.
func (g *gates) mayStartAfter(t float64) bool {
	return !g.ready && (g.wait.isOn || t <= startSeconds*g.rate)
}

// startAt moves the first gate to where a tone begins, if that is in time and any tone will do.
func (g *gates) startAt(t float64) bool {
	if g.wait.isOn || !g.mayStartAfter(t) {
		return false
	}
	g.start.at = max(g.start.at, t)
	g.markReady()
	return true
}

// isAwaited says whether s, which covers the time up to t, ends the wait. If so, the first gate moves to its start.
func (g *gates) isAwaited(s *segment, t float64) bool {
	at := max(s.begin, g.wait.passed)
	if at > g.wait.longest || !g.selector.isNear(s.slope) {
		g.wait.passed = t
		return false
	}
	g.start.at = max(g.start.at, at)
	return true
}

// endWait begins the run. What happened to the tone before is no event.
func (g *gates) endWait() {
	g.events.forgive(0, g.start.at+edgeSlack)
	g.wait.isOn = false
	if g.wait.duration > 0 {
		g.wait.end = g.start.at + g.wait.duration
	}
}

func (g *gates) markReady() {
	if !g.ready {
		g.ready = true
		g.start.waiting--
	}
}

// hasStarted marks g as ready, and says whether every counter now is.
// If so, it passes the gates that were skipped meanwhile.
func (g *gates) hasStarted(l *demodulator) bool {
	g.markReady()
	if g.start.waiting > 0 {
		return false
	}
	if g.wait.isOn {
		g.endWait()
	}
	g.summed = max(g.summed, g.start.at)
	if t := g.skipped; t > g.start.at+edgeSlack {
		g.skipped = 0
		g.hole(l, t, max(g.why, NoTone))
	}
	return true
}

// restart drops the gate in progress, and begins gates of a new length at a time.
func (g *gates) restart(at, length float64) {
	g.length = length
	if g.ready && g.start.waiting == 0 {
		g.start.at, g.passed, g.skipped = at, 0, 0
	}
}

// IsWaiting says whether the tone that [Config.Wait] waits for has yet to come.
func (c *Counter) IsWaiting() bool { return c.meter.gates.wait.isOn && c.meter.gates.start.waiting > 0 }

// IsOver says that the tone did not come within [Config.Wait], or that [Config.Duration] has passed since it did.
func (c *Counter) IsOver() bool {
	w := &c.meter.gates.wait
	return w.passed > w.longest && w.isOn || c.meter.end() >= w.end || c.reference != nil && c.reference.IsOver()
}
