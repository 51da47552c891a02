package notes

import (
	"cmp"
	"math"
	"slices"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/notes/attack"
	"github.com/nift/nift/internal/music/vibrato"
)

const (
	// mostPoints hold 20 s of hops. A longer note keeps every other one, and so on.
	mostPoints = 4096
	// A reading has its full weight from fullWeightTime seconds after the attack.
	fullWeightTime = 0.1
	// A vibrato must be heard for vibratoTime seconds.
	vibratoTime = 0.15
)

// A Point is a pitch at a time.
type Point struct {
	At, Hz float64
	// These are in cents above 1 Hz. The centre is that of the vibrato, if there is one.
	pitch, centre float64
}

// A contour gathers the pitch of one note, in fixed memory.
type contour struct {
	points, scratch []Point
	moments, stride int
	start           float64 // the time of the attack
	last            attack.Moment

	vibrato vibrato.Meter
	swung   vibrato.Swing // each times the seconds that it held
	swings  float64       // those seconds
}

func newContour() contour {
	return contour{points: make([]Point, 0, mostPoints), scratch: make([]Point, mostPoints)}
}

func (c *contour) reset(start float64) {
	*c = contour{points: c.points[:0], scratch: c.scratch, stride: 1, start: start}
}

func (c *contour) add(m *attack.Moment) {
	step, centre := m.At-c.last.At, m.Pitch
	c.vibrato.Add(m.Pitch, step)
	if c.vibrato.Rate > 0 {
		centre = c.vibrato.Centre
		c.swings += step
		c.swung.Rate += step * c.vibrato.Rate
		c.swung.Width += step * c.vibrato.Width
	}
	if len(c.points) == mostPoints {
		for i := range mostPoints / 2 {
			c.points[i] = c.points[2*i]
		}
		c.points, c.stride = c.points[:mostPoints/2], 2*c.stride
	}
	if c.moments%c.stride == 0 {
		c.points = append(c.points, Point{m.At, dsp.Ratio(m.Pitch), m.Pitch, centre})
	}
	c.moments++
	c.last = *m
}

// sorted returns the points in order of some value. They are valid until the next call.
func (c *contour) sorted(by func(Point) float64) []Point {
	points := c.scratch[:copy(c.scratch, c.points)]
	slices.SortFunc(points, func(a, b Point) int { return cmp.Compare(by(a), by(b)) })
	return points
}

// median returns the note's usual pitch so far. Its first readings count for less, because the tracker may
// still show the note before, or may take the attack for another note.
func (c *contour) median() float64 {
	weight := func(p Point) float64 { return min(p.At-c.start, fullWeightTime) }
	left := 0.0
	for _, p := range c.points {
		left += weight(p) / 2
	}
	sorted := c.sorted(func(p Point) float64 { return p.centre })
	for _, p := range sorted {
		left -= weight(p)
		if left <= 0 {
			return p.centre
		}
	}
	return sorted[0].centre
}

// dropStrays removes the stretches of pitch that are cut off by jumps, and never come near the median.
// They are what the tracker first made of the attack, or the note before.
func (c *contour) dropStrays() {
	median, kept := c.median(), c.points[:0]
	for rest := c.points; len(rest) > 0; {
		n := 1
		for n < len(rest) && math.Abs(rest[n].pitch-rest[n-1].pitch) < attack.JumpCents*float64(c.stride) {
			n++
		}
		if slices.ContainsFunc(rest[:n], func(p Point) bool { return isNear(p.centre, median) }) {
			kept = append(kept, rest[:n]...)
		}
		rest = rest[n:]
	}
	c.points = kept
}

// describe fills in all that the pitch says of a note. There must be a point.
func (c *contour) describe(n *Note) {
	c.dropStrays()
	n.Hz, n.Path = dsp.Ratio(c.median()), c.points
	sorted := c.sorted(func(p Point) float64 { return p.pitch })
	tail := len(sorted) * 16 / 100
	n.Spread = (sorted[len(sorted)-1-tail].pitch - sorted[tail].pitch) / 2
	if c.swings >= vibratoTime {
		n.Vibrato = vibrato.Swing{Rate: c.swung.Rate / c.swings, Width: c.swung.Width / c.swings}
	}
}

// isNear says whether two pitches may be one note's.
func isNear(a, b float64) bool { return math.Abs(a-b) < attack.JumpCents }
