package counter

import (
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// GateState says whether a gate has a frequency, and if not, why.
type GateState uint8

// The states of a gate. Where several apply, the latest in this list holds.
const (
	Tone        GateState = iota
	NoTone                // the tone was missing for some or all of it
	Lost                  // we lost samples in it, which says nothing of the signal
	NoReference           // there was a tone, but nothing to measure it against
)

// String returns "tone", "no-tone", "gap" or "no-reference".
func (s GateState) String() string { return [...]string{"tone", "no-tone", "gap", "no-reference"}[s] }

// A Gate is the measurement of one interval. It begins where the last ended.
type Gate struct {
	End   float64 // seconds since the start of the input
	State GateState
	// Hz is the cycles in the gate over its length, and SigmaHz the standard
	// deviation that noise gives it. Both are NaN unless State is Tone.
	Hz, SigmaHz float64
	// Window is the seconds of signal that the phase at each end rests on.
	Window  float64
	LevelDB float64 // NaN if every sample was lost
	// Outside marks a frequency that is beyond the tolerance.
	Outside bool
	// Ratio is the frequency over the reference's. Degrees is how far the tone is ahead
	// of it at the end, if the two are nominally equal. Otherwise each is NaN.
	Ratio, Degrees float64

	phase float64 // at the end, in cycles
}

// IsSmoothed says whether gates are too short to be independent of each other:
// under half the window at their ends, which is under a cycle. Both are in seconds.
func IsSmoothed(gate, window float64) bool {
	const slack = 1.01 // a gate of one cycle passes, whichever way the tone is off
	return 2*gate*slack < window
}

const (
	// edgeSlack is the samples by which the end of a tone may be misplaced.
	edgeSlack = 2
	// startSeconds is how long an input may take to begin delivering the tone.
	startSeconds = 0.25
	// The last gate still counts if it is short by lastGateSlack of its length. A corrected clock can shorten a file of
	// whole gates by that much.
	lastGateSlack = 1e-3
)

// gates cuts segments and holes into gates.
type gates struct {
	rate, length float64 // length is in samples, and need not be whole
	emit         func(Gate)

	start *start
	// ready is true once this counter has said how early its first gate can start.
	ready bool
	// While another counter is not yet ready, skipped is the end of the time that had no phase, and why is the reason.
	skipped float64
	why     GateState

	passed int64 // boundaries so far
	opened edge  // the last boundary; it has a phase only if state is Tone
	state  GateState
	level  level
	summed float64 // the time up to which level is summed
}

func (g *gates) boundary() float64 { return g.start.at + float64(g.passed)*g.length }

// A start is where the first gate begins. A tone and its reference share one, so that their gates coincide.
type start struct {
	at      float64
	waiting int // the counters that are not yet ready
}

// mayStartAfter says whether the first gate can still be put off until t.
func (g *gates) mayStartAfter(t float64) bool { return !g.ready && t <= startSeconds*g.rate }

// startAt moves the first gate to where the tone begins, if that is in time.
func (g *gates) startAt(t float64) bool {
	if !g.mayStartAfter(t) {
		return false
	}
	g.start.at = max(g.start.at, t)
	g.hasStarted(nil)
	return true
}

// hasStarted marks g as ready, and says whether every counter now is.
// If so, it passes the gates that were skipped meanwhile. With a nil history it only marks g.
func (g *gates) hasStarted(h *history) bool {
	if !g.ready {
		g.ready = true
		g.start.waiting--
	}
	if g.start.waiting > 0 || h == nil {
		return false
	}
	g.summed = max(g.summed, g.start.at)
	if t := g.skipped; t > g.start.at+edgeSlack {
		g.skipped = 0
		g.hole(h, t, max(g.why, NoTone))
	}
	return true
}

// tone says that s covers the time up to t.
func (g *gates) tone(l *demodulator, s *segment, t float64) {
	if !g.hasStarted(&l.history) {
		g.skipped = max(g.skipped, s.begin)
		return
	}
	for g.boundary() <= t {
		g.pass(&l.history, s.edgeAt(l, g.boundary(), g.length), Tone)
	}
	g.sum(&l.history, t)
}

// hole says that there is no phase for the time up to t, and why.
func (g *gates) hole(h *history, t float64, why GateState) {
	if g.mayStartAfter(t) {
		return
	}
	if !g.hasStarted(h) {
		g.skipped, g.why = t, max(g.why, why)
		return
	}
	g.state = max(g.state, why)
	for g.boundary() < t-edgeSlack {
		g.pass(h, edge{phaseModel: phaseModel{t: g.boundary()}}, why)
	}
	g.sum(h, t)
}

// finish ends the last gate, if the input stops only just short of it.
// s is the segment that lasts to the end of the input, or nil if there is none.
func (g *gates) finish(l *demodulator, s *segment) {
	if g.ready && g.hasStarted(&l.history) && s != nil {
		g.tone(l, s, l.end())
	}
	switch {
	case g.passed == 0 || g.boundary()-l.end() > lastGateSlack*g.length:
	case s != nil:
		g.pass(&l.history, s.edgeAt(l, l.end(), g.length), Tone)
	case g.state != Tone:
		g.pass(&l.history, edge{phaseModel: phaseModel{t: g.boundary()}}, NoTone)
	}
}

func (g *gates) sum(h *history, t float64) {
	if t > g.summed {
		g.level.add(h, g.summed, t)
		g.summed = t
	}
}

// pass ends a gate at e, and opens the next in the state given.
func (g *gates) pass(h *history, e edge, next GateState) {
	g.sum(h, e.t)
	if g.passed > 0 {
		gate := Gate{
			End: e.t / g.rate, State: g.state, Hz: math.NaN(), SigmaHz: math.NaN(), LevelDB: math.NaN(), Ratio: math.NaN(),
			Degrees: math.NaN(), phase: e.phase.part,
		}
		if g.level.count > 0 {
			gate.LevelDB = max(estimator.FloorDB, dsp.Decibels(g.level.power(h.isIQ())))
		}
		if g.state == Tone {
			freq, sigma := meanBetween(&g.opened, &e)
			gate.Hz, gate.SigmaHz, gate.Window = freq*g.rate, sigma*g.rate, e.width/g.rate
		}
		g.emit(gate)
	}
	g.passed, g.opened, g.state, g.level = g.passed+1, e, next, level{}
}
