package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/rescue"
	"github.com/nift/nift/stream"
)

// fallbackVariable is set by scripts/run, so that a view shows the demo signal
// where there is no input device.
const fallbackVariable = "NIFT_DEMO_FALLBACK"

// stallTime is how long a view goes without a reading before it stops showing
// the last one: longer than a sound server's longest usual buffer.
const stallTime = 500 * time.Millisecond

// viewGCPercent keeps the garbage of drawing under a megabyte, not over four.
const viewGCPercent = 10

// openViewInput is openInput for a live view: files play in real time.
func (a *app) openViewInput(cmd *cobra.Command, args []string) (input, error) {
	in, err := a.openInput(cmd, args)
	if errors.Is(err, stream.ErrNoDevice) && a.settings.Device == "" && os.Getenv(fallbackVariable) == "1" {
		a.log.Warn().Msg("no input device: showing the demo signal")
		in, err = a.openDemo()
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
		Channel: int(a.state.channel.Load()), Lost: a.state.away.Load(),
		ThresholdDB: a.settings.Tracker.SilenceDB, ClockPPM: a.settings.ClockPPM,
	}
}

// fullScreen returns a function that gives the terminal to a view, until its
// context ends or the user quits.
func (a *app) fullScreen(view display.View) func(context.Context) error {
	return func(ctx context.Context) error {
		defer a.stderr.hold()()
		defer debug.SetGCPercent(debug.SetGCPercent(viewGCPercent))
		return display.Run(ctx, os.Stdout, view, display.LookFor(os.Getenv, a.settings.ASCII))
	}
}

// show runs p on a goroutine of its own, and draw on this one, until either
// ends. The two must share data only in ways that never make consume wait, such
// as a [pipeline.Latest]. If the input was cut short, the error is
// [context.Canceled].
func show(ctx context.Context, p *pipeline.Pipeline, consume pipeline.Consumer, draw func(context.Context) error) error {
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

// A framePace times a view's frames by the signal, so that each is drawn as
// soon as its samples have come.
type framePace struct {
	ready        chan struct{}
	samples, due int64 // in a frame, and at the next
}

func newFramePace(rate float64, frame time.Duration) *framePace {
	return &framePace{ready: make(chan struct{}, 1), samples: max(1, int64(rate*frame.Seconds()))}
}

// isDue says whether the samples so far complete a frame.
func (p *framePace) isDue(samples int64) bool {
	if samples < p.due {
		return false
	}
	p.due = (samples/p.samples + 1) * p.samples
	return true
}

// signal asks for a frame, and never waits.
func (p *framePace) signal() {
	select {
	case p.ready <- struct{}{}:
	default:
	}
}

// A stallWatch tells a view when readings have stopped coming.
type stallWatch struct {
	last time.Time // of the latest reading, or else of the first look
}

// stalled is called for each frame, saying whether a new reading has come.
func (w *stallWatch) stalled(now time.Time, isNew bool) bool {
	if isNew || w.last.IsZero() {
		w.last = now
	}
	return now.Sub(w.last) > stallTime
}
