package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"time"

	"github.com/creack/pty"
	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/stream"
)

// pipelineLength gives the thousand readings that p99.9 needs, twice over.
const pipelineLength = 10 * time.Second

func newBenchPipeline(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "pipeline",
		Short: "Measure the delay from a sound device to the screen",
		Long: "Run the tuner on a device without showing it, and time each stage from the samples to the screen. Play a " +
			"note meanwhile. Ctrl-C ends it early.",
		Example: help.Examples([][2]string{
			{"Measure for ten seconds.", "nift bench pipeline"},
			{"Measure for a minute with small buffers.", "nift bench pipeline --duration 1m --buffer 128"},
		}),
	}
	device := a.borrowDevice(cmd, "auto")
	a.borrow(cmd, config.Input, "duration", pipelineLength.String(), "how long to measure")
	a.borrow(cmd, config.Track, "hop", "", "samples from one reading to the next; auto is 5 ms")
	a.borrow(cmd, config.Tracker, "method", "", "")
	a.borrow(cmd, config.Tune, "fps", "", "")
	cmd.Flags().Lookup("buffer").Usage = "ask for `N` frames in each callback, instead of as many as the tuner does"
	return a.runBench(cmd, func(ctx context.Context, progress bench.Progress) (bench.Report, error) {
		in, err := device()
		if err != nil {
			return nil, usage(err)
		}
		return a.benchPipeline(ctx, in, progress)
	})
}

func (a *app) benchPipeline(
	ctx context.Context, device stream.DeviceConfig, progress bench.Progress,
) (bench.Report, error) {
	device.FramesPerBuffer = cmp.Or(device.FramesPerBuffer, framesIn(pipeline.BufferFor(a.settings.Tune.FPS), device.Rate))
	source, err := stream.Capture(device)
	if err != nil {
		return nil, needsDevice(err)
	}
	defer source.Close()
	s, info, watch := &a.settings, source.Info(), bench.NewStopwatch(source)
	length, hop := cmp.Or(s.Duration, pipelineLength), hopAt(s.Hop, info.Rate)
	p, err := pipeline.New(watch, pipeline.Config{
		Tracker: s.Tracker, Channel: cmp.Or(max(s.Channel, 0), pipeline.BestChannel), Hop: hop, Duration: length,
	})
	if err != nil {
		return nil, usage(err)
	}

	live, stamps := a.newLiveTuner(p.Rate(), s.Tuning, a.newSpeaker(), nil), pipeline.NewLatest[bench.Stamp]()
	consume := func(hop *pipeline.Hop) error {
		stamps.Put(watch.Reading(&hop.Reading))
		live.take(hop)
		return nil
	}
	shown, drawn := a.describe(newInput(source)), 0
	view := live.view(func() display.Input {
		if stamp, isNew := stamps.Get(); isNew {
			drawn++
			shown.Name = fmt.Sprint(drawn) // so that even in silence there is something to write
			watch.Drawing(stamp)
		}
		return shown
	})
	start := time.Now()
	written := func() {
		watch.Written()
		watch.CollectPauses()
		progress(time.Since(start).Seconds() / length.Seconds())
	}
	err = show(ctx, p, consume, func(ctx context.Context) error { return a.drawPrivately(ctx, view, written) })
	if err := ended(err, true); err != nil {
		return nil, err
	}
	report := watch.Report(bench.PipelineSettings{
		Device: info.Name, Rate: info.Rate, Method: s.Tracker.Method.String(),
		Buffer: device.FramesPerBuffer, Hop: hop, FrameMS: math.Round(1e4/s.Tune.FPS) / 10,
	})
	if report.CallbackToReading.Count == 0 {
		return nil, errors.New("the run ended before its first reading: give it a longer --duration, or a shorter --hop")
	}
	return report, nil
}

// drawPrivately is fullScreen on a pseudo-terminal of its own, so that frames
// can be timed wherever the report goes. It calls written whenever some of one
// comes out at the other end.
func (a *app) drawPrivately(ctx context.Context, view display.View, written func()) error {
	screen, terminal, err := pty.Open()
	if err != nil {
		a.log.Warn().Err(err).Msg("there is no pseudo-terminal to draw on: frames are not timed")
		<-ctx.Done()
		return nil
	}
	defer screen.Close()
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		const mostBytes = 64 << 10 // several whole frames
		for buf := make([]byte, mostBytes); ; written() {
			if _, err := screen.Read(buf); err != nil {
				return
			}
		}
	}()
	defer func() {
		terminal.Close()
		<-drained
	}()
	if err := pty.Setsize(screen, &pty.Winsize{Cols: 80, Rows: 24}); err != nil {
		return err
	}
	view.Keys = terminal
	defer debug.SetGCPercent(debug.SetGCPercent(viewGCPercent))
	return display.Run(ctx, terminal, view, display.LookFor(os.Getenv, a.settings.ASCII))
}
