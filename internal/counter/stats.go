package counter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

// Stats describes the gates that have a frequency. A figure that needs more
// gates than there are is NaN.
type Stats struct {
	Count int64
	// Gates also counts those without a frequency.
	Gates    Tally
	Min, Max float64 // Hz
	Sigma    float64 // the mean of the gates' SigmaHz
	// Window is the longest [Gate.Window].
	Window float64

	line dsp.Line // of Hz against seconds
}

func (s *Stats) add(g *Gate) {
	s.Count++
	if s.Count == 1 {
		s.Min, s.Max = g.Hz, g.Hz
	}
	s.Min, s.Max = min(s.Min, g.Hz), max(s.Max, g.Hz)
	s.Sigma += (g.SigmaHz - s.Sigma) / float64(s.Count)
	s.Window = max(s.Window, g.Window)
	s.line.Add(g.End, g.Hz, 1)
}

func noStats() Stats { return Stats{Min: math.NaN(), Max: math.NaN()} }

func (s *Stats) given(gates int64, v float64) float64 {
	if s.Count < gates {
		return math.NaN()
	}
	return v
}

// Mean is in Hz.
func (s *Stats) Mean() float64 { return s.given(1, s.line.Y) }

// StdDev is the sample standard deviation, in Hz.
func (s *Stats) StdDev() float64 { return s.given(2, math.Sqrt(s.line.YY/float64(s.Count-1))) }

// Drift is the slope of the least-squares line, in Hz a second.
func (s *Stats) Drift() float64 { return s.given(2, s.line.Slope()) }

// A Trend is the frequency of every gate of a run, in fixed memory.
type Trend struct {
	Gates int64
	hz    dsp.Envelope // against the number of the gate
}

// Columns returns the run from its start to now.
func (t *Trend) Columns() []dsp.Column {
	return t.hz.Columns[:int(math.Ceil(float64(t.Gates)/max(1, t.hz.Width)))]
}

func (t *Trend) add(hz float64) {
	t.hz.Width = max(1, t.hz.Width)
	t.hz.Add(float64(t.Gates), hz)
	t.Gates++
}

// bins is the size of a Histogram. At least half are in use, which is more than a wide terminal shows.
const bins = 512

// A Histogram counts frequencies in fixed memory: when one falls outside its
// bins, they double in width.
type Histogram struct {
	Low, Width float64 // Hz: the lower end of the first bin, and each one's width
	Bins       [bins]int64
}

func (h *Histogram) add(hz float64) {
	if h.Width == 0 {
		const finest = 1e-13 // of the frequency; under anything samples can resolve
		h.Width = finest * max(math.Abs(hz), 1)
		h.Low = hz - h.Width*bins/2
	}
	for hz < h.Low || hz >= h.Low+h.Width*bins {
		old, shift := h.Bins, 0
		if hz < h.Low {
			h.Low, shift = h.Low-h.Width*bins, bins/2
		}
		h.Bins, h.Width = [bins]int64{}, 2*h.Width
		for i, n := range old {
			h.Bins[shift+i/2] += n
		}
	}
	h.Bins[min(int((hz-h.Low)/h.Width), bins-1)]++
}
