package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/kernel"
	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/estimator/internal/pyramid"
	"github.com/nift/nift/estimator/internal/spectrum"
)

// A Note is what a follower is asked to measure. The zero value means none.
type Note struct {
	// Period is its rough period, in samples.
	Period float64
	// Depth is the share of the power that is noise.
	Depth float64
	// Rough says that Period is from a spectrum, and may be out of date.
	Rough bool
	// Since is the sample count from which the signal is known to be this note.
	// It changes only when the note does.
	Since int64
	Plan  Plan
}

// Found reports whether there is a note.
func (n *Note) Found() bool { return n.Period > 0 }

// A Follower measures one note at a time: quickly from its newest two or three
// periods, and precisely from as much of it as has been steady.
type Follower struct {
	history *pyramid.Pyramid
	rate    float64
	since   int64 // identifies the note; -1 for none
	now     int64 // as of the last measurement
	rest    int64 // samples for which that stands

	bank     bank
	weights  weights
	skip     uint32  // the partials left out of those
	window   float64 // the least length of the bank's, in seconds
	interval float64 // samples between quick readings that are about independent
	due      int64   // when to take the next of those
	jitter   jitter  // of those
	spikes   spikeFilter

	steadiness  steadiness
	regression  regression
	last, shown estimate.Estimate
}

// Lookback returns how many samples of a level the follower needs kept, if it
// is updated at least every stride samples.
func Lookback(rate float64, stride, level int) int {
	return 8*longestBody(rate, level) + stride>>level
}

// widestBody bounds half a window that is longer than the note needs, in samples of its level.
const widestBody = 1024

// longestBody bounds half of any window: the time that it should take, and one more period.
func longestBody(rate float64, level int) int {
	return max(int(rate*frameSeconds)>>level+leastHop, min(widestBody, int(rate*spectrum.WindowSeconds/2)>>level)) + kernel.Lags
}

// NewFollower returns a follower of notes in history.
func NewFollower(history *pyramid.Pyramid, rate float64) *Follower {
	longest := 3 * longestBody(rate, 0)
	return &Follower{
		history: history, rate: rate, since: -1,
		bank: newBank(longest), regression: regression{history: history, rate: rate, bank: newBank(longest)},
	}
}

// Reset forgets the note.
func (f *Follower) Reset() { f.since, f.last = -1, estimate.Estimate{} }

// Last returns the last reading's α.
func (f *Follower) Last() float64 { return f.last.Alpha }

// Overtones returns the share of the note's power that is above its fundamental.
func (f *Follower) Overtones() float64 {
	if !f.last.Valid() {
		return 0
	}
	return 1 - f.weights.power[0]
}

// Steady reports whether the last reading rests on many frames.
func (f *Follower) Steady() bool {
	const frames = 8 // a sweep or vibrato is cut to five or so
	return f.last.Span > frames*f.interval
}

// Lag returns how far a sweeping note may have moved on from the last reading,
// in radians a sample. It is zero for any other note.
func (f *Follower) Lag() float64 {
	newer, older := f.jitter.last[0]-f.jitter.last[1], f.jitter.last[1]-f.jitter.last[2]
	if !f.last.Valid() || f.jitter.count < len(f.jitter.last) || newer*older <= 0 || f.Steady() {
		return 0
	}
	return max(math.Abs(newer), math.Abs(older)) * f.last.Span / f.interval
}

// Measure returns the fundamental of note, if enough of it has been heard. It
// must be called, or Reset, at every update.
func (f *Follower) Measure(note *Note) estimate.Estimate {
	const worstSigma = 60 * estimate.Cent // past this, a reading does not even name the note
	now := f.history.Count(0)
	alpha, slack := f.guide(note)
	if note.Since != f.since {
		f.since, f.last, f.jitter, f.spikes, f.steadiness = note.Since, estimate.Estimate{}, jitter{}, spikeFilter{}, steadiness{since: note.Since}
		f.window, f.due, f.regression.hop = note.Plan.Quick.Seconds, 0, 0
	} else if w := note.Plan.Quick.Seconds; w > resize*f.window || w < f.window/(2*resize) {
		f.window, f.jitter = w, jitter{}
	}
	if f.outrun(note) {
		f.steadiness, f.regression.hop, f.rest = steadiness{since: now}, 0, 0
	}
	if f.last.Valid() && now-f.now < f.rest {
		return f.shown
	}
	level := min(period.Level(note.Period), f.history.Levels()-1)
	f.interval = max(f.window*f.rate/2, note.Period*math.Ceil(max(frameSeconds*f.rate, float64(int(leastHop)<<level))/note.Period))
	pace := 1.0
	if f.last.Valid() {
		pace = min(1, float64(now-f.now)/min(float64(now-note.Since), weightsMemory(note, f.rate)))
	}
	f.now = now
	quick := f.quick(note, level, alpha, slack, pace)
	if !quick.Valid() || note.Rough && f.bank.variance(f.weights.total) < note.Plan.Least {
		f.Reset()
		return f.last
	}
	framed := now >= f.due
	if framed {
		f.due = max(f.due, now-int64(f.interval/2)) + int64(f.interval)
		f.jitter.add(quick.Alpha)
	}
	if f.jitter.known() {
		quick.Sigma = f.scatter(quick)
	}
	f.steadiness.add(quick, note, now, pace/2)
	f.last = f.refine(quick, note, level, alpha, slack)
	f.shown = f.last
	f.shown.Sigma = math.Sqrt(f.last.Sigma*f.last.Sigma + f.regression.inharmonicity(quick))
	if !f.spikes.allows(f.last.Alpha) || f.last.Sigma > worstSigma*f.last.Alpha || f.last.Alpha >= math.Pi {
		f.shown = estimate.Estimate{}
	}
	if framed {
		f.spikes.add(f.last.Alpha)
	}
	return f.shown
}

