package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
)

// A Follower measures one note at a time: quickly from its newest two or three
// periods, and precisely from as much of it as has been steady.
type Follower struct {
	history *pyramid.Pyramid
	rate    float64
	since   int64 // identifies the note; -1 for none
	now     int64 // as of the last measurement
	// rest is the number of samples until the note must be measured again.
	rest     int64
	doubted  bool // the last measurement did not find the note
	weakened bool // it found the note far weaker than usual, so that it may be ending

	bank    bank
	weights weights
	skip    uint32  // the partials left out of those
	window  float64 // the least length of the bank's, in seconds
	// interval is the number of samples between quick readings that are about independent.
	interval  float64
	due       int64   // when to give jitter the next reading
	jitter    jitter  // of those
	power     float64 // the usual variance of the partials in them
	sharpness float64 // the share by which the last was above the fundamental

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
	return max(int(rate*frameSeconds)>>level+leastHop, min(widestBody, int(rate*WindowSeconds/2)>>level)) + kernel.Lags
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

// mean returns the last reading as the weighted mean of the partials. On a stiff string that is sharp of the
// fundamental.
func (f *Follower) mean() float64 { return f.last.Alpha * (1 + f.sharpness) }

// A Status is how well a follower knows its note. Each implies those before it.
type Status uint8

// The statuses.
const (
	Lost    Status = iota // the last measurement did not find the note
	Found                 // it did
	Steady                // the reading rests on many frames
	Settled               // it rests on so long a time that the note is surely not moving
)

// Status returns the status as of the last measurement.
func (f *Follower) Status() Status {
	const (
		frames         = 8 // a sweep or vibrato is cut to five or so
		settledSeconds = 0.2
	)
	switch {
	case !f.last.Valid() || f.doubted:
		return Lost
	case f.weakened:
		return Found
	case f.last.Span > max(settledSeconds*f.rate, frames/2*f.interval):
		return Settled
	case f.last.Span > frames*f.interval:
		return Steady
	}
	return Found
}

// Overtones returns the share of the note's power that is above its fundamental.
func (f *Follower) Overtones() float64 {
	if !f.last.Valid() {
		return 0
	}
	return 1 - f.weights.power[0]
}

// Steady reports whether the last reading rests on many frames.
func (f *Follower) Steady() bool { return f.Status() >= Steady }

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
	now := f.history.Count(0)
	t := f.guide(note)
	f.turnTo(note, now)
	if f.last.Valid() && now-f.now < f.rest {
		return f.shown
	}
	f.interval = max(f.window*f.rate/2,
		note.Period*math.Ceil(max(frameSeconds*f.rate, float64(int(leastHop)<<t.level))/note.Period))
	pace := 1.0
	if f.last.Valid() {
		pace = min(1, float64(now-f.now)/min(float64(now-note.Since), weightsMemory(note, f.rate)))
	}
	quick := f.search(note, t, pace)
	if !quick.Valid() {
		f.Reset()
		return f.last
	}
	strength := f.strength(pace)
	stopped := strength < goneShare
	f.weakened = strength < weakenedShare
	f.doubted = stopped || !note.admits(quick.Alpha)
	if f.doubted {
		return f.bridge(note, now, stopped)
	}
	f.now = now
	f.accept(quick, note, t, pace)
	return f.shown
}

// turnTo starts afresh on a new note, or on one that has moved away from the readings so far.
func (f *Follower) turnTo(note *Note, now int64) {
	window := note.Plan.Quick.Seconds
	switch {
	case note.Since != f.since:
		f.since, f.last, f.steadiness = note.Since, estimate.Estimate{}, steadiness{since: note.Since}
		f.window, f.jitter, f.due, f.power = window, jitter{}, 0, 0
		f.regression.hop, f.regression.series = 0, series{}
	case window > resize*f.window || window < f.window/(2*resize):
		f.window, f.jitter = window, jitter{}
	}
	if f.outrun(note) {
		f.steadiness, f.regression.hop, f.rest = steadiness{since: now}, 0, 0
	}
}

// search returns a quick reading. If that is not near the note, some other sound has got into
// the window, so it tries longer ones for as long as the note has lasted.
func (f *Follower) search(note *Note, t tuning, pace float64) estimate.Estimate {
	const retries = 2
	age := float64(f.history.Count(0) - note.Since)
	quick := f.quick(note, t, pace, f.window)
	for range retries {
		if !quick.Valid() || note.admits(quick.Alpha) || resize*quick.Span > age {
			break
		}
		quick = f.quick(note, t, pace, min(WindowSeconds, 1.5*quick.Span/f.rate))
	}
	return quick
}

// A note is in doubt once its partials have weakenedShare of their usual power, and has stopped at goneShare.
// The formulas would still give a reading, from noise.
const weakenedShare, goneShare = 0.25, 0.02

// strength returns the partials' power as a share of their usual power, which it moves the share pace of the way to it.
func (f *Follower) strength(pace float64) float64 {
	const mostRise = 3 // so that the note does not seem to stop when a click does
	power, usual := f.bank.variance(f.weights.total), f.power
	if usual == 0 {
		f.power = power
		return 1
	}
	f.power += (min(power, mostRise*usual) - usual) * pace
	return power / usual
}

