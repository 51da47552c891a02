package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/stream"
)

// fallbackVariable is set by scripts/run, so that a view shows the demo signal
// where there is no input device.
const fallbackVariable = "NIFT_DEMO_FALLBACK"

// viewGCPercent keeps the garbage of drawing under a megabyte. The default would allow over four.
const viewGCPercent = 10

// fewestProcessors is the least GOMAXPROCS, so that one is always free for the tracker.
// The audio callback's thread holds one, and so does the display while it writes. The runtime takes up to 10 ms to get
// either back.
const fewestProcessors = 4

// openViewInput is openInput for a live view: files play in real time.
func (a *app) openViewInput(cmd *cobra.Command, args []string, options inputOptions) (input, error) {
	in, err := a.openInput(cmd, args, options)
	if errors.Is(err, stream.ErrNoDevice) && a.settings.Device == "" && os.Getenv(fallbackVariable) == "1" {
		a.log.Warn().Msg("no input device: showing the demo signal")
		in, err = a.openDemo(options)
	}
	if err != nil {
		return input{}, err
	}
	return in.paced(), nil
}

func (in input) paced() input {
	in.Source = stream.Paced(in.Source)
	return in
}

// describe may be called while the input is being tracked.
func (a *app) describe(in input) display.Input {
	return display.Input{
		Name: in.Info().Name, Rate: in.Info().Rate, Demo: in.demo,
		Channel: int(in.state.channel.Load()), Lost: in.state.away.Load(),
		ThresholdDB: a.settings.Tracker.SilenceDB, ClockPPM: a.settings.ClockPPM,
	}
}

// fullScreen returns a function that gives the terminal to a view, until its
// context ends or the user quits.
func (a *app) fullScreen(view display.View) func(context.Context) error {
	return func(ctx context.Context) error {
		defer a.stderr.Hold()()
		defer debug.SetGCPercent(debug.SetGCPercent(viewGCPercent))
		return display.Run(ctx, os.Stdout, view, display.LookFor(os.Getenv, a.settings.ASCII))
	}
}

// screenOrLines is fullScreen, unless standard output is not a terminal. It then prints lines instead.
func (a *app) screenOrLines(view display.View, line func() string) func(context.Context) error {
	if isTerminal(os.Stdout) {
		return a.fullScreen(view)
	}
	return func(ctx context.Context) error { return display.Print(ctx, os.Stdout, line) }
}

// slowFrame is the time between the frames of a view of figures, as short as digits can be read in.
// The device delivers half as much at a time.
const slowFrame = 100 * time.Millisecond

// everyFrame returns a consumer that calls consume, and then frame once in each slowFrame of a signal at rate Hz.
func everyFrame(rate float64, consume pipeline.Consumer, frame func(*pipeline.Hop)) pipeline.Consumer {
	pace := pipeline.NewPacer(rate, slowFrame)
	return func(hop *pipeline.Hop) error {
		err := consume(hop)
		if pace.IsDue(hop.Reading.Samples) {
			frame(hop)
		}
		return err
	}
}

// show runs p on a goroutine of its own, and draw on this one, until either
// ends. The two must share data only in ways that never make consume wait, such
// as a [pipeline.Latest]. If the input was cut short, the error is
// [context.Canceled].
func show(
	ctx context.Context, p *pipeline.Pipeline, consume pipeline.Consumer, draw func(context.Context) error,
) error {
	runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), fewestProcessors))
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	tracked := make(chan error, 1)
	go func() {
		defer stop()
		tracked <- p.Run(ctx, consume)
	}()
	err := rescue.Call(func() error { return draw(ctx) })
	stop()
	return cmp.Or(err, <-tracked)
}
