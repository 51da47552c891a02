package estimator

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/estimator/internal/pure"
	"github.com/nift/nift/estimator/internal/pyramid"
)

// auto is the engine of [MethodAuto]. It chooses between two paths: the ladder,
// which reads a sinusoid at once, and the keeper and follower, which read any
// note and grow precise as it lasts.
type auto struct {
	history  *pyramid.Pyramid
	ladder   pure.Ladder
	keeper   *period.Keeper
	follower *partial.Follower
	search   period.Range

	note      period.Note
	pureUntil int64 // the sample count up to which the sound is presumed a sinusoid
}

// ampleSeconds is the span by which the follower has caught up with the ladder.
const ampleSeconds = 0.01

// updateStride returns the most samples between updates. 6 ms is short enough
// to follow a glide, and adds no update to hops of 256 at the usual rates.
func updateStride(c Config) int {
	const seconds, samples = 0.006, 8
	return int(max(c.Rate*seconds, samples))
}

func newAuto(c Config) *auto {
	const (
		room         = 1.03 // a period is found only roughly, even at the end of the range
		ladderCycles = 1.5  // of the lowest tone: enough to show DC
		ladderLeast  = 64   // samples, however high the range
	)
	a := &auto{search: period.Range{Rate: c.Rate, Shortest: c.Rate / c.MaxHz / room, Longest: c.Rate / c.MinHz * room}}
	keep := make([]int, period.Level(a.search.Longest)+1)
	for l := range keep {
		keep[l] = max(partial.Lookback(c.Rate, updateStride(c), l), 2*levelSpan(c.Rate)>>l)
	}
	a.history = pyramid.New(keep)
	ample := int(c.Rate * ampleSeconds)
	a.ladder = pure.Ladder{History: a.history, Longest: max(int(ladderCycles*a.search.Longest), ample, ladderLeast), Ample: ample}
	a.keeper = period.NewKeeper(a.history, a.search)
	a.follower = partial.NewFollower(a.history, c.Rate)
	return a
}

func (a *auto) reset() {
	a.keeper.Reset()
	a.hush()
}

func (a *auto) hush() {
	a.keeper.Drop()
	a.follower.Reset()
	a.note, a.pureUntil = period.Note{}, 0
}

func (a *auto) update(power float64) (estimate.Estimate, Formula) {
	direct := a.direct()
	a.name(direct, power)
	if !a.note.Found() {
		a.follower.Reset()
	} else if followed := a.follower.Measure(a.note); a.note.Clear && a.prefers(followed, direct.Estimate) {
		return followed, FormulaSigned
	}
	if direct.Formula == pure.Zero {
		return direct.Estimate, FormulaZero
	}
	return direct.Estimate, FormulaPeak
}

// direct climbs the ladder, as far as it can be trusted with this sound. Part of
// a cycle of a distorted tone can pass for a sinusoid of another frequency.
func (a *auto) direct() pure.Result {
	const (
		richShare  = 1e-3 // of the power in overtones: the ladder has no hope
		wholeCycle = 0.9
	)
	switch presumed := !a.note.Found() || a.history.Count(0) < a.pureUntil; {
	case !presumed && a.follower.Overtones() > richShare:
		return pure.Result{}
	case !presumed && a.follower.Steady():
		return a.ladder.Measure(wholeCycle)
	default:
		return a.ladder.Measure(0)
	}
}

// name settles the note: by the ladder's reading if there is one, else by the keeper.
func (a *auto) name(direct pure.Result, power float64) {
	const presumedCycles = 3 // for the ladder to prove itself again after a step
	now, cycle := a.history.Count(0), 2*math.Pi/direct.Alpha
	if !direct.Valid() || cycle > a.search.Longest {
		a.note = a.keeper.Update(now, power)
		return
	}
	before := a.note
	a.note = a.keeper.Impose(now, cycle, direct.Span)
	if direct.PureCycles >= 1 || !before.Found() || a.note.Since != before.Since {
		a.pureUntil = now + int64(presumedCycles*cycle+ampleSeconds*a.search.Rate)
	}
}

// prefers reports whether the follower's reading should be shown, and not the ladder's.
func (a *auto) prefers(followed, direct estimate.Estimate) bool {
	// The ladder's σ assumes white noise. Spurs and glitches, such as a
	// resampler leaves, move it further, and should not unseat a steady reading.
	const spurs = 3 * estimate.Cent
	if !followed.Valid() || !direct.Valid() {
		return followed.Valid()
	}
	allowed := estimate.Reach*direct.Sigma + followed.Sigma
	if a.follower.Steady() {
		allowed += spurs * direct.Alpha
	} else if followed.Sigma >= direct.Sigma {
		return false
	}
	return math.Abs(followed.Alpha-direct.Alpha) < allowed
}
