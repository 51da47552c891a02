package counter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

// This file finds the steps and jumps that a join has not: those too small to end a segment, and those that ended one
// but could not be told from a sweep in the few points beside them.
//
// It draws a line through each of two blocks of points, and asks whether the block between them changes abruptly from
// one line to the other.

// A scale is a size of block, and how far three such blocks must bend to be searched, in standard deviations.
type scale struct {
	points    int
	leastBend float64
}

// The short block, usually of 80 ms, finds changes that are close together. It leaves the slight ones to the long
// block, which measures them better. That one searches any bend that could be an event.
var scales = [...]scale{{16, 100}, {64, 2}}

const (
	// Each scale is tried triesPerBlock times in a block, so a change is near the middle for at least one try.
	triesPerBlock = 4
	// scatterSlack is how much more than the noise's variance the points of a block may scatter by chance.
	scatterSlack = 1.6
	// Points may also miss the lines by roundness of the phase that a step adds in one block.
	// A steady drift misses them by 9% of that.
	roundness = 0.01
)

// watch looks for a change among the newest points, whose phases have the variance noise.
func (t *trail) watch(noise float64, events *eventLog) {
	for _, s := range scales {
		if t.fresh < 3*s.points || t.fresh%(s.points/triesPerBlock) != 0 {
			continue
		}
		points := t.points[len(t.points)-3*s.points:]
		if bendOf(points) < s.leastBend*math.Sqrt(noise) {
			continue
		}
		if since, found := findChange(points, noise, events); found {
			t.fresh = since
		}
	}
}

// bendOf returns how far the ends of the middle block lie from the line through the first and last points, in cycles.
func bendOf(points []point) (bend float64) {
	first, last := &points[0], &points[len(points)-1]
	line := phaseModel{first.t, first.phase, meanFreq(first, last), 0}
	for _, i := range [...]int{len(points) / 3, 2 * len(points) / 3} {
		bend = max(bend, math.Abs(points[i].phase.minus(line.at(points[i].t).phase)))
	}
	return bend
}

// findChange adds the events in the middle one of three blocks. It returns how many points are clear of them.
func findChange(points []point, noise float64, events *eventLog) (since int, found bool) {
	block := len(points) / 3
	early, middle, late := points[:block], points[block:2*block], points[2*block:]
	before, after := fitTrend(early, noise, math.Inf(1)), fitTrend(late, noise, math.Inf(1))
	split, least := bestSplit(middle, &before, &after)
	if margin := block / triesPerBlock; split < margin || split > block-margin {
		return 0, false
	}
	// A tone that drifts or wanders fits no two lines well.
	scatter := max(before.scatter(early), least/scatterSlack, after.scatter(late)) / float64(block)
	length := late[0].t - middle[0].t
	if scatter > scatterSlack*noise+dsp.Square(roundness*(after.freq-before.freq)*length) {
		return 0, false
	}
	at := (middle[split-1].t + middle[split].t) / 2
	if meet := crossing(&before, &after, at); math.Abs(meet-at) < length/triesPerBlock {
		at = meet
	}
	noise = max(noise, scatter)
	before, after = fitTrend(early, noise, math.Inf(1)), fitTrend(late, noise, math.Inf(1))
	const straddling = 2 // points whose windows hold the change
	return 2*block - split - straddling, events.compare(&before, &after, changepoint{math.Round(at), math.Round(at)})
}

// bestSplit returns how many of points to give to before, and the rest to after, so that they scatter least.
func bestSplit(points []point, before, after *trend) (split int, scatter float64) {
	scatter = after.scatter(points)
	for i, cost := 0, scatter; i < len(points); i++ {
		cost += dsp.Square(before.miss(&points[i])) - dsp.Square(after.miss(&points[i]))
		if cost < scatter {
			split, scatter = i+1, cost
		}
	}
	return split, scatter
}
