package chart

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/dsp"
)

// Counter is the chart of a counter's run: frequency against time with its limits
// and events, the histogram, and the Allan deviation. Adding to it allocates nothing.
type Counter struct {
	// Report gives the last two, and must be set before it is drawn.
	Report    *counter.Report
	expect    float64
	tolerance counter.Tolerance
	hz        dsp.Envelope
	events    [counter.Kinds]dsp.Envelope
	end       float64
	sigma     float64 // Hz; the least of any gate, which is as fine as an axis gets
}

// NewCounter returns a chart of gates of so many seconds. expect is in Hz, or 0.
func NewCounter(gate, expect float64, tolerance counter.Tolerance) *Counter {
	const finest = 1e-3 // seconds
	c := &Counter{expect: expect, tolerance: tolerance, sigma: math.Inf(1)}
	c.hz.Width = gate
	for i := range c.events {
		c.events[i].Width = finest
	}
	return c
}

// Gate adds a gate.
func (c *Counter) Gate(g counter.Gate) {
	// A key can make the gates longer than the columns. Each then fills those before it, so that the line is unbroken.
	last := c.hz.Index(g.End)
	for i := c.hz.Index(g.End-g.Seconds) + 1; i < last; i++ {
		c.hz.Add(float64(i)*c.hz.Width, g.Hz)
	}
	c.hz.Add(g.End, g.Hz)
	c.end = max(c.end, g.End)
	if g.SigmaHz < c.sigma {
		c.sigma = g.SigmaHz
	}
}

// Event adds an event, for as long as it lasted.
func (c *Counter) Event(e counter.Event) {
	row, end := &c.events[e.Kind], e.Time
	if e.Duration > 0 {
		end += e.Duration
	}
	last := row.Index(end)
	for i := row.Index(e.Time); i <= last; i++ {
		row.Columns[i].Has = true
	}
	c.end = max(c.end, end)
}

// An offset shows frequencies by how far they are from one, in a unit that suits.
type offset struct {
	from, unit float64 // Hz
	label      string
}

const (
	// Frequencies that spread over more than sweepShare of their size are shown as they are, and not as offsets.
	sweepShare = 0.05
	// Those that span more than wideRatio get a logarithmic scale.
	wideRatio = 8
)

// newOffset suits frequencies from low to high.
func (c *Counter) newOffset(low, high float64) offset {
	if high-low > max(1, sweepShare*max(high, -low)) {
		return offset{unit: 1, label: "frequency, Hz"}
	}
	round := math.Pow(10, math.Ceil(math.Log10(high-low)))
	o, name := offset{from: cmp.Or(c.expect, math.Round((low+high)/2/round)*round), unit: 1}, "Hz"
	for _, smaller := range []string{"mHz", "µHz", "nHz"} {
		if max(high-o.from, o.from-low) < o.unit/10 {
			o.unit, name = o.unit/1000, smaller
		}
	}
	o.label = fmt.Sprintf("offset from %.12g Hz, %s", o.from, name)
	if o.from == 0 {
		o.label = "frequency, " + name
	}
	return o
}

func (o offset) of(hz float64) float64 { return (hz - o.from) / o.unit }

// padded returns a range of frequencies with room around it, which is never empty.
func (c *Counter) padded(low, high float64) (float64, float64) {
	room := max((high-low)/20, 1e-12*max(1, math.Abs(high)))
	if !math.IsInf(c.sigma, 1) {
		room = max(room, c.sigma)
	}
	return low - room, high + room
}

func (c *Counter) draw(page draw.Canvas) {
	panels := []panel{{c.trend(), 10}}
	if events, rows := c.eventRows(); rows > 0 {
		panels = append(panels, panel{events, 2 + vg.Length(rows)*0.6})
	}
	for i, p := range panels {
		setTime(p.Plot, c.end*1.005, i == len(panels)-1)
	}
	w, h := page.Size().X, page.Size().Y
	drawColumn(draw.Crop(page, 0, 0, 0.4*h, 0), panels...)
	c.histogram().Draw(draw.Crop(page, 0, -w/2-margin, 0, -0.6*h-margin))
	c.allan().Draw(draw.Crop(page, w/2+margin, 0, 0, -0.6*h-margin))
}

