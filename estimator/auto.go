package estimator

import (
	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/note"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/estimator/internal/pure"
	"github.com/nift/nift/internal/dsp/pyramid"
)

// auto is the engine of [MethodAuto]. The selector chooses the note and the
// follower measures it, ever more precisely as it lasts. Beside them, the quick
// path reads a lone sinusoid at once.
type auto struct {
	history  *pyramid.Pyramid
	selector *note.Selector
	follower *partial.Follower
	quick    quickPath
}

// updateStride returns the most samples between updates. 6 ms is short enough
// to follow a glide, and adds no update to hops of 256 at the usual rates.
func updateStride(c Config) int {
	const seconds, samples = 0.006, 8
	return int(max(c.Rate*seconds, samples))
}

func newAuto(c Config) *auto {
	bounds := note.Bounds{Rate: c.Rate, MinHz: c.MinHz, MaxHz: c.MaxHz}
	keep := note.Lookback(bounds)
	for l := range keep {
		keep[l] = max(partial.Lookback(c.Rate, updateStride(c), l), keep[l], 2*levelSpan(c.Rate)>>l)
	}
	history := pyramid.New(keep)
	follower := partial.NewFollower(history, c.Rate)
	return &auto{history, note.New(history, bounds), follower, newQuickPath(c, history, follower)}
}

func (a *auto) reset() {
	a.selector.Drop()
	a.follower.Reset()
	a.quick.gate = pure.Gate{}
}

func (a *auto) update(power float64) result {
	n := a.selector.Note()
	var sinusoid period.Repeat
	if a.quick.measure(n, power) {
		sinusoid.Period, sinusoid.Span = a.quick.cycle(), a.quick.result.Span
	}
	a.selector.Update(power, sinusoid, a.follower.Status())
	var followed estimate.Estimate
	if n.Found() {
		followed = a.follower.Measure(n)
	} else {
		a.follower.Reset()
	}
	e, formula := a.quick.choose(followed)
	return result{e, formula, a.selector.Confidence()}
}
