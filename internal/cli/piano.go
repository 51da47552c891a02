package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuner/control"
)

func newPiano(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "piano PROFILE [INPUT]",
		Short: "Measure a piano, and work out its stretched scale",
		Long: "Measure the inharmonicity of each key that is played, and add it to PROFILE, a JSON file.\n" +
			"Play five or more, from the bass upwards, a second or two each. Then tune with --piano PROFILE." + inputHelp,
		Example: "  nift piano upright.json\n  nift piano --stretch narrow upright.json keys.wav",
		RunE:    a.piano,
	}
	a.loader.Bind(cmd.Flags(), config.Piano, config.Concert, config.View)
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
		return usage(errors.New("a piano is a real signal: leave out --iq"))
	}
	file, err := openProfile(args[0], s.Stretch)
	if err != nil {
		return usage(err)
	}
	a.buffer = piano.Frame / 2
	in, err := a.openInput(cmd, args[1:])
	if err != nil {
		return err
	}
	defer in.Close()
	p, err := a.newPipeline(in, 0)
	if err != nil {
		return err
	}
	// Every key is measured from a typical piano, so that an old profile cannot sway a new measurement.
	typical := piano.Fit(piano.Measurements{}, piano.Usual)
	meter, err := piano.NewMeter(p.Rate(), s.Tuning.A4, &typical)
	if err != nil {
		return err
	}
	live := piano.NewLive(meter)
	if in.streaming {
		err = a.showPiano(cmd.Context(), in, p, live, file)
	} else {
		err = p.Run(cmd.Context(), live.Write)
	}
	a.reportFaults(in, live.Final().Lost)
	measured := live.Final().Survey.Measured()
	if err := cmp.Or(file.add(&measured), ended(err, in.streaming)); err != nil {
		return err
	}
	if file.profile.Measured.Count() == 0 {
		return errors.New("no key of a piano was measured, so there is no profile: play single keys, a second or two each")
	}
	if measured.Count() == 0 {
		a.log.Warn().Msg("no key was measured this time")
	}
	a.warnOfFewKeys(file.path, &file.profile)
	const columns, rows = 80, 22
	_, err = fmt.Print(display.Still(display.Piano{Path: file.path, Profile: &file.profile, Finished: true}, columns, rows, display.LookFor(os.Getenv, s.ASCII)))
	return err
}

// showPiano shows a survey as it goes, and saves each key. It ends if one cannot be saved.
func (a *app) showPiano(ctx context.Context, in input, p *pipeline.Pipeline, live *piano.Live, file *profileFile) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	next := func() display.Model {
		feed, stalled := live.Latest()
		if measured := feed.Survey.Measured(); file.add(&measured) != nil {
			stop() // the last attempt reports it
		}
		status := display.Status{Input: a.describe(in), Reading: feed.Note.Reading, Dropped: feed.Lost, Stalled: stalled}
		return display.Piano{Status: status, Path: file.path, Profile: &file.profile, Key: feed.Note.Key}
	}
	draw := a.fullScreen(display.View{Next: next, Press: func(control.Request) {}, Frame: piano.Frame, Ready: live.Ready()})
	if !isTerminal(os.Stdout) {
		draw = func(ctx context.Context) error {
			return display.Print(ctx, os.Stdout, func() string { return next().(display.Piano).Line() })
		}
	}
	return show(ctx, p, live.Write, draw)
}
