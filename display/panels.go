package display

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/dsp"
)

const (
	tableWidth = 28 // columns of the statistics and of the Allan deviation
	leastPlot  = 24 // columns worth plotting in
	statsRows  = 7
)

// beside draws a table, and a plot to its right if there is room.
func beside(b box, table, plot func(box)) {
	const gap = 2
	if b.w >= tableWidth+gap+leastPlot {
		width := max(tableWidth, b.w/4)
		plot(b.part(width+gap, 0, b.w, b.h))
		b.w = width
	}
	table(b)
}

// With distortion, the harmonics take the trend's place, and the trend takes the histogram's.
func (m Monitor) drawUpperPanels(b box) {
	if m.Distortion {
		beside(b, m.drawStats, m.drawHarmonics)
		return
	}
	beside(b, m.drawStats, m.drawTrend)
}

func (m Monitor) drawLowerPanels(b box) {
	if m.Distortion {
		beside(b, m.drawAllan, m.drawTrend)
		return
	}
	beside(b, m.drawAllan, m.drawHistogram)
}

// gateDecimals returns the decimals that a single gate is known to.
func (m Monitor) gateDecimals() int {
	s := &m.Report.Stats
	return knownDecimals(zeroIfNaN(s.Mean()), s.Sigma)
}

// since says when a count began afresh, if it did.
func since(seconds float64) string {
	if seconds == 0 {
		return ""
	}
	return " since " + clock(seconds, 0)
}

func (m Monitor) drawStats(b box) {
	s, t := &m.Report.Stats, m.Report.Stats.Gates
	b = heading(b, "statistics"+since(m.Report.StatsFrom))
	hz := func(v float64, decimals int) string {
		if math.IsNaN(v) {
			return unknown
		}
		return grouped(v, decimals) + " Hz"
	}
	for y, row := range [][2]string{
		{"count", fmt.Sprint(s.Count)},
		{"mean", hz(s.Mean(), knownDecimals(zeroIfNaN(s.Mean()), m.meanSigma()))},
		{"std dev", rough(s.StdDev(), "Hz")},
		{"min", hz(s.Min, m.gateDecimals())},
		{"max", hz(s.Max, m.gateDecimals())},
		{"drift", rough(s.Drift(), "Hz/s")},
		{"no tone", fmt.Sprint(t.NoTone)},
		{"lost by nift", fmt.Sprint(t.Lost)},
		{"time", clock(m.Report.Seconds, 0)},
	} {
		b.part(b.text(0, y, row[0], faint)+1, y, b.w, 1).right(0, row[1], normal)
	}
}

// drawAllan lists the Allan deviation, with bars on a logarithmic scale. With
// too few rows it skips octaves evenly.
func (m Monitor) drawAllan(b box) {
	const tauWidth, valueWidth = 10, 8
	b = heading(b, "Allan deviation by τ")
	points := m.Report.Allan()
	if len(points) == 0 {
		b.text(0, 0, "needs two gates in a row", faint)
		return
	}
	low, high := math.Inf(1), 0.0
	for _, p := range points {
		if p.Value > 0 {
			low, high = min(low, p.Value/2), max(high, p.Value)
		}
	}
	rows := min(b.h, len(points))
	for y := range rows {
		p := points[y*(len(points)-1)/max(rows-1, 1)]
		b.part(0, y, tauWidth-1, 1).right(0, seconds(p.Tau), faint)
		b.text(tauWidth, y, fmt.Sprintf("%.1e", p.Value), normal)
		if x := tauWidth + valueWidth; p.Value > 0 {
			b.fill(x, y, int(math.Ceil(float64(b.w-x)*math.Log(p.Value/low)/math.Log(high/low))), '■', trace)
		}
	}
}

// extent returns the frequencies that the plots cover: no narrower than the
// last digit known, and with the decimals that tell its ends apart.
func (m Monitor) extent() (low, high float64, places int) {
	s := &m.Report.Stats
	pad := max(0, 2*math.Pow10(-m.gateDecimals())-(s.Max-s.Min)) / 2
	low, high = s.Min-pad, s.Max+pad
	return low, high, decimals((high-low)/20, m.gateDecimals())
}

