package cli

import (
	"context"
	"fmt"
	"os"
	"sync"

	"github.com/spf13/cobra"

	"github.com/nift/nift/display"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/frames"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuner"
	"github.com/nift/nift/internal/tuner/drone"
	"github.com/nift/nift/stream"
)

func newTune(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tune [INPUT]",
		Short: "Show the live pitch",
		Long:  "Show the note, frequency and cents of a sound as it happens. ? lists the keys." + inputHelp,
		Example: "  nift tune --strings guitar\n  nift tune --a4 415 --temperament vallotti\n  nift tune --singer --drone D3\n" +
			"  nift tune --strings guitar --strum\n  nift tune --piano upright.json\n  nift tune --transpose Bb take.wav",
		RunE: a.tune,
	}
	a.loader.Bind(cmd.Flags(), config.Concert, config.Tuning, config.Mode, config.Tune, config.View)
	a.offerOSC(cmd)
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

func (a *app) newSpeaker() *drone.Player {
	return drone.NewPlayer(stream.DeviceConfig{Device: a.settings.Tune.OutputDevice, Log: a.logLibraries, Notify: a.logDevice})
}

func (a *app) newLiveTuner(rate float64, speaker *drone.Player, keys *piano.Meter) *tuner.Live {
	s := &a.settings
	session := tuner.NewSession(tuner.Settings{Tuning: s.Tuning, InTune: s.Tune.InTune, Singer: s.Tune.Singer, Strum: s.Strum}, speaker)
	return tuner.NewLive(session, tuner.Input{Rate: rate, SilenceDB: s.Tracker.SilenceDB, IQ: s.IQ, Piano: keys}, s.Tune.FPS)
}

// tunerView returns the view of a tuner. describe is called for each frame.
func tunerView(live *tuner.Live, describe func() display.Input) display.View {
	return display.View{Press: live.Press, Frame: live.SlowestFrame(), Ready: live.Ready(), Next: func() display.Model {
		feed, stalled := live.Latest()
		return display.NewTuner(describe(), live.Session, feed, stalled)
	}}
}

func (a *app) tune(cmd *cobra.Command, args []string) error {
	s, speaker := &a.settings, a.newSpeaker()
	profile, err := a.prepareMode()
	if err != nil {
		return err
	}
	if err := a.prepareFeeds(); err != nil {
		return err
	}
	defer a.closeOSC()
	a.buffer = frames.BufferFor(s.Tune.FPS)
	in, err := a.openViewInput(cmd, args)
	if err != nil {
		return err
	}
	defer in.Close()
	var canceller *drone.Canceller
	if in.device && !s.IQ {
		canceller = drone.NewCanceller(speaker.Hz, in.Info().Rate, in.Info().Channels)
		a.filter = canceller.Filter
	}
	p, err := a.newTuningPipeline(in, 0)
	if err != nil {
		return err
	}
	var keys *piano.Meter
	if profile != nil {
		if keys, err = piano.NewMeter(p.Rate(), s.Tuning.A4, profile); err != nil {
			return err
		}
	}
	live := a.newLiveTuner(p.Rate(), speaker, keys)
	if s.Tune.Drone != 0 {
		if _, err := stream.PlayRate(stream.DeviceConfig{Device: s.Tune.OutputDevice, Log: a.logLibraries}); err != nil {
			return fmt.Errorf("cannot play the drone: %w", err)
		}
		live.Drone(s.Tune.Drone)
	}
	var lost int64
	consume := func(hop *pipeline.Hop) error {
		if lost = hop.TotalLost; canceller != nil {
			canceller.Screen(&hop.Reading, hop.Channel)
		}
		if r := live.Write(hop); a.feeds.sender != nil {
			a.feeds.sender.Reading(live.Tuning(), r, float64(r.Samples)/p.Rate(), hop.Channel, 0)
		}
		return nil
	}
	view := tunerView(live, func() display.Input { return a.describe(in) })
	draw := a.fullScreen(view)
	if !isTerminal(os.Stdout) {
		draw = func(ctx context.Context) error {
			return display.Print(ctx, os.Stdout, func() string { return view.Next().(display.Tuner).Line() })
		}
	}
	ctx, hush := context.WithCancel(cmd.Context())
	var playing sync.WaitGroup
	playing.Go(func() { speaker.Run(ctx) })
	err = show(ctx, p, consume, draw)
	hush()
	playing.Wait()
	a.reportFaults(in, lost)
	return ended(err, true)
}
