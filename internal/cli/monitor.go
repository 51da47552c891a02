package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/output/chart"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuner/control"
)

func newMonitor(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "monitor [INPUT]",
		Short: "Count the frequency of a steady tone",
		Long: "Measure the mean frequency over back-to-back gates, with statistics and events.\n" +
			"When standard output is not a terminal, print one row a gate." + inputHelp,
		Example: "  nift monitor --gate 100ms\n  nift monitor --expect 1kHz --tolerance 50ppm --duration 10s\n" +
			"  nift monitor --summary run.json mains.wav > gates.csv",
	}
	var outputs monitorOutputs
	flags := cmd.Flags()
	a.loader.Bind(flags, config.Monitor, config.Rows)
	flags.StringVar(&outputs.gates, "output", "", "also write a row for each gate to this `FILE`")
	flags.StringVar(&outputs.events, "events", "", "write a row for each event to this `FILE`")
	flags.StringVar(&outputs.summary, "summary", "", "write the statistics to this `FILE` as JSON at the end")
	outputs.offerPlot(cmd)
	flags.BoolVar(&outputs.add, "append", false, "continue the files of gates and events if they exist")
	flags.StringVar(&outputs.metrics, "metrics", "",
		"serve Prometheus metrics on this `ADDRESS`; a bare port is on this machine only")
	a.loader.Bind(flags, config.View)
	a.takeInput(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return a.monitor(cmd, args, outputs) }
	return cmd
}

func (a *app) monitor(cmd *cobra.Command, args []string, outputs monitorOutputs) error {
	s, viewed := &a.settings, isTerminal(os.Stdout)
	if err := a.prepareMonitor(&outputs); err != nil {
		return usage(err)
	}
	tracking := a.monitorTracking()
	in, err := a.openInput(cmd, args, inputOptions{
		steadyDemo: true, channels: max(tracking.Channel, tracking.Reference), buffer: slowFrame / 2,
	})
	if err != nil {
		return err
	}
	defer in.Close()
	if viewed {
		in = in.paced()
	}
	p, err := a.newPipeline(in, tracking)
	if err != nil {
		return err
	}
	if samples := s.Monitor.Gate.Seconds() * in.Info().Rate; samples < 1 {
		return usage(fmt.Errorf("a gate of %v is less than one sample at %g Hz: use a longer --gate",
			s.Monitor.Gate, in.Info().Rate))
	}
	server, err := a.serveMetrics(outputs.metrics)
	if err != nil {
		return err
	}
	if server != nil {
		defer func() { _ = server.Close() }() // it has only clients to lose
	}
	clock := pipeline.NewWallClock(in.device)
	logs, plot, err := a.openLogs(cmd.Context(), outputs, args, !viewed, a.monitorLayout(viewed || in.streaming, clock))
	if err != nil {
		return err
	}
	c, picture := a.newCounter(p.Rate(), logs, plot != nil)
	var consume pipeline.Consumer = func(hop *pipeline.Hop) error {
		if s.Monitor.Timestamps {
			clock.Sync(time.Now(), float64(hop.Reading.Samples)/p.Rate())
		}
		countHop(c, hop)
		return logs.Err()
	}
	if server != nil {
		consume = everyFrame(p.Rate(), consume, func(*pipeline.Hop) { server.Update(time.Now(), c.Report(), p.Lost()) })
	}
	if viewed {
		err = a.showMonitor(cmd.Context(), in, p, c, consume)
	} else {
		err = p.Run(cmd.Context(), consume)
	}
	a.countRest(c, p)
	a.reportFaults(in, p.Lost())
	if picture != nil {
		picture.Report = c.Report()
	}
	// Quitting the view of a file is an error only if a verdict on it was asked for.
	endless := in.streaming || viewed && !s.Monitor.Tolerance.IsSet()
	err = cmp.Or(logs.Close(c, s.ClockPPM), ended(err, endless))
	err = cutShort(err, outputs.gates, outputs.events, outputs.plot)
	if !in.streaming || s.Duration > 0 { // otherwise a summary is of whatever there was time for
		err = cutShort(err, outputs.summary)
	}
	return a.conclude(c.Report(), cmp.Or(savePlot(plot, in, picture), err))
}

