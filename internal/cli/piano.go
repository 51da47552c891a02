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
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuner/control"
)

func newPiano(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "piano PROFILE [INPUT]",
		Short: "Measure a piano before you tune it",
		Long: "Measure the keys that you play, and work out the stretched scale that suits this piano.\n" +
			"Play five or more from the bass to the treble, and hold each for two seconds. nift saves them in the " +
			"file PROFILE. Then tune with \"nift --piano PROFILE\"." + inputHelp,
		Example: help.Examples([][2]string{
			{"Measure a piano by microphone.", "nift piano upright.json"},
			{
				"Measure it from a recording, and stretch its octaves less.",
				"nift piano --stretch narrow upright.json keys.wav",
			},
		}),
		RunE: a.piano,
	}
	a.loader.Bind(cmd.Flags(), config.Piano, config.Concert, config.View)
	help.Common(cmd, "stretch a4 device")
	a.takeInput(cmd)
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 || args[0] == standardStream || args[0] == "" {
			return misuse(cmd, "name the file to keep the profile in, such as piano.json")
		}
		return atMost(2)(cmd, args)
	}
	return cmd
}

func (a *app) piano(cmd *cobra.Command, args []string) error {
	s := &a.settings
	if s.IQ {
		return usage(errors.New("--iq is for a radio's signal, not a piano: leave it out"))
	}
	file, err := openProfile(args[0], s.Stretch, s.Tuning.A4)
	if err != nil {
		return usage(err)
	}
	in, err := a.openInput(cmd, args[1:], inputOptions{buffer: slowFrame / 2})
	if err != nil {
		return err
	}
	defer in.Close()
	p, err := a.newPipeline(in, a.tracking())
	if err != nil {
		return err
	}
	// Every key is measured from a typical piano, so that an old profile cannot sway a new measurement.
	meter, err := piano.NewMeter(p.Rate(), s.Tuning.A4, piano.Typical())
	if err != nil {
		return err
	}
	var feed pianoFeed
	consume := func(hop *pipeline.Hop) error {
		feed.note, feed.lost = *meter.Write(hop.Samples, &hop.Reading), p.Lost()
		feed.survey.Write(&feed.note)
		return nil
	}
	if in.streaming {
		err = a.showPiano(cmd.Context(), in, p, consume, &feed, file)
	} else {
		err = p.Run(cmd.Context(), consume)
	}
	a.reportFaults(in, feed.lost)
	found := feed.survey.Result()
	if err := cmp.Or(file.add(&found), ended(err, in.streaming)); err != nil {
		return err
	}
	if file.profile.Measured.Count() == 0 {
		return errors.New("no key of a piano was measured: hold each key for two seconds, and try lower ones")
	}
	if found.Measured.Count() == 0 {
		a.log.Warn().Msg("no key was measured this time")
	}
	a.warnOfFewKeys(file.path, &file.profile)
	const columns, rows = 80, 22
	last := display.Piano{Path: file.path, Profile: &file.profile, A4: file.a4, Finished: true}
	_, err = fmt.Print(display.Still(last, columns, rows, display.LookFor(os.Getenv, s.ASCII)))
	return err
}

// A pianoFeed is the state of a survey.
type pianoFeed struct {
	note   piano.Note
	survey piano.Survey
	lost   int64 // samples so far
}

// showPiano shows a survey as consume adds to it, and saves each key. It ends if one cannot be saved.
func (a *app) showPiano(
	ctx context.Context, in input, p *pipeline.Pipeline, consume pipeline.Consumer, state *pianoFeed, file *profileFile,
) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	handoff := pipeline.NewHandoff[pianoFeed]()
	publish := everyFrame(p.Rate(), consume, func(*pipeline.Hop) {
		handoff.Put(*state)
		handoff.Signal()
	})
	next := func() display.Model {
		feed, stalled := handoff.Newest(time.Now())
		found, key := feed.survey.Result(), feed.note.Key
		if key != 0 && found.Measured.Count() > 0 {
			key = found.KeyOf(feed.note.Cents)
		}
		if file.add(&found) != nil {
			stop() // the last attempt reports it
		}
		status := display.Status{Input: a.describe(in), Reading: feed.note.Reading, Dropped: feed.lost, Stalled: stalled}
		return display.Piano{Status: status, Path: file.path, Profile: &file.profile, A4: file.a4, Key: key}
	}
	view := display.View{Next: next, Press: func(control.Request) {}, Frame: slowFrame, Ready: handoff.Ready()}
	return show(ctx, p, publish, a.screenOrLines(view, func() string { return next().(display.Piano).Line() }))
}
