package counter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

// changeBlock is the number of points in each of the three blocks that a changeDetector
// compares: about a third of a second.
const changeBlock = 64

// A changeDetector finds the steps and jumps that are too small against the noise to
// surprise a predictor. It draws a line through each of two blocks of points,
// and asks whether the block between them changes from one line to the other.
type changeDetector struct {
	fresh int // points since the segment began, or since its last event
}

func (c *changeDetector) watch(s *segment, events *eventLog) {
	const every = changeBlock / 4
	c.fresh++
	if c.fresh < 3*changeBlock || c.fresh%every != 0 || len(s.points) < 3*changeBlock {
		return
	}
	points := s.points[len(s.points)-3*changeBlock:]
	early, middle, late := points[:changeBlock], points[changeBlock:2*changeBlock], points[2*changeBlock:]
	noise := s.variance()
	before, after := fitTrend(early, noise, math.Inf(1)), fitTrend(late, noise, math.Inf(1))

	split, least := 0, after.scatter(middle)
	for i, cost := 0, least; i < len(middle); i++ {
		cost += dsp.Square(before.miss(&middle[i])) - dsp.Square(after.miss(&middle[i]))
		if cost < least {
			split, least = i+1, cost
		}
	}
	// A tone that drifts or wanders fits no two lines as well as noise allows.
	const slack = 1.6
	if split < every || split > changeBlock-every ||
		max(before.scatter(early), least/slack, after.scatter(late)) > slack*changeBlock*noise {
		return
	}
	t := (middle[split-1].t + middle[split].t) / 2
	if meet := crossing(&before, &after, t); math.Abs(meet-t) < every*middle[0].width/2 {
		t = meet
	}
	count := events.total()
	events.compare(&before, &after, changepoint{math.Round(t), math.Round(t)}, true)
	if events.total() > count {
		c.fresh = len(points) - changeBlock - split - 2
	}
}
