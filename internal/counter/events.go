package counter

import "math"

// Kind is a kind of event.
type Kind uint8

// The kinds of event. All but Gap and Reference belong to the signal.
const (
	Step Kind = iota
	Dropout
	Clipping
	PhaseJump
	Limit
	Gap // samples that we lost
	Click
	Level     // a sudden change of it
	Reference // its loss
	Kinds     // their number
)

func (k Kind) String() string {
	return [Kinds]string{"step", "dropout", "clipping", "phase-jump", "limit", "gap", "click", "level", "no-reference"}[k]
}

// An Event is something that happened at one sample. A field that its kind
// does not have is NaN.
type Event struct {
	Kind   Kind
	Sample int64   // counted from 0 at the start of the input
	Time   float64 // the same in seconds
	// Duration is the seconds that a dropout, clipping, gap or loss of the
	// reference lasted. It is NaN until that has ended.
	Duration float64
	// FromHz and ToHz are the two sides of a step. ToHz is also the frequency
	// of the gate that crossed a limit.
	FromHz, ToHz float64
	SigmaHz      float64 // the standard deviation of those
	Degrees      float64 // of a phase jump; positive is ahead
}

const (
	// KeptEvents is how many of the latest events are remembered.
	KeptEvents = 1000
	// eventSigmas is how far out of the noise a step or jump must stand. Weeks
	// of noise do not reach it.
	eventSigmas = 8
	// Smaller changes than these are not events, however clean the signal.
	leastStep = 1e-6      // of the frequency
	leastJump = 0.5 / 360 // cycles; one sample at 67 Hz and 48 kHz
)

// changes says whether two trends differ at a changepoint in frequency, and in phase.
func changes(before, after *trend, at changepoint) (step, jump bool) {
	a, b := before.at(at.end), after.at(at.begin)
	// On a sweep, a parabola is only an approximation, so the limits grow with the distance that it is carried.
	reach := max(at.end-before.t, after.t-at.begin, at.begin-at.end)
	sweep := max(math.Abs(a.chirp), math.Abs(b.chirp)) * reach
	// A step that falls between two samples looks like a small phase jump at either of them.
	between := math.Abs(b.freq - a.freq)
	return between > eventSigmas*stepSigma(before, after, at)+leastStep*math.Abs(a.freq)+2*sweep,
		math.Abs(jumpAt(before, after,
			at)) > eventSigmas*math.Sqrt(before.phaseVar(at.begin)+after.phaseVar(at.begin))+leastJump+between+sweep*reach
}

func stepSigma(before, after *trend, at changepoint) float64 {
	return math.Sqrt(before.freqVar(at.end) + after.freqVar(at.begin))
}

func jumpAt(before, after *trend, at changepoint) float64 {
	return wrap(after.at(at.begin).phase.minus(before.at(at.begin).phase))
}

// compare adds the step and the jump between two trends at a changepoint. It says whether there was either.
func (e *eventLog) compare(before, after *trend, at changepoint) bool {
	step, jump := changes(before, after, at)
	if step {
		e.step(before, after, at)
	}
	if jump && (!step || at.begin == at.end) {
		event := e.event(PhaseJump, at.end)
		event.Degrees = 360 * jumpAt(before, after, at)
		e.add(event)
	}
	return step || jump
}

func (e *eventLog) step(before, after *trend, at changepoint) {
	event := e.event(Step, at.begin)
	event.FromHz = before.at(at.end).freq*e.rate + e.centreHz
	event.ToHz = after.at(at.begin).freq*e.rate + e.centreHz
	event.SigmaHz = stepSigma(before, after, at) * e.rate
	e.add(event)
}
