package counter

import (
	"math"
	"slices"
)

// A trail is the points of a tone since its frequency or phase last changed.
// It goes on where a segment ends at a click, at a change of level, or for no reason that could be found.
type trail struct {
	points []point // the latest ones, in order of time
	begin  float64
	// fresh counts the points since the trail began, or since the last event that was found in it.
	fresh int
}

// restart begins a new trail at a time.
func (t *trail) restart(at float64) { *t = trail{points: t.points[:0], begin: at} }

func (t *trail) add(points ...point) {
	for i := range points {
		t.points = appendPoint(t.points, &points[i])
	}
	t.fresh += len(points)
}

// cut drops the points at or after a time.
func (t *trail) cut(at float64) {
	n := firstAfter(t.points, at-1)
	t.points, t.fresh = t.points[:n], t.fresh-(len(t.points)-n)
}

// extent returns the lowest and highest frequency between two times.
func (t *trail) extent(from, to float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := max(1, firstAfter(t.points, from)); i < len(t.points) && t.points[i-1].t < to; i++ {
		freq := meanFreq(&t.points[i-1], &t.points[i])
		low, high = min(low, freq), max(high, freq)
	}
	return low, high
}

// appendPoint appends without allocating. If points is full, the older half goes.
func appendPoint(points []point, p *point) []point {
	if len(points) == cap(points) {
		points = slices.Delete(points, 0, len(points)/2)
	}
	return append(points, *p)
}

// meanFreq returns the mean frequency from one point to another.
func meanFreq(a, b *point) float64 { return b.phase.minus(a.phase) / (b.t - a.t) }
