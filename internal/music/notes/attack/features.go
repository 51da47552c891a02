package attack

import (
	"math"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/kernel"
)

// The features are scaled to lie mostly between -2 and 2. Any change here needs new weights: run scripts/train attack.

// A moment can be described once so many hops have followed it: soon, for a live note, or with hindsight, for a row.
const (
	Soon      = 12
	Hindsight = 36
)

// The sound around a moment is described in cells, which are wider the further they are from it.
// cellEdges are in hops after the moment.
var cellEdges = [...]int{-48, -30, -18, -10, -6, -3, -1, 1, 3, 5, 8, Soon, 17, 25, Hindsight}

const (
	perCell = cueCount + 5
	// Inputs is the number of features.
	Inputs = (len(cellEdges)-1)*perCell + 17
)

// A context is what the cells around a moment are compared with.
type context struct {
	before, after float64 // the pitch, or 0
	level         float32
}

// Describe returns the features of the moment that is so many hops back: [Soon] or [Hindsight].
// They are valid until the next call.
func (e *Ear) Describe(back int) []float32 {
	const namedHops, heldHops = 9, 24 // the tracker has mostly named a new note by the first, and it lasts to the second
	now := e.Back(back)
	c := context{
		before: e.Back(back + 1).past.pitch,
		after:  e.medianPitch(back-namedHops, max(0, back-heldHops)),
		level:  now.cues[loudness],
	}
	for n := range back + 10 {
		c.level = max(c.level, e.Back(n).cues[loudness])
	}
	row := e.row[:0]
	for i, edge := range cellEdges[1:] {
		if edge <= back {
			row = e.describeCell(row, back-cellEdges[i]-1, back-edge, c)
		} else {
			row = row[:len(row)+perCell]
			clear(row[len(row)-perCell:])
		}
	}
	row = describePast(row, e.Back(back+2), c)
	row = append(row, float32(back-Soon)/(Hindsight-Soon))
	kernel.Clamp(row, -3.9, 3.9)
	return row
}

// describeCell appends the means over the moments from one number of hops back to a smaller one.
func (e *Ear) describeCell(row []float32, from, to int, c context) []float32 {
	var mean cues
	var pitched, sum float64
	count := from - to + 1
	for n := from; n >= to; n-- {
		m := e.Back(n)
		for i, v := range &m.cues {
			mean[i] += v / float32(count)
		}
		if m.Pitch != 0 {
			pitched++
			sum += m.Pitch
		}
	}
	for _, db := range mean[:novelty] {
		row = append(row, compress(db, 0.3)-1)
	}
	pitch, middle := sum/max(1, pitched), (from+to)/2
	return append(row,
		compress(mean[novelty], 0.01)-0.5, mean[contrast]/3-2, compress(mean[bend], 0.05)-1,
		mean[bass]/10+0.5, mean[treble]/15+1.5, 1-compress(c.level-mean[loudness], 3)*1.5,
		float32(2*pitched)/float32(count)-1, interval(pitch, c.before), abs(interval(pitch, c.after)),
		e.repeats(middle, c.before)-0.5, e.repeats(middle, c.after)-0.5)
}

// describePast appends how the sound after a moment compares with all that came before.
func describePast(row []float32, m *Moment, c context) []float32 {
	p := &m.past
	harmonic := float32(0)
	if ratio := dsp.Ratio(math.Abs(c.after - c.before)); c.after != 0 && c.before != 0 && ratio > 1.5 {
		harmonic = float32(max(0, 1-math.Abs(ratio/math.Round(ratio)-1)/0.03))
	}
	return append(row,
		interval(c.after, c.before), abs(interval(c.after, c.before)), abs(interval(c.after, p.centre)), 2*harmonic,
		float32(min(c.after, 1)), float32(min(c.after, 1)*(c.after/dsp.CentsPerOctave-8)/2),
		compress(float32(m.At-p.pitchedAt), 0.02)/2, compress(float32(m.At-p.attackAt), 0.05)-1, compress(p.wander, 0.5),
		(c.level-p.loudest)/12, (c.level-p.pitchedDB)/12, min(c.level-p.floor, 50)/20-1,
		compress(p.usual[riseMiddle], 0.3), compress(p.usual[riseHigh], 0.3), compress(p.usual[fall], 0.3),
		compress(p.usual[bend], 0.05))
}

// compress returns about x/knee for a small x, and grows as a logarithm for a great one. x is not negative.
func compress(x, knee float32) float32 { return kernel.Decibel(1+max(0, x)/knee) / 6 }

// interval returns how far one pitch is above another, compressed. It is 0 if either is missing.
func interval(a, b float64) float32 {
	if a == 0 || b == 0 {
		return 0
	}
	return float32(math.Copysign(float64(compress(float32(math.Abs(a-b)), 20)), a-b))
}

func abs(x float32) float32 { return max(x, -x) }
