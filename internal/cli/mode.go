package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/strum"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/pipeline"
)

// A mode is what a command aims at.
type mode struct {
	tuning  tuning.Tuning  // stretched to the profile
	profile *piano.Profile // or nil
}

// prepareMode checks --strum and --piano against the other settings, and reads the piano's profile.
func (a *app) prepareMode() (mode, error) {
	s := &a.settings
	m := mode{tuning: s.Tuning}
	if err := checkMode(s); err != nil || s.Piano == "" {
		return m, usage(err)
	}
	profile, err := readProfile(s.Piano)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf(`%w: make it with "nift piano"`, err)
	}
	if err != nil {
		return m, usage(err)
	}
	a.warnOfFewKeys(s.Piano, &profile)
	profile.Tune(&m.tuning)
	m.profile = &profile
	return m, nil
}

func checkMode(s *config.Settings) error {
	switch strings := len(s.Tuning.Strings.Keys); {
	case !s.Strum && s.Piano == "":
	case s.IQ || s.Channel == config.AllChannels:
		return errors.New("--strum and --piano listen to one channel: leave out --iq and --channel all")
	case !s.Strum && strings > 0:
		return errors.New("--piano aims at every key: add --strings none")
	case !s.Strum:
	case s.Piano != "":
		return errors.New("--strum is not for a piano: add --strum=false, or --piano none")
	case strings == 0:
		return errors.New("--strum needs the strings: add --strings guitar, or another preset")
	case strings > strum.MostStrings:
		return fmt.Errorf("--strum measures up to %d strings, not %d: list fewer in --strings", strum.MostStrings, strings)
	case s.Tuning.Lock != 0:
		return errors.New("--note listens for one string, and --strum for all: leave one out")
	}
	return nil
}

// A voice says what a reading is of: a channel from 1, and an open string or 0.
// Its line counts from 0 in the command's order.
type voice struct {
	line, channel int
	open          tuning.Key
}

// A sink takes each reading of a run.
type sink func(*estimator.Reading, voice) error

// readings returns what gives a sink the readings of a hop:
// one for each string of a strum, that of a piano's first partial, or the tracker's own.
func (a *app) readings(rate float64, profile *piano.Profile, to sink) (pipeline.Consumer, error) {
	s := &a.settings
	switch t := &s.Tuning; {
	case s.Strum:
		meter, err := strum.New(rate, s.Tracker.SilenceDB, t.OpenHz())
		return func(hop *pipeline.Hop) (err error) {
			chord := meter.Write(hop.Samples, &hop.Reading)
			for i := range t.Strings.Keys {
				err = cmp.Or(err, to(&chord.Strings[i], voice{i, hop.Channel, t.Open(i)}))
			}
			return err
		}, err
	case profile != nil:
		meter, err := piano.NewMeter(rate, t.A4, profile)
		return func(hop *pipeline.Hop) error {
			return to(&meter.Write(hop.Samples, &hop.Reading).Reading, voice{channel: hop.Channel})
		}, err
	case s.Channel == config.AllChannels:
		return func(hop *pipeline.Hop) error {
			return to(&hop.Reading, voice{line: hop.Channel - 1, channel: hop.Channel})
		}, nil
	}
	return func(hop *pipeline.Hop) error { return to(&hop.Reading, voice{channel: hop.Channel}) }, nil
}

// lineNames names each line of readings from so many channels. A lone one has no name.
func (a *app) lineNames(channels int) (names []string) {
	switch s := &a.settings; {
	case s.Strum:
		for i := range s.Tuning.Strings.Keys {
			names = append(names, s.Tuning.Note(s.Tuning.Open(i)).String())
		}
	case s.Channel == config.AllChannels:
		for i := range channels {
			names = append(names, fmt.Sprint("channel ", i+1))
		}
	default:
		names = []string{""}
	}
	return names
}
