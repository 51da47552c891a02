package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuner/drone"
	"github.com/nift/nift/stream"
)

func newTune(a *app) *cobra.Command {
	var f feeds
	cmd := &cobra.Command{
		Use:   "tune [INPUT]",
		Short: "Tune an instrument or a voice",
		Long: "Show the note that is sounding, and which way to tune it. Press ? to see the keys, and q to quit." +
			inputHelp,
		Example: help.Examples([][2]string{
			{"Tune a guitar, one string after another.", "nift tune --strings guitar --guide"},
			{"Tune a harpsichord at baroque pitch.", "nift tune --a4 415 --temperament vallotti"},
			{"Sing against a steady D.", "nift tune --singer --drone D3"},
		}),
		RunE: func(cmd *cobra.Command, args []string) error { return a.tune(cmd, args, &f) },
	}
	a.loader.Bind(cmd.Flags(), config.Concert, config.Tuning, config.Mode, config.Tune, config.View)
	f.offerOSC(cmd)
	help.Common(cmd, "strings guide a4 device demo")
	a.takeInput(cmd)
	return cmd
}

func (a *app) newSpeaker() *drone.Player {
	return drone.NewPlayer(stream.DeviceConfig{
		Device: a.settings.Tune.OutputDevice, Log: a.logLibraries, Notify: a.logDevice,
	})
}

func (a *app) tune(cmd *cobra.Command, args []string, f *feeds) error {
	s, speaker := &a.settings, a.newSpeaker()
	m, err := a.prepareMode()
	if err := cmp.Or(err, usage(checkGuide(s))); err != nil {
		return err
	}
	if err := f.prepare(); err != nil {
		return err
	}
	defer a.closeOSC(f)
	in, err := a.openViewInput(cmd, args, inputOptions{buffer: pipeline.BufferFor(s.Tune.FPS)})
	if err != nil {
		return err
	}
	defer in.Close()
	tracking := a.trackingFor(&m.tuning)
	if tracking.NewTracker != nil && m.tuning.Lock != 0 { // the tuner has a lock of its own, which its keys can move
		tracking.NewTracker, tracking.Tracker.MinHz, tracking.Tracker.MaxHz = nil, 0, 0
	}
	var canceller *drone.Canceller
	if in.device && !s.IQ {
		canceller = drone.NewCanceller(speaker.Hz, in.Info().Rate, in.Info().Channels)
		tracking.Filter = canceller.Filter
	}
	p, err := a.newPipeline(in, tracking)
	if err != nil {
		return err
	}
	var keys *piano.Meter
	if m.profile != nil {
		keys, err = piano.NewMeter(p.Rate(), s.Tuning.A4, m.profile)
		if err != nil {
			return err
		}
	}
	live := a.newLiveTuner(p.Rate(), m.tuning, speaker, keys)
	if s.Tune.Drone != 0 {
		if _, err := stream.PlayRate(stream.DeviceConfig{Device: s.Tune.OutputDevice, Log: a.logLibraries}); err != nil {
			return fmt.Errorf("cannot play the drone: %w", err)
		}
		live.Drone(s.Tune.Drone)
	}
	consume := func(hop *pipeline.Hop) error {
		p.SetSilenceDB(live.Settings().ThresholdDB)
		if canceller != nil {
			canceller.Screen(&hop.Reading, hop.Channel)
		}
		if r := live.take(hop); f.sender != nil {
			f.sender.Reading(&live.Settings().Tuning, r, float64(r.Samples)/p.Rate(), hop.Channel, 0)
		}
		return nil
	}
	view := live.view(func() display.Input { return a.describe(in) })
	draw := a.screenOrLines(view, func() string { return view.Next().(display.Tuner).Line() })
	ctx, hush := context.WithCancel(cmd.Context())
	var playing sync.WaitGroup
	playing.Go(func() { speaker.Run(ctx) })
	err = show(ctx, p, consume, draw)
	hush()
	playing.Wait()
	a.reportFaults(in, p.Lost())
	return ended(err, true)
}

func checkGuide(s *config.Settings) error {
	switch {
	case !s.Tune.Guide:
	case len(s.Tuning.Strings.Keys) == 0:
		return errors.New("--guide needs the strings: add --strings guitar, or another preset")
	case s.Strum || s.Tune.Singer || s.Tuning.Lock != 0:
		return errors.New("--guide goes through the strings one by one: leave out --strum, --singer and --note")
	}
	return nil
}
