package counter

import (
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/counter/distortion"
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
	End     float64 // seconds since the start of the input
	Seconds float64 // its length
	State   GateState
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
	// Faint says that the tone was too weak to follow, and was found in the spectrum of the whole gate.
	Faint bool
	// Distortion is set only if it was asked for.
	Distortion distortion.Figures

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
	// The last gate still counts if it is short by lastGateSlack of its length. A corrected clock can shorten a file of
	// whole gates by that much.
	lastGateSlack = 1e-3
)

// gates cuts segments and holes into gates.
type gates struct {
	rate, length float64 // length is in samples, and need not be whole
	emit         func(Gate)

	events   *eventLog
	selector *selector
	faint    *faintFinder // or nil
	analyzer *analyzer    // or nil

	wait  wait
	start *start
	// ready is true once this counter has said how early its first gate can start.
	ready bool
	// While another counter is not yet ready, skipped is the end of the time that had no phase, and why is the reason.
	skipped float64
	why     GateState

	passed   int64 // boundaries so far
	opened   edge  // the last boundary; it has a phase only if state is Tone
	state    GateState
	level    level
	wasFaint bool    // of the last gate
	summed   float64 // the time up to which level is summed
}

func (g *gates) boundary() float64 { return g.start.at + float64(g.passed)*g.length }

// tone says that s covers the time up to t.
func (g *gates) tone(l *demodulator, s *segment, t float64) {
	if g.wait.isOn && !g.ready && !g.isAwaited(s, t) {
		return
	}
	if !g.hasStarted(l) {
		g.skipped = max(g.skipped, s.begin)
		return
	}
	for g.boundary() <= t {
		g.follow(l, s, g.boundary())
		g.pass(l, s.edgeAt(l, g.boundary(), g.length), Tone)
	}
	g.follow(l, s, t)
	g.sum(l, t)
}

// follow says that s covers the open gate up to t.
func (g *gates) follow(l *demodulator, s *segment, t float64) {
	if g.events.holding && s.isFirm() && g.selector.isNear(s.slope) {
		g.seekFaint(false)
	}
	if g.analyzer != nil && g.passed > 0 {
		g.analyzer.advance(l, s.slope, g.opened.t, g.length, t)
	}
}

// seekFaint says whether the open gate may yet be given a faint tone. Until that is known, events are held back.
func (g *gates) seekFaint(seek bool) {
	if g.faint != nil {
		g.faint.active = seek
	}
	g.events.holding = seek
	if !seek {
		g.events.release()
	}
}

// hole says that there is no phase for the time up to t, and why.
func (g *gates) hole(l *demodulator, t float64, why GateState) {
	if g.mayStartAfter(t) {
		g.wait.passed = t
		return
	}
	if !g.hasStarted(l) {
		g.skipped, g.why = t, max(g.why, why)
		return
	}
	g.state = max(g.state, why)
	for g.boundary() < t-edgeSlack {
		g.pass(l, edge{phaseModel: phaseModel{t: g.boundary()}}, why)
	}
	g.sum(l, t)
}

// finish ends the last gate, if the input stops only just short of it.
// s is the segment that lasts to the end of the input, or nil if there is none.
func (g *gates) finish(l *demodulator, s *segment) {
	if g.ready && g.hasStarted(l) && s != nil {
		g.tone(l, s, l.end())
	}
	switch {
	case g.passed == 0 || g.boundary()-l.end() > lastGateSlack*g.length:
	case s != nil:
		g.pass(l, s.edgeAt(l, l.end(), g.length), Tone)
	case g.state != Tone:
		g.pass(l, edge{phaseModel: phaseModel{t: g.boundary()}}, NoTone)
	}
	// Nothing is known of a faint tone in a part of a gate.
	if !g.wait.isOn && !g.wasFaint {
		g.events.release()
	}
}

func (g *gates) sum(l *demodulator, t float64) {
	if t <= g.summed {
		return
	}
	g.level.add(&l.history, g.summed, t)
	if g.faint != nil && g.faint.active {
		g.faint.add(&l.history, g.summed, t)
		g.seekFaint(g.faint.active)
	}
	g.summed = t
}

// pass ends a gate at e, and opens the next in the state given.
func (g *gates) pass(l *demodulator, e edge, next GateState) {
	g.sum(l, e.t)
	gate := g.measure(l, &e)
	if g.analyzer != nil {
		gate.Distortion = g.analyzer.finish(gate.State)
	}
	if g.passed > 0 && e.t <= g.wait.end+edgeSlack {
		if !g.rescue(l, &gate, e.t) {
			g.events.release()
		}
		g.emit(gate)
	}
	g.passed, g.opened, g.state, g.level, g.wasFaint = g.passed+1, e, next, level{}, gate.Faint
	g.seekFaint(g.faint != nil && g.faint.open(e.t, g.length))
}

// measure returns the open gate as the meter has counted it, up to e.
func (g *gates) measure(l *demodulator, e *edge) Gate {
	none := math.NaN()
	gate := Gate{
		End: e.t / g.rate, Seconds: g.length / g.rate, State: g.state, Hz: none, SigmaHz: none, LevelDB: none,
		Ratio: none, Degrees: none, phase: e.phase.part,
	}
	if g.level.count > 0 {
		gate.LevelDB = max(estimator.FloorDB, dsp.Decibels(g.level.power(l.isIQ())))
	}
	if g.state == Tone && g.passed > 0 {
		freq, sigma := meanBetween(&g.opened, e)
		gate.Hz, gate.SigmaHz, gate.Window = freq*g.rate, sigma*g.rate, e.width/g.rate
	}
	return gate
}
