package cli

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/internal/config"
	"github.com/nift/nift/internal/frames"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuner"
)

// tunerFrame is the time between frames: short enough to move the strobe
// smoothly, and one entry of the history. The device delivers a frame's worth
// at a time, since waking for smaller buffers costs far more than tracking
// them, and would show nothing sooner.
const tunerFrame = 50 * time.Millisecond

func newTune(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "tune [INPUT]",
		Short:   "Show the live pitch",
		Long:    "Show the note, frequency and cents of a sound as it happens. ? lists the keys." + inputHelp,
		Example: "  nift tune --strings guitar\n  nift tune --a4 415 --temperament vallotti\n  nift tune --transpose Bb take.wav",
		RunE:    a.tune,
	}
	a.loader.Bind(cmd.Flags(), config.Tuning, config.Tune, config.View)
	a.takeInput(cmd)
	return cmd
}

// newTuningPipeline is newPipeline with the search narrowed to --note.
func (a *app) newTuningPipeline(in input, hop int) (*pipeline.Pipeline, error) {
	if s := &a.settings; s.Tuning.Lock != 0 {
		s.Tracker.MinHz, s.Tracker.MaxHz = s.Tuning.LockRange()
	}
	return a.newPipeline(in, hop)
}

func (a *app) tune(cmd *cobra.Command, args []string) error {
	a.buffer = tunerFrame
	in, err := a.openViewInput(cmd, args)
	if err != nil {
		return err
	}
	defer in.Close()
	p, err := a.newTuningPipeline(in, 0)
	if err != nil {
		return err
	}

	latest, needle := pipeline.NewLatest[tuner.Feed](), tuner.NewNeedle(p.Rate(), a.settings.IQ)
	pace := frames.NewPacer(in.Info().Rate, tunerFrame)
	var lost int64
	consume := func(hop *pipeline.Hop) error {
		lost = hop.TotalLost
		latest.Put(*needle.Write(&hop.Reading, hop.Samples, hop.TotalLost))
		if pace.IsDue(hop.Reading.Samples) {
			pace.Signal()
		}
		return nil
	}
	var watch frames.StallWatch
	session := tuner.NewSession(a.settings.Tuning, a.settings.InTune)
	model := func() display.Tuner {
		feed, isNew := latest.Get()
		return display.NewTuner(a.describe(in), session, &feed, watch.Stalled(time.Now(), isNew))
	}
	draw := a.fullScreen(display.View{
		Next: func() display.Model { return model() }, Press: session.Press, Frame: tunerFrame, Ready: pace.Ready(),
	})
	if !isTerminal(os.Stdout) {
		draw = func(ctx context.Context) error {
			return display.Print(ctx, os.Stdout, func() string { return model().Line() })
		}
	}
	err = show(cmd.Context(), p, consume, draw)
	a.reportFaults(in, lost)
	return ended(err, true)
}
