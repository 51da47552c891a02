package counter

import (
	"math"

	"github.com/nift/nift/estimator"
)

// GateState says whether a gate has a frequency, and if not, why.
type GateState uint8

// The states of a gate. Where several apply, the latest in this list holds.
const (
	Tone   GateState = iota
	NoTone           // the tone was missing for some or all of it
	Lost             // we lost samples in it, which says nothing of the signal
)

// String returns "tone", "no-tone" or "gap".
func (s GateState) String() string { return [...]string{"tone", "no-tone", "gap"}[s] }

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
	// lastGateSlack is the part by which the last gate may fall short: as much
	// as a corrected clock can take from a file of whole gates.
	lastGateSlack = 1e-3
)

// gates cuts segments and holes into gates.
type gates struct {
	rate, length float64 // length is in samples, and need not be whole
	emit         func(Gate)

	origin float64 // where the first gate begins
	passed int64   // boundaries so far
	opened edge    // the last of them, unless state says otherwise
	state  GateState
	level  level
	summed float64 // the time up to which level is summed
}

func (g *gates) boundary() float64 { return g.origin + float64(g.passed)*g.length }

// startAt moves the first gate to where the tone begins, if that is in time.
func (g *gates) startAt(t float64) bool {
	if g.passed > 0 || t > startSeconds*g.rate {
		return false
	}
	g.origin, g.summed = t, t
	return true
}

// tone says that s covers the time up to t.
func (g *gates) tone(l *demodulator, s *segment, t float64) {
	for g.boundary() <= t {
		g.pass(&l.history, s.edgeAt(l, g.boundary(), g.length), Tone)
	}
	g.sum(&l.history, t)
}

// hole says that there is no phase for the time up to t, and why.
func (g *gates) hole(h *history, t float64, why GateState) {
	if g.passed == 0 && t <= startSeconds*g.rate {
		return // the first gate may yet begin after it
	}
	g.state = max(g.state, why)
	for g.boundary() < t-edgeSlack {
		g.pass(h, edge{phaseModel: phaseModel{t: g.boundary()}}, why)
	}
	g.sum(h, t)
}

// finish ends the last gate if the input, which s reaches to the end of unless
// it is nil, stops only just short of it.
func (g *gates) finish(l *demodulator, s *segment) {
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
		gate := Gate{End: e.t / g.rate, State: g.state, Hz: math.NaN(), SigmaHz: math.NaN(), LevelDB: math.NaN()}
		if g.level.count > 0 {
			gate.LevelDB = max(estimator.FloorDB, 10*math.Log10(g.level.power(h.isIQ())))
		}
		if g.state == Tone {
			freq, sigma := meanBetween(&g.opened, &e)
			gate.Hz, gate.SigmaHz, gate.Window = freq*g.rate, sigma*g.rate, e.width/g.rate
		}
		g.emit(gate)
	}
	g.passed, g.opened, g.state, g.level = g.passed+1, e, next, level{}
}