// bridge returns what to show when the newest samples give no reading of the note, as during a click.
// The last reading is held, while the gap is short against the span that it rests on.
func (f *Follower) bridge(note *Note, now int64, stopped bool) estimate.Estimate {
	const leastSeconds, mostSeconds, share = 0.015, 0.06, 0.1
	allowed := min(max(share*f.last.Span, leastSeconds*f.rate), mostSeconds*f.rate)
	if stopped || float64(now-f.now) > allowed || !note.admits(f.mean()) {
		return estimate.Estimate{}
	}
	return f.shown
}

// accept takes a quick reading of the note, and sets the best reading and the one to show.
func (f *Follower) accept(quick estimate.Estimate, note *Note, t tuning, pace float64) {
	const worstSigma = 60 * dsp.Cent // past this, a reading does not even name the note
	series := &f.regression.series
	f.sharpness = series.sharpness(&f.weights)
	quick.Alpha /= 1 + f.sharpness
	if f.now >= f.due {
		f.due = max(f.due, f.now-int64(f.interval/2)) + int64(f.interval)
		f.jitter.add(quick.Alpha)
	}
	if f.jitter.known() {
		quick.Sigma = f.scatter(quick)
	}
	f.steadiness.add(quick, note, f.now, pace/2)
	f.last = f.refine(quick, note, t)
	f.shown = f.last
	f.shown.Sigma = math.Sqrt(f.last.Sigma*f.last.Sigma + series.misfit()*f.last.Alpha*f.last.Alpha)
	if f.last.Sigma > worstSigma*f.last.Alpha || f.last.Alpha >= math.Pi {
		f.shown = estimate.Estimate{}
	}
}

// outrun reports whether the note's period has left the last reading behind, so
// that the frames which made it are of no more use.
func (f *Follower) outrun(note *Note) bool {
	allowed := 0.025 + doubtPerDepth*note.Depth // more than the period of a note wanders by
	if f.last.Span > 2*steadySeconds*f.rate {
		allowed *= 2 // there is more to lose, and quick readings would show a change
	}
	return f.last.Valid() && !note.Rough && math.Abs(f.mean()*note.Period/(2*math.Pi)-1) > allowed
}

// doubtPerDepth is how far a period is in doubt, as a share of it, for each share of noise.
const doubtPerDepth = 0.1

// resize is the ratio by which a plan must differ from the window in use, to replace it.
const resize = 1.3

// refine returns the best reading over any span. Once the pitch has held still
// for two steady windows, those replace the quick reading, which then only
// watches for a change.
func (f *Follower) refine(quick estimate.Estimate, note *Note, t tuning) estimate.Estimate {
	const (
		// After settledFrames, it takes settledSlack more standard deviations to replace a reading. Noise never gives so
		// many.
		settledFrames, settledSlack = 16, 3
		// A quick reading is kept for restShare of its window before the next is made.
		// On a steady pitch it is kept twice as long, and for at least restSeconds.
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
	if !r.fits(t.alpha, window.Seconds) {
		r.start(t.level, t.alpha, since, window.Seconds)
	}
	r.advance(note, window.Skip, t)
	var choice estimate.Choice
	if f.last.Span > settledFrames*r.interval() {
		choice.Slack = settledSlack
	}
	if steady && r.ready() && !f.steadiness.moved {
		return r.alone(&choice, quick, note.Plan.Noise, float64(f.now-note.Since))
	}
	choice.Offer(quick)
	// Until the scatter is known, σ is too rough to compare spans by, unless the note has only one partial.
	if r.ready() && (r.jitter.known() || f.weights.count == 1) {
		r.offer(&choice, r.noise(quick), r.longest)
	}
	return choice.Best
}

// A tuning says how to set a bank: to which level of the pyramid and which frequency, and how far from that
// it may be left.
type tuning struct {
	level        int
	alpha, slack float64
}

// guide returns the tuning for a note. That is the last reading, unless the note's period has clearly moved from it,
// or the last measurement failed.
func (f *Follower) guide(note *Note) tuning {
	const (
		cleanDoubt = 0.004
		lagDoubt   = 0.15 // samples, in a dip found between lags
		roughDoubt = 0.04 // a spectrum is that far behind a wide vibrato
		// A bank that is off by this much leaks less than the noise that σ shows.
		slackSigmas, mostSlack = 30, 0.004
	)
	level, alpha := min(period.Level(note.Period), f.history.Levels()-1), 2*math.Pi/note.Period
	doubt := cleanDoubt + doubtPerDepth*note.Depth + lagDoubt/note.Period
	if note.Rough {
		doubt = roughDoubt
	}
	if note.Since == f.since && !f.doubted && math.Abs(f.mean()-alpha) < doubt*alpha {
		return tuning{level, f.mean(), min(slackSigmas*f.last.Sigma, mostSlack*alpha)}
	}
	return tuning{level, alpha, 0}
}