// newCounter returns a counter that writes to logs. If plotted, it also returns the chart that it draws on.
func (a *app) newCounter(rate float64, logs *rows.MonitorLog, plotted bool) (*counter.Counter, *chart.Counter) {
	s, m, t := &a.settings, &a.settings.Monitor, a.monitorTracking().Tracker
	config := counter.Config{
		Rate: rate, IQ: s.IQ, MinHz: t.MinHz, MaxHz: t.MaxHz, SilenceDB: t.SilenceDB,
		Gate: m.Gate.Seconds(), ReferenceHz: m.ReferenceHz, Flutter: m.Flutter, Expect: m.Expect, Tolerance: m.Tolerance,
		OnGate: logs.Gate, OnEvent: logs.Event,
	}
	if !plotted {
		return counter.New(config), nil
	}
	picture := chart.NewCounter(m.Gate.Seconds(), m.Expect, m.Tolerance)
	config.OnGate, config.OnEvent = both(logs.Gate, picture.Gate), both(logs.Event, picture.Event)
	return counter.New(config), picture
}

func countHop(c *counter.Counter, hop *pipeline.Hop) {
	if hop.Switched {
		c.Break()
	}
	if ref := hop.Reference; ref != nil {
		c.WriteReference(ref.Samples, &ref.Reading, ref.Lost)
	}
	c.Write(hop.Samples, &hop.Reading, hop.Lost)
}

// countRest counts the samples after the last whole hop, and closes the counter.
func (a *app) countRest(c *counter.Counter, p *pipeline.Pipeline) {
	if a.settings.Monitor.Reference > 0 {
		c.WriteReference(p.ReferenceRest(), &estimator.Reading{}, 0)
	}
	c.Write(p.Rest(), &estimator.Reading{}, 0)
	c.Close()
}

func both[T counter.Gate | counter.Event](first, second func(T)) func(T) {
	return func(v T) {
		first(v)
		second(v)
	}
}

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
	var reset atomic.Bool
	count := func(hop *pipeline.Hop) error {
		if reset.Swap(false) {
			c.ResetStats()
		}
		return consume(hop)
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
	press := func(control.Request) { reset.Store(true) }
	view := display.View{Next: next, Press: press, Frame: slowFrame, Ready: handoff.Ready()}
	return show(ctx, p, publish, a.fullScreen(view))
}

func (a *app) monitorModel(r *counter.Report, status display.Status) display.Monitor {
	s := &a.settings.Monitor
	return display.Monitor{
		Status: status, Report: r, Gate: s.Gate.Seconds(), Expect: s.Expect, Tolerance: s.Tolerance,
		ReferenceHz: s.ReferenceHz, Flutter: s.Flutter,
	}
}

// conclude sums up a run on standard error, and gives the verdict of a limit test.
// A run that ended with an error has neither.
func (a *app) conclude(r *counter.Report, err error) error {
	s := a.settings.Monitor
	if isClosedOutput(err) && s.Tolerance.IsSet() {
		return errors.New("the program that was reading the rows left before the limit test had ended")
	}
	if err != nil {
		return err
	}
	for _, line := range a.monitorModel(r, display.Status{Input: display.Input{ClockPPM: a.settings.ClockPPM}}).Summary() {
		fmt.Fprintln(os.Stderr, line)
	}
	if failure := r.Tally.Failure(); s.Tolerance.IsSet() && failure != "" {
		return exitError{fmt.Errorf("FAIL: %s (expected %.10g Hz within %v)", failure, s.Expect, s.Tolerance), exitLimit}
	}
	return nil
}
