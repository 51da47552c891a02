package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/internal/dsp/pyramid"
)

const (
	// mostReadings is the most that are averaged: 1.3 s or more.
	mostReadings = 256
	// Long frames are also limited to longestSeconds, but to no fewer than leastReadings.
	longestSeconds, leastReadings = 2, 16
	// frameSeconds is the least time between frames. It is long enough for the
	// beat with mains hum to count as noise, and short enough that vibrato does not.
	frameSeconds = 0.005
	// leastHop keeps the window's sampled nulls deep, in samples.
	leastHop = 16
	// leastNoise is float32 rounding, as a variance of a frame's phase.
	leastNoise = 1e-16
)

// An overlap is how many Hann frames cover each sample, and what follows from
// their correlation. White noise of variance s² in a frame's phase puts
// thirdGain·s² in the third difference of the readings, and counts sumGain
// times in a long average.
type overlap struct {
	frames             int
	thirdGain, sumGain float64
}

// The shortest frames overlap by half. Longer ones overlap by two thirds, to be less late.
var halves, thirds = overlap{2, 35.0 / 6, 4.0 / 3}, overlap{3, 3.586, 2}

// A regression takes frames at a fixed hop through a note, and a reading from
// every three in a row. In a weighted average of these the errors of the inner
// frames cancel, as they would in a line fitted to the phase, which is as
// precise as the noise allows.
type regression struct {
	history *pyramid.Pyramid
	rate    float64
	bank    bank
	weights weights
	overlap overlap
	level   int
	seconds float64 // the least length of a frame
	periods float64 // in half a frame
	half    int     // those, in samples of the level
	hop     int     // samples of the level between frames; 0 until started
	centre  int64   // of the next frame, as a count of the level's samples
	longest int     // the most readings to average

	frames [3]frame
	turn   int // which of frames is the oldest
	taken  int // frames since the start; it stops growing when the ring is full
	// ring holds the readings twice over, newest first from head, in radians a
	// full-rate sample.
	ring   [2 * mostReadings]float64
	head   int
	jitter jitter
	series series
}

// start begins at the full-rate sample count since, or as near as the history allows.
func (r *regression) start(level int, alpha float64, since int64, seconds float64) {
	stride := float64(int(1) << level)
	period, rate := 2*math.Pi/alpha/stride, r.rate/stride
	if seconds > r.seconds && seconds >= steadySeconds {
		r.series.forget()
	}
	r.level, r.seconds, r.taken, r.jitter = level, seconds, 0, jitter{}
	r.periods, r.overlap = math.Ceil(max(frameSeconds*rate, leastHop)/period), halves
	if wanted := math.Round(min(seconds/2*rate, widestBody) / period); wanted > r.periods {
		r.periods, r.overlap = wanted, thirds
	}
	r.half = int(r.periods*period + 0.5)
	r.hop = r.half
	r.centre = max((since+pyramid.Delay(level))>>level, r.history.Count(level)-int64(5*r.half)) + int64(r.half) + 1
	if r.overlap == thirds {
		// Long frames lie on a fixed grid, so that a reading does not depend on when the note was named.
		r.hop = int(min(seconds*rate, 2*widestBody)) / thirds.frames
		r.centre += int64(r.hop) - 1 - (r.centre-1)%int64(r.hop)
	}
	r.longest = max(leastReadings, min(mostReadings, int(longestSeconds*rate)/r.hop))
	r.bank.alpha = 0
}

// interval returns the full-rate samples from one frame to the next.
func (r *regression) interval() float64 { return float64(r.hop << r.level) }

// ready reports whether there is a reading.
func (r *regression) ready() bool { return r.taken >= len(r.frames) }

// fits reports whether the frames still suit a note at alpha, and a window of so many seconds.
func (r *regression) fits(alpha, seconds float64) bool {
	const drift = 1.2 // the frames still overlap, and the window fits its buffer
	ratio := r.periods * 2 * math.Pi / alpha / float64(r.half<<r.level)
	return r.hop > 0 && ratio < drift && ratio > 1/drift && seconds <= resize*r.seconds && r.seconds <= resize*seconds
}

