package estimator

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/note"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/estimator/internal/pure"
	"github.com/nift/nift/estimator/internal/pyramid"
	"github.com/nift/nift/estimator/internal/spectrum"
)

// auto is the engine of [MethodAuto]. The selector picks the note and the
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
	bounds := spectrum.Bounds{Rate: c.Rate, MinHz: c.MinHz, MaxHz: c.MaxHz}
	keep := make([]int, note.Levels(bounds))
	for l := range keep {
		keep[l] = max(partial.Lookback(c.Rate, updateStride(c), l), note.Lookback(c.Rate, l), 2*levelSpan(c.Rate)>>l)
	}
	history := pyramid.New(keep)
	follower := partial.NewFollower(history, c.Rate)
	return &auto{history, note.New(history, bounds), follower, newQuickPath(c, history, follower)}
}

func (a *auto) reset() {
	a.selector.Reset()
	a.hush()
}

func (a *auto) hush() {
	a.selector.Drop()
	a.follower.Reset()
	a.quick.gate = pure.Gate{}
}

func (a *auto) update(power float64) (estimate.Estimate, Formula) {
	n, audible := a.selector.Note(), true
	if a.quick.climb(n, power) {
		a.selector.Impose(a.quick.cycle(), a.quick.result.Span, power)
	} else {
		audible = a.selector.Update(power)
	}
	var followed estimate.Estimate
	if !n.Found() {
		a.follower.Reset()
	} else if e := a.follower.Measure(n); audible {
		followed = e
	}
	if a.follower.Steady() {
		a.selector.Steer(2 * math.Pi / a.follower.Last())
	}
	return a.quick.choose(followed)
}