func (m Monitor) drawTrend(b box) {
	t := &m.Report.Trend
	b = heading(b, "trend over "+clock(float64(t.Gates)*m.Gate, 0))
	if m.Report.Stats.Count == 0 {
		return
	}
	low, high, places := m.extent()
	top, bottom := fmt.Sprintf("%.*f", places, high), fmt.Sprintf("%.*f", places, low)
	axis := max(len(top), len(bottom))
	b.part(0, 0, axis, 1).right(0, top, faint)
	b.part(0, b.h-1, axis, 1).right(0, bottom, faint)
	plot, columns := b.part(axis+1, 0, b.w, b.h), t.Columns()

	dots, last := plot.w*dotsAcross, dsp.Column{}
	for x := range dots {
		first := x * len(columns) / dots
		c := dsp.Span(columns[first:max(first+1, (x+1)*len(columns)/dots)])
		from, to := c.Low, c.High
		if last.Has { // reach to the column before
			from, to = min(from, last.High), max(to, last.Low)
		}
		if c.Has {
			plot.stroke(x, (from-low)/(high-low), (to-low)/(high-low), trace)
		}
		last = c
	}
}

func (m Monitor) drawHistogram(b box) {
	b = heading(b, "histogram")
	h, s := &m.Report.Histogram, &m.Report.Stats
	if s.Count == 0 || b.w == 0 {
		return
	}
	low, high, places := m.extent()
	b.text(0, b.h-1, fmt.Sprintf("%.*f", places, low), faint)
	b.right(b.h-1, fmt.Sprintf("%.*f", places, high), faint)
	plot := b.part(0, 0, b.w, b.h-1)

	// Few gates get few bars. Each bin is shared among the bars that it overlaps.
	wide := max(1, b.w/int(5+2*math.Sqrt(float64(s.Count))))
	bars := make([]float64, b.w/wide)
	place := func(hz float64) float64 {
		return (max(s.Min, min(hz, s.Max)) - low) / (high - low) * float64(len(bars))
	}
	for i, n := range h.Bins {
		from, to := place(h.Low+float64(i)*h.Width), place(h.Low+float64(i+1)*h.Width)
		if n > 0 && (to-from < 1e-6 || n == 1) {
			bars[min(int((from+to)/2), len(bars)-1)] += float64(n)
			continue
		}
		for bar := int(from); n > 0 && bar < len(bars) && float64(bar) < to; bar++ {
			bars[bar] += float64(n) * (min(to, float64(bar+1)) - max(from, float64(bar))) / (to - from)
		}
	}
	tallest := slices.Max(bars)
	for x := range b.w {
		plot.bar(x, bars[x*len(bars)/b.w]/tallest, trace)
	}
}

// drawEvents lists the latest events, newest first.
func (m Monitor) drawEvents(b box) {
	b = heading(b, strings.TrimSuffix("events: "+m.Report.CountEvents(), ": "))
	events := m.Report.Events()
	if len(events) == 0 {
		b.text(0, 0, "none", faint)
	}
	for y := range min(b.h, len(events)) {
		e := &events[len(events)-1-y]
		x := b.text(0, y, fmt.Sprintf("%13s  ", clock(e.Time, decimals(1/m.Input.Rate, mostDigits))), faint)
		b.text(b.text(x, y, fmt.Sprintf("%-13s", e.Kind), bold), y, describe(e), normal)
	}
}

func describe(e *counter.Event) string {
	length := "going on"
	if !math.IsNaN(e.Duration) {
		prefix, scale := prefixed(e.Duration)
		length = fmt.Sprintf("for %.4g %ss", e.Duration*scale, prefix)
	}
	switch e.Kind {
	case counter.Step:
		n := knownDecimals(e.ToHz, max(e.SigmaHz, math.Abs(e.ToHz-e.FromHz)/1e5))
		return fmt.Sprintf("%.*f → %.*f Hz", n, e.FromHz, n, e.ToHz)
	case counter.PhaseJump:
		return fmt.Sprintf("%+.1f°", e.Degrees)
	case counter.Limit:
		return fmt.Sprintf("crossed, to %.*f Hz", knownDecimals(e.ToHz, e.SigmaHz), e.ToHz)
	case counter.Click, counter.Level:
		return ""
	case counter.Gap:
		return length + ", lost by nift and not the source"
	}
	return length
}
