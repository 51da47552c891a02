package chart

import (
	"image/color"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nift/nift/internal/dsp"
)

const (
	// The close view runs from closeBefore the first arrival to closeAfter it, in seconds. It shows single frames.
	closeBefore, closeAfter = 0.001, 0.004
	// wideAfter is the least time that the wide view shows after the first arrival, in seconds.
	// It takes in a room's early reflections.
	wideAfter = 0.1
	// wideRangeDB is how far under the strongest arrival the wide view goes, which is into the noise.
	wideRangeDB = 60
)

// Impulse is the chart of an impulse response: its envelope in dB, over a close view of the first arrival.
type Impulse struct {
	// Samples has the response as its real part, and the envelope as its magnitude.
	Samples []complex128
	Rate    float64
	// Start is the time of the first sample. It and the arrivals are in seconds after the sound was played.
	Start, First float64
	Later        []float64
	// Threshold is the height that an arrival needs to count.
	Threshold float64
}

func (m *Impulse) draw(c draw.Canvas) { drawColumn(c, panel{m.wide(), 3}, panel{m.close(), 2}) }

// between returns the samples from one time to another, and the time of the first in ms.
func (m *Impulse) between(from, to float64) (samples []complex128, ms float64) {
	index := func(at float64) int { return max(0, min(int(math.Round((at-m.Start)*m.Rate)), len(m.Samples)-1)) }
	return m.Samples[index(from) : index(to)+1], 1000 * (m.Start + float64(index(from))/m.Rate)
}

func heightDB(height float64) float64 { return dsp.Decibels(height * height) }

func (m *Impulse) wide() *plot.Plot {
	const columns, headroomDB = 1500, 12 // about a column a pixel, and room for the legend
	after := max(wideAfter, 1.2*(slices.Max(append([]float64{m.First}, m.Later...))-m.First))
	samples, start := m.between(m.First-after/5, m.First+after)
	step := len(samples)/columns + 1
	var line plotter.XYs
	var top float64
	for i := 0; i < len(samples); i += step {
		height := highest(samples[i:min(i+step, len(samples))])
		line = append(line, plotter.XY{X: start + 1000*(float64(i)+float64(step-1)/2)/m.Rate, Y: heightDB(height)})
		top = max(top, height)
	}
	p := newPlot("", "envelope, dB")
	p.X.Min, p.X.Max = start, line[len(line)-1].X
	p.Y.Min, p.Y.Max = heightDB(top)-wideRangeDB, heightDB(top)+headroomDB
	for i := range line {
		line[i].Y = max(line[i].Y, p.Y.Min)
	}
	level := heightDB(m.Threshold)
	threshold := newTrace([]plotter.XYs{{{X: p.X.Min, Y: level}, {X: p.X.Max, Y: level}}}, color.Black, 0.5)
	threshold.style.Dashes = []vg.Length{5, 3}
	p.Add(newTrace([]plotter.XYs{line}, blue, 0.7), threshold)
	m.mark(p, "first arrival", red, m.First)
	m.mark(p, "later arrivals", orange, m.Later...)
	p.Legend.Add("least level that counts", threshold)
	return p
}

func highest(samples []complex128) (height float64) {
	for _, z := range samples {
		height = max(height, cmplx.Abs(z))
	}
	return height
}

// mark puts a dot on the envelope at each time.
func (m *Impulse) mark(p *plot.Plot, name string, colour color.Color, times ...float64) {
	dots := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: colour, Radius: 3, Shape: draw.CircleGlyph{}}}
	for _, at := range times {
		samples, _ := m.between(at, at)
		dots.XYs = append(dots.XYs, plotter.XY{X: 1000 * at, Y: heightDB(highest(samples))})
	}
	if len(times) > 0 {
		p.Add(dots)
		p.Legend.Add(name, dots)
	}
}

func (m *Impulse) close() *plot.Plot {
	samples, start := m.between(m.First-closeBefore, m.First+closeAfter)
	var line plotter.XYs
	for i, z := range samples {
		line = append(line, plotter.XY{X: start + 1000*float64(i)/m.Rate, Y: real(z)})
	}
	p, top := newPlot("time after it was played, ms", "response"), 1.1*highest(samples)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = start, line[len(line)-1].X, -top, top
	first := plotter.XYs{{X: 1000 * m.First, Y: -top}, {X: 1000 * m.First, Y: top}}
	p.Add(newTrace([]plotter.XYs{first}, red, 0.5), newTrace([]plotter.XYs{line}, blue, 1))
	return p
}