// advance takes the frames that are due. The bank is retuned if it is further than its slack from the tuning.
func (r *regression) advance(note *Note, skip uint32, t tuning) {
	alpha, stride := t.alpha, float64(int(1)<<r.level)
	var stretch *[Most]float64
	if r.overlap == thirds {
		stretch = &note.Plan.Stretch
	}
	for now := r.history.Count(r.level); r.centre+int64(r.half) <= now; r.centre += int64(r.hop) {
		if !r.bank.tuned(alpha, t.slack, stretch) {
			body := r.periods * 2 * math.Pi / alpha / stride
			r.bank.tune(r.level, alpha, body, body, stretch)
		}
		back := int(now-r.centre) + len(r.bank.window)/2
		if back < len(r.bank.window) {
			break
		}
		r.bank.isolate(&r.frames[r.turn], r.history.Last(r.level, back))
		r.taken = min(r.taken+1, mostReadings+2)
		pace := max(1/float64(r.taken), min(1, r.interval()/weightsMemory(note, r.rate)))
		r.weights.learn(r.frames[r.turn][:r.bank.count], skip, pace, note.Depth/r.bank.body)
		r.turn = (r.turn + 1) % 3
		if r.ready() {
			v := r.weights.measure(&r.frames[r.turn], &r.frames[(r.turn+1)%3], &r.frames[(r.turn+2)%3], r.hop, alpha*stride,
				stretch) / stride
			r.series.add(&r.weights, v*stride, r.interval()/r.rate)
			v = r.series.fundamental(&r.weights, v*stride) / stride
			r.head = (r.head + mostReadings - 1) % mostReadings
			r.ring[r.head], r.ring[r.head+mostReadings] = v, v
			r.jitter.add(v)
		}
	}
}

// noise returns the variance of a frame's phase, over the square of the hop.
// Until the readings' own scatter is known, the quick reading's σ is scaled to
// these frames: in white noise a variance falls as the cube of the span.
func (r *regression) noise(quick estimate.Estimate) float64 {
	if r.jitter.known() {
		return r.jitter.value() / r.overlap.thirdGain
	}
	ratio := quick.Span / (3 * r.interval())
	return quick.Sigma * quick.Sigma * ratio * ratio * ratio / 2
}

// alone returns the best of its own averages, for a note that is age samples old. floor is as Noise in [Plan].
// It chooses the span by the noise floor and not by the scatter, since a note that wanders should not be averaged for
// longer. σ still includes the scatter.
//
// A string is averaged over its own small wander, even in quiet. Only the later part of its life is used, because it
// starts sharp.
func (r *regression) alone(choice *estimate.Choice, quick estimate.Estimate, floor, age float64) estimate.Estimate {
	const (
		floorDoubt  = 1.5  // the floor is itself a rough estimate
		attackShare = 0.55 // of a string's life
	)
	all := r.noise(quick)
	white := all
	if floor > 0 {
		white = min(all, floorDoubt*floor*r.rate/float64(2*r.half<<r.level)/(r.interval()*r.interval()))
	}
	wander := r.series.trust * ownStray * quick.Alpha
	white = max(white, wander*wander)
	most := int(age*(1-attackShare*r.series.trust)/r.interval()) - r.overlap.frames - 1
	r.offer(choice, white, max(1, min(r.longest, most)))
	e := choice.Best
	if white < all {
		e.Sigma *= math.Sqrt(all / white)
	}
	return e
}

// offer gives choice the averages over ever more readings, up to most, until one disagrees.
func (r *regression) offer(choice *estimate.Choice, noise float64, most int) {
	// A sampled window's nulls are not perfect. What they let through turns the
	// phase by about this, too slowly to show as scatter.
	hop, leak := r.interval(), 1/float64(r.half*r.half*r.half)
	noise = r.overlap.sumGain * max(noise, (leastNoise+leak*leak)/(hop*hop))
	ends := float64((r.history.Count(r.level) - r.centre + int64(r.half+r.hop)) << r.level)
	readings := r.ring[r.head:][:min(r.taken-2, most)]
	var first, second, j float64 // Σ j·v and Σ j²·v, about the newest reading
	for done, n := 0, 1; done < len(readings); done, n = n, min(len(readings), n+1+n*2/3) {
		for _, v := range readings[done:n] {
			j++
			term := j * (v - readings[0])
			first, second = first+term, second+j*term
		}
		// The weights j(p − j) are those of a least-squares line through the phase.
		p := j + 1
		total := (p*p*p - p) / 6
		e := estimate.Estimate{
			Alpha: readings[0] + (p*first-second)/total,
			Sigma: math.Sqrt(noise*((p-1)*(p-2)*p/3+(p-1)*(p-1)/2)) / total,
			Span:  p*hop + ends,
		}
		if !choice.Offer(e) {
			return
		}
	}
}
