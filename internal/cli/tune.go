package cli

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuning"
)

func newTune(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "tune [INPUT]",
		Short:   "Show the live pitch",
		Long:    "Show the note, frequency and cents of a sound as it happens. q quits." + inputHelp,
		Example: "  nift tune --device usb --channel 2\n  nift tune take.wav",
		RunE:    a.tune,
	}
	a.takeInput(cmd)
	return cmd
}

// A tunerFeed is what the tracker's goroutine tells the tuner.
type tunerFeed struct {
	reading estimator.Reading
	lost    int64
}

func (a *app) tune(cmd *cobra.Command, args []string) error {
	in, err := a.openViewInput(cmd, args)
	if err != nil {
		return err
	}
	defer in.Close()
	p, err := a.newPipeline(in, 0)
	if err != nil {
		return err
	}

	latest := pipeline.NewLatest[tunerFeed]()
	consume := func(hop *pipeline.Hop) error {
		latest.Put(tunerFeed{hop.Reading, hop.TotalLost})
		return nil
	}
	var watch stallWatch
	next := func() display.Model {
		feed, isNew := latest.Get()
		model := display.Tuner{
			Input: in.describe(), Reading: feed.reading, Dropped: feed.lost, Stalled: watch.stalled(time.Now(), isNew),
		}
		if note, cents, ok := tuning.Standard().Nearest(feed.reading.Hz); ok {
			model.Note, model.Cents = note.String(), cents
		}
		return model
	}
	return a.show(cmd.Context(), p, consume, next)
}
