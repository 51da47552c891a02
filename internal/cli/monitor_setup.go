package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/output/metrics"
	"github.com/nift/nift/internal/output/outfile"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/internal/pipeline"
)

const (
	// A radio's own DC wanders within spikeHz of its centre, and is never its carrier.
	spikeHz = 20
	// An --expect above highestAudioHz can only be a radio's.
	highestAudioHz = 500e3
)

// monitorOutputs is where "nift monitor" sends its results. An empty name is none.
type monitorOutputs struct {
	feeds
	gates, events, summary, metrics string
	add                             bool
}

// prepareMonitor checks the settings against one another.
func (a *app) prepareMonitor(outputs *monitorOutputs) (err error) {
	s, m := &a.settings, &a.settings.Monitor
	switch {
	case m.Tolerance.IsSet() && m.Expect == 0:
		return errors.New("--tolerance needs the frequency that it is around: add --expect HZ")
	case m.Expect < 0 && !s.IQ:
		return errors.New("only --iq has negative frequencies: give --expect above 0")
	case (m.Reference == 0) != (m.ReferenceHz == 0):
		return errors.New("a reference needs its channel and its frequency: give both --reference N and --reference-freq HZ")
	case s.IQ && (m.Reference > 0 || m.Flutter):
		return errors.New("--reference and --flutter take real signals: leave out --iq")
	case s.IQ && m.Distortion:
		return errors.New("--distortion takes a real signal: leave out --iq")
	case !s.IQ && m.CentreHz != 0:
		return errors.New("--centre-freq is for the I/Q samples of a radio: add --iq")
	case m.Reference > 0 && m.Reference == s.Channel:
		return fmt.Errorf("channel %d cannot be its own reference: give --channel or --reference another", s.Channel)
	case outputs.add && outputs.gates == "" && outputs.events == "":
		return errors.New("--append needs a log to continue: add --output FILE or --events FILE")
	}
	if outputs.metrics != "" {
		outputs.metrics, err = parseAddress(outputs.metrics)
		if err != nil {
			return fmt.Errorf("--metrics: %w", err)
		}
	}
	return outputs.prepare()
}

// monitorTracking returns the pipeline that the counter needs.
func (a *app) monitorTracking() pipeline.Config {
	c, m := a.tracking(), &a.settings.Monitor
	c.Reference, c.ReferenceMinHz = m.Reference, counter.LowestFor(m.ReferenceHz)
	if m.Reference > 0 && c.Channel == pipeline.BestChannel {
		c.Channel = 1
		if m.Reference == 1 {
			c.Channel = 2
		}
	}
	if c.Tracker.MinHz == 0 && !c.IQ {
		c.Tracker.MinHz = counter.LowestFor(m.Expect)
	}
	if c.Tracker.MinHz == 0 && m.CentreHz != 0 {
		c.Tracker.MinHz = spikeHz
	}
	if m.Wait > 0 && c.Duration > 0 {
		c.Duration += m.Wait + waitGrace // the counter ends the run sooner, unless the device is gone
	}
	return c
}

// trueCentre returns the frequency that a radio is tuned to, or 0. Its tuner runs from the same crystal as its samples.
func (a *app) trueCentre() float64 {
	return a.settings.Monitor.CentreHz * (1 + a.settings.ClockPPM/1e6)
}

// openMonitorInput opens the input, which the caller closes, and sets up its tracking.
func (a *app) openMonitorInput(cmd *cobra.Command, args []string, viewed bool) (input, *pipeline.Pipeline, error) {
	tracking := a.monitorTracking()
	in, err := a.openInput(cmd, args, inputOptions{
		steadyDemo: true, channels: max(tracking.Channel, tracking.Reference), buffer: slowFrame / 2,
	})
	if cause := context.Cause(cmd.Context()); err != nil && cause != nil && a.settings.Monitor.Wait > 0 {
		err = a.noTone(cause)
	}
	if err != nil {
		return input{}, nil, err
	}
	if viewed {
		in = in.paced()
	}
	p, err := a.newPipeline(in, tracking)
	if err == nil {
		err = usage(a.checkRate(in.Info().Rate))
	}
	if err != nil {
		_ = in.Close() // nothing was read
	}
	return in, p, err
}

// checkRate checks the settings against the input's rate.
func (a *app) checkRate(rate float64) error {
	m := &a.settings.Monitor
	switch {
	case m.Gate.Seconds()*rate < 1:
		return fmt.Errorf("a gate of %v is less than one sample at %g Hz: use a longer --gate", m.Gate, rate)
	case m.Expect == 0:
	case m.CentreHz == 0 && math.Abs(m.Expect) > max(rate/2, highestAudioHz):
		return fmt.Errorf("--expect %.12g Hz is beyond half the sample rate: for a radio's carrier, add --centre-freq HZ",
			m.Expect)
	case m.CentreHz != 0 && math.Abs(m.Expect-m.CentreHz) > rate/2:
		return fmt.Errorf("--expect %.12g Hz is outside the radio's band, %.12g to %.12g Hz: give the carrier's frequency",
			m.Expect, m.CentreHz-rate/2, m.CentreHz+rate/2)
	}
	return nil
}

// serveMetrics returns nil for an empty address.
func (a *app) serveMetrics(address string) (server *metrics.Server, err error) {
	if address != "" {
		server, err = metrics.Listen(address, a.settings.Monitor.Expect, a.settings.Monitor.Distortion)
		if err == nil {
			a.log.Info().Msg("serving metrics at " + server.URL())
		}
	}
	return server, err
}

func (a *app) monitorLayout(eager bool, clock *pipeline.WallClock) *rows.MonitorLayout {
	m := &a.settings.Monitor
	layout := &rows.MonitorLayout{
		Format: a.settings.Format, Eager: eager, Expect: m.Expect, Limited: m.Tolerance.IsSet(), Referenced: m.Reference > 0,
		Distortion: m.Distortion,
	}
	if m.Timestamps {
		layout.UTC = clock.At
	}
	return layout
}

// openLogs opens the files, and if printed also writes gates to standard output.
func (a *app) openLogs(
	ctx context.Context, outputs monitorOutputs, inputs []string, printed bool, layout *rows.MonitorLayout,
) (logs *rows.MonitorLog, plot *outfile.Result, err error) {
	set := a.outputs(inputs, outputs.force)
	files := rows.MonitorFiles{
		Gates:   set.Log(outputs.gates, layout.Gates(nil), outputs.add),
		Events:  set.Log(outputs.events, layout.Events(nil), outputs.add),
		Summary: set.Result(outputs.summary),
	}
	plot = set.Result(outputs.plot)
	if err := startOutputs(set); err != nil {
		return nil, nil, err
	}
	if printed {
		files.Printed = outfile.Cancelable(ctx, os.Stdout) // a stuck reader must not cost the files their end
	}
	return rows.NewMonitorLog(files, layout), plot, nil
}
