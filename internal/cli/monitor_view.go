package cli

import (
	"context"
	"math"
	"time"

	"github.com/nift/nift/display"
	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuner/control"
)

// waitingKeys is more keys than can be pressed between two blocks of samples.
const waitingKeys = 32

// A monitorFeed is what the tracker's goroutine tells the counter's view.
type monitorFeed struct {
	reading estimator.Reading
	lost    int64
	report  counter.Report
}

func (a *app) showMonitor(
	ctx context.Context, in input, p *pipeline.Pipeline, c *counter.Counter, consume pipeline.Consumer,
) error {
	handoff := pipeline.NewHandoff[monitorFeed]()
	handoff.Put(monitorFeed{report: *c.Report()})
	requests := make(chan control.Request, waitingKeys)
	count := func(hop *pipeline.Hop) error {
		err := consume(hop)
		for len(requests) > 0 {
			pressMonitorKey(c, <-requests, p.Rate())
		}
		return err
	}
	publish := everyFrame(in.Info().Rate, count, func(hop *pipeline.Hop) {
		handoff.Put(monitorFeed{hop.Reading, p.Lost(), *c.Report()})
		handoff.Signal()
	})
	var feed monitorFeed
	next := func() display.Model {
		var stalled bool
		feed, stalled = handoff.Newest(time.Now())
		return a.monitorModel(&feed.report, display.Status{
			Input: a.describe(in), Reading: feed.reading, Dropped: feed.lost,
			Stalled: stalled, Clipped: feed.report.Clipped,
		})
	}
	press := func(r control.Request) {
		select {
		case requests <- r:
		default: // the input has stalled, and the view must not
		}
	}
	view := display.View{Next: next, Press: press, Frame: slowFrame, Ready: handoff.Ready()}
	return show(ctx, p, publish, a.fullScreen(view))
}

func pressMonitorKey(c *counter.Counter, r control.Request, rate float64) {
	switch r.Action {
	case control.NewVerdict:
		c.NewVerdict()
	case control.ChangeGate:
		gate := nextGate(c.Report().Gate, r.By)
		if gate >= counter.ShortestGate && gate <= counter.LongestGate && gate*rate >= 1 {
			c.SetGate(gate)
		}
	default:
		c.ResetStats()
	}
}

// nextGate returns the nearest of 1, 2 or 5 times a power of ten that is longer than gate, or with by -1 shorter.
func nextGate(gate float64, by int) float64 {
	const rounding = 1e-9
	decade := math.Pow10(int(math.Floor(math.Log10(gate) + rounding)))
	shorter := 0.0
	for _, times := range [...]float64{0.5, 1, 2, 5} {
		switch step := times * decade; {
		case step < gate*(1-rounding):
			shorter = step
		case step > gate*(1+rounding) && by > 0:
			return step
		}
	}
	if by > 0 {
		return 10 * decade
	}
	return shorter
}

func (a *app) monitorModel(r *counter.Report, status display.Status) display.Monitor {
	s := &a.settings.Monitor
	return display.Monitor{
		Status: status, Report: r, Gate: r.Gate, Expect: s.Expect, Tolerance: s.Tolerance,
		ReferenceHz: s.ReferenceHz, Flutter: s.Flutter, Distortion: s.Distortion,
	}
}
