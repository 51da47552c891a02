package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/output/chart"
	"github.com/nift/nift/internal/output/metrics"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/internal/pipeline"
)

func newMonitor(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "monitor [INPUT]",
		Short: "Count the frequency of a generator, a turntable or the mains",
		Long: "Measure the frequency of a steady tone once every --gate, and report any step, jump or dropout. When its " +
			"output is a file or a pipe, nift prints a row for each gate." + inputHelp,
		Example: help.Examples([][2]string{
			{"Watch a 1 kHz generator, and its distortion.", "nift monitor --expect 1kHz --distortion"},
			{"Pass or fail it over ten seconds.", "nift monitor --expect 1kHz --tolerance 50ppm --duration 10s"},
			{
				"Turn a recording of the mains into a table and a summary.",
				"nift monitor --summary run.json mains.wav > gates.csv",
			},
		}),
	}
	var outputs monitorOutputs
	flags := cmd.Flags()
	a.loader.Bind(flags, config.Monitor, config.Rows)
	flags.StringVar(&outputs.gates, "output", "", "also write a row for each gate to this `FILE`")
	flags.StringVar(&outputs.events, "events", "", "write a row for each event to this `FILE`")
	flags.StringVar(&outputs.summary, "summary", "", "write the statistics to this `FILE` as JSON at the end")
	outputs.offerPlot(cmd)
	flags.BoolVar(&outputs.add, "append", false, "add to the files of --output and --events if they exist")
	flags.StringVar(&outputs.metrics, "metrics", "",
		"serve Prometheus metrics on this `ADDRESS`. A bare port is open to this computer only")
	a.loader.Bind(flags, config.View)
	help.Common(cmd, "expect gate tolerance wait distortion flutter device")
	a.takeInput(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return a.monitor(cmd, args, outputs) }
	return cmd
}

func (a *app) monitor(cmd *cobra.Command, args []string, outputs monitorOutputs) error {
	s, viewed := &a.settings, isTerminal(os.Stdout)
	if err := a.prepareMonitor(&outputs); err != nil {
		return usage(err)
	}
	// The metrics come first, because a pipe or a device may be slow to open.
	server, err := a.serveMetrics(outputs.metrics)
	if err != nil {
		return err
	}
	if server != nil {
		defer func() { _ = server.Close() }() // it has only clients to lose
	}
	ctx, wait, stop := startWait(cmd.Context(), s.Monitor.Wait)
	defer stop()
	cmd.SetContext(ctx)
	in, p, err := a.openMonitorInput(cmd, args, viewed)
	if err != nil {
		return err
	}
	defer in.Close()
	clock := pipeline.NewWallClock(in.device)
	logs, plot, err := a.openLogs(cmd.Context(), outputs, args, !viewed, a.monitorLayout(viewed || in.streaming, clock))
	if err != nil {
		return err
	}
	c, picture := a.newCounter(p.Rate(), logs, plot != nil)
	consume := wait.around(a.counting(c, p, clock, logs, server), c, p.Rate())
	if viewed {
		err = a.showMonitor(ctx, in, p, c, consume)
	} else {
		err = p.Run(ctx, consume)
	}
	why := cmp.Or(context.Cause(ctx), err)
	if errors.Is(err, errRunOver) {
		err = nil
	} else {
		a.countRest(c, p)
	}
	c.Close()
	a.reportFaults(in, p.Lost())
	if picture != nil {
		picture.Report = c.Report()
	}
	// Quitting the view of a file is an error only if a verdict on it was asked for.
	endless := in.streaming || viewed && !s.Monitor.Tolerance.IsSet() || c.IsWaiting()
	err = cmp.Or(logs.Close(c, s.ClockPPM), ended(err, endless))
	err = cutShort(err, outputs.gates, outputs.events, outputs.plot)
	if !in.streaming || s.Duration > 0 { // otherwise a summary is of whatever there was time for
		err = cutShort(err, outputs.summary)
	}
	err = cmp.Or(savePlot(plot, in, picture), err)
	if err == nil && c.IsWaiting() {
		return a.noTone(why)
	}
	return a.conclude(c.Report(), err)
}

// counting returns the consumer that feeds the counter, and the metrics if there is a server.
func (a *app) counting(
	c *counter.Counter, p *pipeline.Pipeline, clock *pipeline.WallClock, logs *rows.MonitorLog, server *metrics.Server,
) pipeline.Consumer {
	consume := func(hop *pipeline.Hop) error {
		if a.settings.Monitor.Timestamps {
			clock.Sync(time.Now(), float64(hop.Reading.Samples)/p.Rate())
		}
		countHop(c, hop)
		return logs.Err()
	}
	if server == nil {
		return consume
	}
	return everyFrame(p.Rate(), consume, func(*pipeline.Hop) { server.Update(time.Now(), c.Report(), p.Lost()) })
}

// newCounter returns a counter that writes to logs. If plotted, it also returns the chart that it draws on.
func (a *app) newCounter(rate float64, logs *rows.MonitorLog, plotted bool) (*counter.Counter, *chart.Counter) {
	s, m, t := &a.settings, &a.settings.Monitor, a.monitorTracking().Tracker
	config := counter.Config{
		Rate: rate, IQ: s.IQ, MinHz: t.MinHz, MaxHz: t.MaxHz, SilenceDB: t.SilenceDB,
		Gate: m.Gate.Seconds(), ReferenceHz: m.ReferenceHz, Flutter: m.Flutter, Expect: m.Expect, Tolerance: m.Tolerance,
		Distortion: m.Distortion, Wait: m.Wait.Seconds(), Duration: s.Duration.Seconds(), CentreHz: a.trueCentre(),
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

// countRest counts the samples after the last whole hop.
func (a *app) countRest(c *counter.Counter, p *pipeline.Pipeline) {
	if a.settings.Monitor.Reference > 0 {
		c.WriteReference(p.ReferenceRest(), &estimator.Reading{}, 0)
	}
	c.Write(p.Rest(), &estimator.Reading{}, 0)
}

func both[T counter.Gate | counter.Event](first, second func(T)) func(T) {
	return func(v T) {
		first(v)
		second(v)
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
		return exitError{fmt.Errorf("FAIL: %s (expected %.12g Hz within %v)", failure, s.Expect, s.Tolerance), exitLimit}
	}
	return nil
}
