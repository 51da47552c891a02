package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/kernel"
	"github.com/nift/nift/estimator/internal/period"
)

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
