package estimator

import (
	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/pure"
	"github.com/nift/nift/estimator/internal/pyramid"
)

// auto is the engine of [MethodAuto].
type auto struct {
	history *pyramid.Pyramid
	ladder  pure.Ladder
}

// updateStride returns the most samples between updates.
func updateStride(c Config) int {
	const seconds, samples = 0.006, 8
	return int(max(c.Rate*seconds, samples))
}

func newAuto(c Config) *auto {
	var keep []int
	for period := c.Rate / c.MinHz; len(keep) == 0 || period > 30; period /= 2 {
		keep = append(keep, int(c.Rate*0.06)>>len(keep))
	}
	history := pyramid.New(keep)
	return &auto{history, pure.Ladder{History: history, Longest: int(1.5 * c.Rate / c.MinHz), Ample: int(c.Rate * 0.01)}}
}

func (a *auto) reset() {}

func (a *auto) update(float64) (estimate.Estimate, Formula) {
	r := a.ladder.Measure(0)
	if r.Formula == pure.Zero {
		return r.Estimate, FormulaZero
	}
	return r.Estimate, FormulaPeak
}
