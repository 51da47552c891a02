package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/output/metrics"
	"github.com/nift/nift/internal/output/outfile"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/internal/pipeline"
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
	return c
}

// serveMetrics returns nil for an empty address.
func (a *app) serveMetrics(address string) (server *metrics.Server, err error) {
	if address != "" {
		server, err = metrics.Listen(address, a.settings.Monitor.Expect)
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