// outrun reports whether the note's period has left the last reading behind, so
// that the frames which made it are of no more use.
func (f *Follower) outrun(note *Note) bool {
	reach := 0.025 + doubtPerDepth*note.Depth // more than the period of a note wanders by
	if f.last.Span > 2*steadySeconds*f.rate {
		reach *= 2 // there is more to lose, and quick readings would show a change
	}
	return f.last.Valid() && !note.Rough && math.Abs(f.last.Alpha*note.Period/(2*math.Pi)-1) > reach
}

// doubtPerDepth is how far a period is in doubt, as a share of it, for each share of noise.
const doubtPerDepth = 0.1

// resize is the ratio by which a plan must differ from the window in use, to replace it.
const resize = 1.3

// refine returns the best reading over any span. Once the pitch has held still
// for two steady windows, those replace the quick reading, which then only
// watches for a change.
func (f *Follower) refine(quick estimate.Estimate, note *Note, level int, alpha, slack float64) estimate.Estimate {
	const (
		// A reading that has been steady this long takes 7σ to unseat, which noise never gives.
		settledFrames, settledSlack = 16, 3
		// A quick reading stands for restShare of its window. If the pitch is
		// steady it stands for twice that, and for at least restSeconds.
		restShare, restSeconds = 0.1, 0.02
	)
	window, since := Window{max(steadySeconds, note.Plan.Steady.Seconds), note.Plan.Steady.Skip}, f.steadiness.since
	steady := float64(f.now-since) > 2*window.Seconds*f.rate
	rest := max(restSeconds, 2*restShare*f.window)
	if !steady {
		window, since, rest = Window{f.window, note.Plan.Quick.Skip}, note.Since, restShare*f.window
	}
	f.rest = int64(rest * f.rate)
	r := &f.regression
	if !r.fits(alpha, window.Seconds) {
		r.start(level, alpha, since, window.Seconds)
	}
	r.advance(note, window.Skip, alpha, slack)
	var choice estimate.Choice
	if f.last.Span > settledFrames*r.interval() {
		choice.Slack = settledSlack
	}
	if steady && r.ready() && !f.steadiness.moved {
		return r.alone(&choice, quick, note.Plan.Noise)
	}
	choice.Offer(quick)
	// A voice's early σ is too rough to judge longer spans by, but a lone partial's is not.
	if r.ready() && (r.jitter.known() || f.weights.count == 1) {
		r.offer(&choice, r.noise(quick))
	}
	return choice.Best
}

// guide returns the frequency to tune the banks to, and how far from it they
// may be left. The last reading is the better guide, unless the note has moved
// by more than its period is in doubt.
func (f *Follower) guide(note *Note) (alpha, slack float64) {
	const (
		cleanDoubt = 0.004
		lagDoubt   = 0.15 // samples, in a dip found between lags
		roughDoubt = 0.04 // a spectrum is that far behind a wide vibrato
		// A bank that is off by this much leaks less than the noise that σ shows.
		slackSigmas, mostSlack = 30, 0.004
	)
	alpha = 2 * math.Pi / note.Period
	doubt := cleanDoubt + doubtPerDepth*note.Depth + lagDoubt/note.Period
	if note.Rough {
		doubt = roughDoubt
	}
	if note.Since == f.since && math.Abs(f.last.Alpha-alpha) < doubt*alpha {
		return f.last.Alpha, min(slackSigmas*f.last.Sigma, mostSlack*alpha)
	}
	return alpha, 0
}
