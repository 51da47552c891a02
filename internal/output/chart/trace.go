package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nift/nift/internal/dsp"
)

// runsOf returns the unbroken lines through the values of an envelope, as scale maps them.
func runsOf(e *dsp.Envelope, scale func(float64) float64) (runs []plotter.XYs) {
	var run plotter.XYs
	for i, c := range e.Columns {
		if c.Has {
			at, first, second := float64(i)*e.Width, scale(c.Low), scale(c.High)
			if len(run) > 0 && run[len(run)-1].Y > (first+second)/2 {
				first, second = second, first
			}
			run = append(run, plotter.XY{X: at, Y: first})
			if first != second {
				run = append(run, plotter.XY{X: at + e.Width/2, Y: second})
			}
		}
		if len(run) > 0 && (!c.Has || c.Broken || i == dsp.Columns-1) {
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
