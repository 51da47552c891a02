package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/kernel"
	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/estimator/internal/pyramid"
)

// A Follower measures one note at a time: quickly from its newest two or three
// periods, and precisely from as much of it as has been steady.
type Follower struct {
	history *pyramid.Pyramid
	rate    float64
	since   int64 // identifies the note; -1 for none
	now     int64
	bank    bank
	blend   blend
	jitter  jitter // of the quick readings, taken once a frame
	chain   chain
	course  course
	last    estimate.Estimate
}

// Lookback returns how many samples of a level the follower needs kept, if it
// is updated at least every stride samples.
func Lookback(rate float64, stride, level int) int {
	return 8*longestHop(rate, level) + stride>>level
}

// longestHop bounds a chain's hop: a frame's time and one more period.
func longestHop(rate float64, level int) int {
	return int(rate*frameSeconds)>>level + leastHop + kernel.Lags
}

// NewFollower returns a follower of notes in history.
func NewFollower(history *pyramid.Pyramid, rate float64) *Follower {
	longest := 4 * longestHop(rate, 0)
	return &Follower{
		history: history, rate: rate, since: -1,
		bank: newBank(longest), chain: chain{history: history, bank: newBank(longest)},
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
	return 1 - f.blend.power[0]
}

// Steady reports whether the last reading rests on many frames.
func (f *Follower) Steady() bool {
	const frames = 8 // a sweep or vibrato is cut to five or so
	return f.last.Span > frames*f.chain.interval()
}

// Lag returns how far a sweeping note may have moved on from the last reading,
// in radians a sample. It is zero for any other note.
func (f *Follower) Lag() float64 {
	newer, older := f.jitter.last[0]-f.jitter.last[1], f.jitter.last[1]-f.jitter.last[2]
	if !f.last.Valid() || f.jitter.count < len(f.jitter.last) || newer*older <= 0 || f.Steady() {
		return 0
	}
	return max(math.Abs(newer), math.Abs(older)) * f.last.Span / f.chain.interval()
}

// Measure returns the fundamental of note, if enough of it has been heard. It
// must be called, or Reset, at every update.
func (f *Follower) Measure(note period.Note) estimate.Estimate {
	const (
		blendSeconds, blendPeriods = 0.03, 12 // the memory of the partials' weights
		// A reading that has been steady this long takes 7σ to unseat, which noise never gives.
		settledFrames, settledSlack = 16, 3
		worstSigma                  = 100 * estimate.Cent // past this, a reading does not even name the note
	)
	now := f.history.Count(0)
	level := min(period.Level(note.Period), f.history.Levels()-1)
	alpha, slack := f.guide(note)
	fresh := note.Since != f.since
	if fresh {
		f.since, f.last, f.jitter, f.course = note.Since, estimate.Estimate{}, jitter{}, course{}
	}
	if fresh || !f.chain.fits(alpha) {
		f.chain.start(level, alpha, note.Since, f.rate)
	}
	pace := 1.0
	if f.last.Valid() {
		pace = min(1, float64(now-f.now)/min(float64(now-note.Since), max(blendSeconds*f.rate, blendPeriods*note.Period, f.last.Span)))
	}
	f.now = now
	quick := f.quick(note, level, alpha, slack, pace)
	if !quick.Valid() {
		return quick
	}
	framed := f.chain.advance(&f.blend, alpha, slack)
	if framed {
		f.jitter.add(quick.Alpha)
	}
	if f.jitter.known() {
		quick.Sigma = f.scatter(quick)
	}
	var choice estimate.Choice
	if f.last.Span > settledFrames*f.chain.interval() {
		choice.Slack = settledSlack
	}
	choice.Offer(quick)
	// A voice's early σ is too rough to judge longer spans by, but a lone partial's is not.
	if f.chain.jitter.known() || f.blend.count == 1 {
		f.chain.offer(&choice)
	}
	f.last = choice.Best
	onCourse := f.course.allows(f.last.Alpha)
	if framed {
		f.course.add(f.last.Alpha)
	}
	if !onCourse || f.last.Sigma > worstSigma*f.last.Alpha || f.last.Alpha >= math.Pi {
		return estimate.Estimate{}
	}
	return f.last
}

// scatter returns the σ of a quick reading, from those before it.
func (f *Follower) scatter(quick estimate.Estimate) float64 {
	const (
		thirdGain = 20 // of the third difference of independent readings
		// Aliases move so short a reading by about this, too slowly to show as scatter.
		leak = 0.15 * estimate.Cent
		// Past this, scatter that the noise cannot explain is the pitch itself
		// moving, as in speech, and must not be averaged away.
		restless = 6 * estimate.Cent
	)
	explained := max(quick.Sigma/f.blend.leverage(), restless*quick.Alpha)
	return max(min(math.Sqrt(f.jitter.value()/thirdGain), explained), leak*quick.Alpha)
}

// guide returns the frequency to tune the banks to, and how far from it they
// may be left. The last reading is the better guide, unless the note has moved
// by more than its period is in doubt.
func (f *Follower) guide(note period.Note) (alpha, slack float64) {
	const (
		cleanDoubt, doubtPerDepth = 0.004, 0.1
		lagDoubt                  = 0.15 // samples, in a dip found between lags
		// A bank that is off by this much leaks less than the noise that σ shows.
		slackSigmas, mostSlack = 30, 0.002
	)
	alpha = 2 * math.Pi / note.Period
	if note.Since == f.since && math.Abs(f.last.Alpha-alpha) < (cleanDoubt+doubtPerDepth*note.Depth+lagDoubt/note.Period)*alpha {
		return f.last.Alpha, min(slackSigmas*f.last.Sigma, mostSlack*alpha)
	}
	return alpha, 0
}