func (c *Counter) trend() *plot.Plot {
	all := dsp.Span(c.hz.Columns[:])
	if !all.Has {
		return sayNone(newPlot("", ""), "no gate had a tone")
	}
	var limits []float64
	if c.tolerance.IsSet() {
		low, high := c.tolerance.Limits(c.expect)
		all, limits = all.Join(dsp.Column{Low: low, High: high, Has: true}), []float64{low, high}
	}
	low, high := c.padded(all.Low, all.High)
	o := c.newOffset(low, high)
	p := newPlot("", o.label)
	if all.Low > 0 && all.High > wideRatio*all.Low {
		room := math.Pow(all.High/all.Low, 0.05)
		low, high, o = all.Low/room, all.High*room, offset{unit: 1, label: "frequency, Hz"}
		p.Y.Scale, p.Y.Tick.Marker, p.Y.Label.Text = plot.LogScale{}, hertzTicks, o.label
	}
	for i, hz := range limits {
		line := newTrace([]plotter.XYs{{{X: 0, Y: o.of(hz)}, {X: c.end, Y: o.of(hz)}}}, red, 1)
		line.style.Dashes = []vg.Length{5, 3}
		p.Add(line)
		if i == 0 {
			p.Legend.Add("limits, ±"+c.tolerance.String(), line)
			high += (high - low) / 10 // room for that
		}
	}
	p.Add(newTrace(runsOf(&c.hz, o.of), blue, 1))
	p.Y.Min, p.Y.Max = o.of(low), o.of(high)
	return p
}

// hertzTicks marks 1, 2 and 5 times each power of ten on a logarithmic axis.
var hertzTicks = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for _, times := range []float64{1, 2, 5} {
			if hz := times * math.Pow10(power); hz >= low && hz <= high {
				ticks = append(ticks, plot.Tick{Value: hz, Label: fmt.Sprintf("%.*f", max(0, -power), hz)})
			}
		}
	}
	return ticks
})

// eventRows returns a plot with a row for each kind of event that there was.
func (c *Counter) eventRows() (p *plot.Plot, rows int) {
	p = newPlot("", "")
	var names plot.ConstantTicks
	for kind := range c.events {
		y := float64(len(names))
		if runs := runsOf(&c.events[kind], func(float64) float64 { return y }); len(runs) > 0 {
			p.Add(newTrace(runs, red, 8))
			names = append(names, plot.Tick{Value: y, Label: counter.Kind(kind).String()})
		}
	}
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker = -0.5, float64(len(names))-0.5, names
	return p, len(names)
}

func (c *Counter) histogram() *plot.Plot {
	const mostBars = 64
	h, stats := &c.Report.Histogram, &c.Report.Stats
	if stats.Count == 0 {
		return sayNone(newPlot("", ""), "no histogram")
	}
	low, high := c.padded(stats.Min, stats.Max)
	o := c.newOffset(low, high)
	// A bar is whole bins, so that none gets more than its share.
	wide := int(min(float64(len(h.Bins)),
		math.Ceil((high-low)/h.Width/min(mostBars, 5+2*math.Sqrt(float64(stats.Count))))))
	bars := &plotter.Histogram{FillColor: blue, LineStyle: draw.LineStyle{Color: grey, Width: 0.5}}
	for i := 0; i < len(h.Bins); i += wide {
		bar := plotter.HistogramBin{Min: o.of(h.Low + float64(i)*h.Width), Max: o.of(h.Low + float64(i+wide)*h.Width)}
		for _, n := range h.Bins[i:min(i+wide, len(h.Bins))] {
			bar.Weight += float64(n)
		}
		if bar.Weight > 0 {
			bars.Bins = append(bars.Bins, bar)
		}
	}
	p := newPlot(o.label, "gates")
	p.Add(bars)
	p.X.Min, p.X.Max = min(p.X.Min, o.of(low)), max(p.X.Max, o.of(high))
	p.Y.Max = max(p.Y.Max, 5) // so that the marks are whole
	return p
}

func (c *Counter) allan() *plot.Plot {
	p := newPlot("τ, s", "Allan deviation")
	var points plotter.XYs
	for _, a := range c.Report.Allan() {
		if a.Value > 0 {
			points = append(points, plotter.XY{X: a.Tau, Y: a.Value})
		}
	}
	line, dots, err := plotter.NewLinePoints(points)
	if len(points) == 0 || err != nil {
		return sayNone(p, "it takes two gates in a row that differ")
	}
	line.Color, dots.Color, dots.Shape = blue, blue, draw.CircleGlyph{}
	p.Add(line, dots)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, decadeTicks
		first := int(math.Floor(math.Log10(axis.Min) + 1e-9))
		axis.Min, axis.Max = math.Pow10(first), math.Pow10(max(first+1, int(math.Ceil(math.Log10(axis.Max)))))
	}
	return p
}
