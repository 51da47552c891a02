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
	return f.last.Span > float64(frames*f.chain.hop<<f.chain.level)
}

// Lag returns how far a sweeping note may have moved on from the last reading,
// in radians a sample. It is zero for any other note.
func (f *Follower) Lag() float64 {
	newer, older := f.jitter.last[0]-f.jitter.last[1], f.jitter.last[1]-f.jitter.last[2]
	if !f.last.Valid() || f.jitter.count < len(f.jitter.last) || newer*older <= 0 || f.Steady() {
		return 0
	}
	return max(math.Abs(newer), math.Abs(older)) * f.last.Span / float64(f.chain.hop<<f.chain.level)
}

// Measure returns the fundamental of note, if enough of it has been heard. It
// must be called, or Reset, at every update.
func (f *Follower) Measure(note period.Note) estimate.Estimate {
	const (
		blendSeconds, blendPeriods = 0.03, 12            // the memory of the partials' weights
		worstSigma                 = 100 * estimate.Cent // past this, a reading does not even name the note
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
		const (
			thirdGain = 20                   // of the third difference of independent readings
			leak      = 0.15 * estimate.Cent // aliases move so short a reading too slowly to show as scatter
		)
		quick.Sigma = max(math.Sqrt(f.jitter.value()/thirdGain), leak*alpha)
	}
	var choice estimate.Choice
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

// quick measures the newest three periods, or as few as two while the note is
// new. The outer frames are whole periods apart, so what the window lets
// through of other partials is the same in both, and cancels.
func (f *Follower) quick(note period.Note, level int, alpha, slack, pace float64) estimate.Estimate {
	const (
		// High notes use more periods, to fill these times: the longer while
		// the attack lasts, and then the shorter, to keep up with vibrato.
		attackSeconds, quickSeconds = 0.004, 0.0015
		leastGap, leastTaper        = 0.8, 0.05 // periods
		// The taper grows slowly, since the note may have begun later than it seemed to.
		taperShare = 0.25
		// If what does not repeat were white, a frame would see 1.5·depth/body of
		// it. It is mostly near the partials, so more is allowed for.
		noiseInPhase, noiseInPower = 2, 8
		leastDepth                 = 1e-4 // the finder cannot tell less
	)
	stride := float64(int(1) << level)
	cycle, known := 2*math.Pi/alpha/stride, float64(f.now-note.Since)/stride
	seconds := quickSeconds
	if !f.jitter.known() {
		seconds = attackSeconds
	}
	body := cycle * max(1, min(math.Ceil(max(seconds*f.rate/stride, leastHop)/cycle), math.Floor(known/cycle/3)))
	gap := min(body, known-body-leastTaper*cycle)
	if gap < leastGap*cycle {
		return estimate.Estimate{}
	}
	taper := max(leastTaper*cycle, min(body, (known-2*body)*taperShare))
	b := &f.bank
	if b.level != level || math.Abs(b.alpha-alpha) > slack || taper < body || b.taper < b.body || math.Abs(b.body-body) > cycle/2 {
		b.tune(level, alpha, body, taper)
	}
	m := max(1, int(gap/2+0.5))
	x := f.history.Last(level, len(b.window)+2*m)
	wanted := kernel.Lanes
	if f.jitter.known() { // high partials that were weak in the attack stay so
		wanted = f.blend.count
	}
	var z [3]frame
	b.isolate3(&z, x, m, wanted)
	f.blend.learn(&z[2], pace, noiseInPower*note.Depth/body)
	return estimate.Estimate{
		Alpha: f.blend.measure(&z[0], &z[1], &z[2], m, alpha*stride) / stride,
		// This σ serves until the readings' own scatter is known.
		Sigma: math.Sqrt(noiseInPhase*(note.Depth+leastDepth)/body/2) / (float64(m) * stride),
		Span:  float64(len(x)) * stride,
	}
}
