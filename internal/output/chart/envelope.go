package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// columns are about two for each pixel across a picture. At least half are in use in a long run.
const columns = 2048

// A column is the values in a span of time.
type column struct {
	low, high float64
	has       bool
	broken    bool // the line does not go on from here
}

func (c column) join(o column) column {
	if c.has && o.has {
		return column{min(c.low, o.low), max(c.high, o.high), true, c.broken || o.broken}
	}
	if o.has {
		c, o = o, c
	}
	c.broken = c.broken || o.broken
	return c
}

// An envelope holds a run of any length in fixed memory, as the lowest and highest value in
// each column, so that a spike still shows. When time outgrows them, each two become one.
type envelope struct {
	width   float64 // seconds
	columns [columns]column
}

// index returns the column of a time. Times that are whole widths fall in the middles of columns.
func (e *envelope) index(at float64) int {
	const slack = 1e-6
	for at/e.width+slack >= columns {
		for i := range columns / 2 {
			e.columns[i] = e.columns[2*i].join(e.columns[2*i+1])
		}
		clear(e.columns[columns/2:])
		e.width *= 2
	}
	return max(0, int(at/e.width+slack))
}

// add takes a value at a time. NaN is a break.
func (e *envelope) add(at, v float64) {
	c := &e.columns[e.index(at)]
	*c = c.join(column{v, v, !math.IsNaN(v), math.IsNaN(v)})
}

// extent returns the range of the values, which is empty if there are none.
func (e *envelope) extent() (all column) {
	for _, c := range e.columns {
		all = all.join(c)
	}
	return all
}

// runs returns the unbroken lines through the values, as scale maps them.
func (e *envelope) runs(scale func(float64) float64) (runs []plotter.XYs) {
	var run plotter.XYs
	for i, c := range e.columns {
		if c.has {
			at, first, second := float64(i)*e.width, scale(c.low), scale(c.high)
			if len(run) > 0 && run[len(run)-1].Y > (first+second)/2 {
				first, second = second, first
			}
			run = append(run, plotter.XY{X: at, Y: first})
			if first != second {
				run = append(run, plotter.XY{X: at + e.width/2, Y: second})
			}
		}
		if len(run) > 0 && (!c.has || c.broken || i == columns-1) {
			runs, run = append(runs, run), nil
		}
	}
	return runs
}

// A trace draws runs, each long enough to see.
type trace struct {
	runs  []plotter.XYs
	style draw.LineStyle
}

func newTrace(runs []plotter.XYs, colour color.Color, width vg.Length) trace {
	return trace{runs, draw.LineStyle{Color: colour, Width: width}}
}

// Plot implements [plot.Plotter].
func (t trace) Plot(c draw.Canvas, p *plot.Plot) {
	const shortest = 1 // points
	// A PNG's rasteriser takes memory, and time by the square, for the corners of one stroke.
	const mostCorners = 48
	x, y := p.Transforms(&c)
	for _, run := range t.runs {
		line := make([]vg.Point, len(run))
		for i, xy := range run {
			line[i] = vg.Point{X: x(xy.X), Y: y(xy.Y)}
		}
		if first, last := line[0], line[len(line)-1]; last.X-first.X < shortest {
			line = slices.Concat([]vg.Point{{X: first.X - shortest, Y: first.Y}}, line,
				[]vg.Point{{X: last.X + shortest, Y: last.Y}})
		}
		for from := 0; from < len(line)-1; from += mostCorners {
			c.StrokeLines(t.style, c.ClipLinesXY(line[from:min(from+mostCorners+2, len(line))])...)
		}
	}
}

// Thumbnail implements [plot.Thumbnailer].
func (t trace) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(t.style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

func unchanged(v float64) float64 { return v }
