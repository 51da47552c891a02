package chart

import (
	"math"
	"testing"

	"github.com/nift/nift/internal/counter"
)

func sweepChart(from, to float64) *Counter {
	c := NewCounter(1, 1000, counter.Tolerance{})
	c.Report = counter.New(counter.Config{Rate: 8000, Gate: 1}).Report()
	for n := range 101 {
		c.Gate(counter.Gate{End: float64(n + 1), Seconds: 1, Hz: from * math.Pow(to/from, float64(n)/100), SigmaHz: 0.01})
	}
	return c
}

func TestASweepHasAScaleInHertz(t *testing.T) {
	wantTexts(t, texts(t, "", sweepChart(20, 20000)), "50", "200", "1000", "20000")
	wantTexts(t, texts(t, "", sweepChart(900, 1500)), "1100", "1400")
	wantTexts(t, texts(t, "", sweepChart(999, 1001)), "-0.5", "0.5")
}

func TestLongerGatesStillMakeOneLine(t *testing.T) {
	c := sweepChart(1000, 1001)
	c.Gate(counter.Gate{End: 111, Seconds: 10, Hz: 1001})
	if runs := runsOf(&c.hz, unchanged); len(runs) != 1 {
		t.Errorf("there are %d lines", len(runs))
	}
}
