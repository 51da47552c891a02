package counter

import "math"

// Stats describes the gates that have a frequency. A figure that needs more
// gates than there are is NaN.
type Stats struct {
	Count    int64
	Min, Max float64 // Hz
	Sigma    float64 // the mean of the gates' SigmaHz
	// Window is the longest [Gate.Window].
	Window float64

	// Welford's running means and sums of products, of Hz and seconds.
	hz, time               float64
	hzHz, hzTime, timeTime float64
}

func (s *Stats) add(g *Gate) {
	time, hz := g.End, g.Hz
	s.Count++
	if s.Count == 1 {
		s.Min, s.Max = hz, hz
	}
	s.Min, s.Max = min(s.Min, hz), max(s.Max, hz)
	s.Sigma, s.Window = s.Sigma+(g.SigmaHz-s.Sigma)/float64(s.Count), max(s.Window, g.Window)
	dHz, dTime := hz-s.hz, time-s.time
	s.hz, s.time = s.hz+dHz/float64(s.Count), s.time+dTime/float64(s.Count)
	s.hzHz, s.hzTime, s.timeTime = s.hzHz+dHz*(hz-s.hz), s.hzTime+dTime*(hz-s.hz), s.timeTime+dTime*(time-s.time)
}

func noStats() Stats { return Stats{Min: math.NaN(), Max: math.NaN()} }

func (s *Stats) given(gates int64, v float64) float64 {
	if s.Count < gates {
		return math.NaN()
	}
	return v
}

// Mean is in Hz.
func (s *Stats) Mean() float64 { return s.given(1, s.hz) }

// StdDev is the sample standard deviation, in Hz.
func (s *Stats) StdDev() float64 { return s.given(2, math.Sqrt(s.hzHz/float64(s.Count-1))) }

// Drift is the slope of the least-squares line, in Hz a second.
func (s *Stats) Drift() float64 { return s.given(2, s.hzTime/s.timeTime) }

// plotSize is the number of columns in a Trend and of bins in a Histogram. At
// least half are in use, which is more than a wide terminal shows.
const plotSize = 512

// A Range is the lowest and highest frequency of some gates, in Hz. Both are
// NaN if none had one.
type Range struct{ Low, High float64 }

// Join returns the range that covers r and o.
func (r Range) Join(o Range) Range {
	switch {
	case math.IsNaN(r.Low):
		return o
	case math.IsNaN(o.Low):
		return r
	}
	return Range{min(r.Low, o.Low), max(r.High, o.High)}
}

// A Trend holds the whole run in fixed memory: when its columns are full,
// each two become one.
type Trend struct {
	Gates   int64
	doubled uint // each column holds 1<<doubled gates
	columns [plotSize]Range
}

// Columns returns the run from its start to now.
func (t *Trend) Columns() []Range { return t.columns[:(t.Gates+1<<t.doubled-1)>>t.doubled] }

func (t *Trend) add(hz float64) {
	if t.Gates>>t.doubled == plotSize {
		for i := range plotSize / 2 {
			t.columns[i] = t.columns[2*i].Join(t.columns[2*i+1])
		}
		t.doubled++
	}
	i, r := t.Gates>>t.doubled, Range{hz, hz}
	if i<<t.doubled != t.Gates {
		r = r.Join(t.columns[i])
	}
	t.columns[i] = r
	t.Gates++
}

// A Histogram counts frequencies in fixed memory: when one falls outside its
// bins, they double in width.
type Histogram struct {
	Low, Width float64 // Hz: the lower end of the first bin, and each one's width
	Bins       [plotSize]int64
}

func (h *Histogram) add(hz float64) {
	if h.Width == 0 {
		const finest = 1e-13 // of the frequency; under anything samples can resolve
		h.Width = finest * max(math.Abs(hz), 1)
		h.Low = hz - h.Width*plotSize/2
	}
	for hz < h.Low || hz >= h.Low+h.Width*plotSize {
		old, shift := h.Bins, 0
		if hz < h.Low {
			h.Low, shift = h.Low-h.Width*plotSize, plotSize/2
		}
		h.Bins, h.Width = [plotSize]int64{}, 2*h.Width
		for i, n := range old {
			h.Bins[shift+i/2] += n
		}
	}
	h.Bins[min(int((hz-h.Low)/h.Width), plotSize-1)]++
}
