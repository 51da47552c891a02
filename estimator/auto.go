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

	note   period.Note
	purity purity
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
	a.note, a.purity = period.Note{}, purity{}
}

func (a *auto) update(power float64) (estimate.Estimate, Formula) {
	now := a.history.Count(0)
	direct := a.direct(now, power)
	cycle := 2 * math.Pi / direct.Alpha
	if !within(cycle, a.search.Shortest, a.search.Longest) {
		direct = pure.Result{}
	}
	trusted := a.purity.trusts(now, direct, a.ladder) || direct.Cycles() >= wholeCycle && !a.follower.Steady()
	if trusted {
		a.note = a.keeper.Impose(now, cycle, direct.Span)
	} else {
		a.note = a.keeper.Update(now, power)
	}

	var followed estimate.Estimate
	if !a.note.Found() {
		a.follower.Reset()
	} else if e := a.follower.Measure(a.note); a.note.Clear {
		followed = e
	}
	switch {
	case !a.prefers(direct.Estimate, trusted, followed):
		return followed, FormulaSigned
	case direct.Formula == pure.Zero:
		return direct.Estimate, FormulaZero
	default:
		return direct.Estimate, FormulaPeak
	}
}

// direct climbs the ladder, unless one rung will do or it is sure to be in vain.
func (a *auto) direct(now int64, power float64) pure.Result {
	const richShare = 1e-3 // of the power in overtones
	if a.purity.presumed(now) && a.follower.Steady() {
		if r := a.ladder.Confirm(a.follower.Last()); r.Valid() {
			return r
		}
	}
	switch {
	case a.purity.presumed(now), !a.note.Found():
		return a.ladder.Measure(0, power)
	case a.follower.Overtones() > richShare:
		return pure.Result{}
	case a.follower.Lag() > 0:
		return a.ladder.Measure(0, power)
	default:
		return a.ladder.Measure(wholeCycle, power)
	}
}

// prefers reports whether the ladder's reading should be shown, and not the follower's.
func (a *auto) prefers(direct estimate.Estimate, trusted bool, followed estimate.Estimate) bool {
	// The ladder's σ assumes white noise. Hum, and spurs such as a resampler
	// leaves, move it further, and should not unseat a steady reading.
	const spurs = 12 * estimate.Cent
	if !direct.Valid() || !followed.Valid() {
		return trusted
	}
	apart, noise := math.Abs(followed.Alpha-direct.Alpha), estimate.Reach*direct.Sigma+followed.Sigma
	switch {
	case !trusted: // still, in a sweep it is the more recent
		return apart < a.follower.Lag()
	case a.follower.Steady():
		return apart > noise+spurs*direct.Alpha
	default:
		return apart > noise || direct.Sigma < followed.Sigma
	}
}
