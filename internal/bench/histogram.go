package bench

import (
	"math"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

const (
	// longestTime is what a histogram holds. Longer times count as this.
	longestTime = time.Hour
	// histogramDigits keep a percentile to 1%, in 35 kB.
	histogramDigits = 2
	// A stage's plot runs from 1 µs to 1 s.
	plotDecades, binsInDecade = 6, 8
)

// A histogram holds any number of times, and records one without allocating.
type histogram struct {
	*hdrhistogram.Histogram
	longest time.Duration
}

func newHistogram() *histogram {
	return &histogram{Histogram: hdrhistogram.New(1, int64(longestTime), histogramDigits)}
}

func (h *histogram) add(d time.Duration) {
	d = max(0, min(d, longestTime))
	_ = h.RecordValue(int64(d)) // fails only out of range
	h.longest = max(h.longest, d)
}

// A Stage sums up the times that one thing took, in microseconds.
type Stage struct {
	Count int64  `json:"count"`
	P50   Figure `json:"p50_us"`
	P99   Figure `json:"p99_us"`
	P999  Figure `json:"p99_9_us"`
	Max   Figure `json:"max_us"`

	bins []Figure // counts by the log of the time, and NaN for none
}

func (h *histogram) stage() Stage {
	at := func(percent float64) Figure {
		if h.TotalCount() == 0 {
			return Figure(math.NaN())
		}
		return microseconds(min(time.Duration(h.ValueAtPercentile(percent)), h.longest))
	}
	s := Stage{h.TotalCount(), at(50), at(99), at(99.9), at(100), make([]Figure, plotDecades*binsInDecade+1)}
	for _, bar := range h.Distribution() {
		decades := math.Log10(max(1, float64(microseconds(time.Duration(bar.From)))))
		s.bins[int(math.Round(min(decades, plotDecades)*binsInDecade))] += Figure(bar.Count)
	}
	for i, count := range s.bins {
		if count == 0 {
			s.bins[i] = Figure(math.NaN())
		}
	}
	return s
}
