package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nift/nift/estimator/internal/scene"
	"github.com/nift/nift/internal/dsp/network"
)

// An outcome is a note that was shown: the log of the odds that the committee gave it, and whether it was right.
type outcome struct {
	logOdds float64
	right   bool
}

// calibrate fits the committee's confidence to how often it is right in so many new scenes.
func calibrate(c *network.Committee, bank scene.Bank, count int, random *rand.Rand) {
	randoms, each := split(random, count), make([][]outcome, count)
	inParallel(count, func(i int) { each[i] = outcomes(scene.Draw(randoms[i], bank), c) })
	slope, offset := fitLogistic(slices.Concat(each...))
	c.Slope, c.Offset = float32(slope), float32(offset)
}

// outcomes returns the notes that the model shows in a scene, at even intervals.
func outcomes(s scene.Scene, c *network.Committee) (shown []outcome) {
	const block = 80 // samples: 5 ms
	source, l := newListener(s, c)
	for samples := range slices.Chunk(s.Sound, block) {
		source.Write(samples)
		l.Update(false)
		if l.Choice.Hz > 0 {
			right := s.At(int(source.Count(0))).Cents(l.Choice.Hz) < rightCents
			shown = append(shown, outcome{network.LogOdds(l.Choice.Total), right})
		}
	}
	return shown
}

// fitLogistic fits the log of the odds of being right as a line in the committee's own, by Newton's method.
func fitLogistic(outcomes []outcome) (slope, offset float64) {
	const steps, damping = 12, 1e-3 // the damping keeps the fit finite where every outcome is the same
	for range steps {
		var bySlope, byOffset, x float64 // the gradient of the likelihood; then the Hessian is xx, x and one
		xx, one := damping, damping
		for _, o := range outcomes {
			p := 1 / (1 + math.Exp(-slope*o.logOdds-offset))
			miss, curvature := -p, p*(1-p)
			if o.right {
				miss++
			}
			bySlope += miss * o.logOdds
			byOffset += miss
			xx += curvature * o.logOdds * o.logOdds
			x += curvature * o.logOdds
			one += curvature
		}
		determinant := xx*one - x*x
		slope += (one*bySlope - x*byOffset) / determinant
		offset += (xx*byOffset - x*bySlope) / determinant
	}
	return slope, offset
}
