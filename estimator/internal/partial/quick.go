package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/internal/dsp"
)

// Half a window lasts at least attackSeconds during the attack. It then shortens to quickSeconds, to keep up with
// vibrato.
const attackSeconds, quickSeconds = 0.004, 0.0015

// quick measures the newest three periods, or two while the note is new. If a window is asked for, it uses one and a
// half of those.
// The outer frames are whole periods apart. What leaks in from other partials is then the same in both, and cancels.
func (f *Follower) quick(note *Note, t tuning, pace, window float64) estimate.Estimate {
	const (
		leastGap, leastTaper = 0.8, 0.05 // periods
		// The taper grows slowly, since the note may have begun later than it seemed to.
		taperShare   = 0.25
		noiseInPhase = 2    // times the depth over the body
		leastDepth   = 1e-4 // the finder cannot tell less
	)
	level, alpha := t.level, t.alpha
	stride := float64(int(1) << level)
	cycle, known, rate := 2*math.Pi/alpha/stride, float64(f.history.Count(0)-note.Since)/stride, f.rate/stride
	seconds := quickSeconds
	if !f.jitter.known() {
		seconds = attackSeconds
	}
	wanted := max(seconds*rate, leastHop, min(window/2*rate, widestBody)-cycle/2)
	body := cycle * max(1, min(math.Ceil(wanted/cycle), math.Floor(known/cycle/3)))
	gap := min(body, known-body-leastTaper*cycle)
	if gap < leastGap*cycle {
		return estimate.Estimate{}
	}
	taper := (known - 2*body) * taperShare
	var stretch *[Most]float64
	if window > 0 { // only a full taper keeps other sounds out
		taper, stretch = known-2*body, &note.Plan.Stretch
	}
	taper = max(leastTaper*cycle, min(body, taper))
	b := &f.bank
	if b.level != level || !b.tuned(alpha, t.slack, stretch) || taper < body || b.taper < b.body ||
		math.Abs(b.body-body) > cycle/2 {
		b.tune(level, alpha, body, taper, stretch)
	}
	m := max(1, int(gap/2+0.5))
	x := f.history.Last(level, len(b.window)+2*m)
	count := Most
	// high partials that were weak in the attack stay so
	if skip := note.Plan.Quick.Skip; f.jitter.known() && skip == f.skip {
		count = f.weights.count
	}
	if f.skip != note.Plan.Quick.Skip { // other partials have another power
		f.skip, f.power = note.Plan.Quick.Skip, 0
	}
	var z [3]frame
	isolated := b.isolate3(&z, x, m, count)
	f.weights.learn(z[2][:isolated], note.Plan.Quick.Skip, pace, note.Depth/body)
	f.regression.series.discount(&f.weights)
	return estimate.Estimate{
		Alpha: f.weights.measure(&z[0], &z[1], &z[2], m, alpha*stride, stretch) / stride,
		// This σ serves until the readings' own scatter is known.
		Sigma: math.Sqrt(noiseInPhase*(note.Depth+leastDepth)/body/2) / (float64(m) * stride),
		Span:  float64(len(x)) * stride,
	}
}

// scatter returns the σ of a quick reading, from those before it.
func (f *Follower) scatter(quick estimate.Estimate) float64 {
	const (
		thirdGain = 20 // of the third difference of independent readings
		// Aliases move so short a reading by about this, too slowly to show as scatter.
		leak = 0.15 * dsp.Cent
		// Past this, scatter that the noise cannot explain is the pitch itself
		// moving, as in speech, and must not be averaged away.
		restless = 6 * dsp.Cent
	)
	explained := max(quick.Sigma/f.weights.leverage(), restless*quick.Alpha)
	return max(min(math.Sqrt(f.jitter.value()/thirdGain), explained), leak*quick.Alpha)
}
