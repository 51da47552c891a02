package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"

	"github.com/nift/nift/internal/config"
	"github.com/nift/nift/internal/piano"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/rows"
	"github.com/nift/nift/internal/strum"
)

// prepareMode checks --strum and --piano against the other settings. It returns the piano's
// profile, if there is one, and stretches the tuning to it.
func (a *app) prepareMode() (*piano.Profile, error) {
	if err := checkMode(&a.settings); err != nil || a.settings.Piano == "" {
		return nil, usage(err)
	}
	s := &a.settings
	profile, err := readProfile(s.Piano)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf(`%w: make it with "nift piano"`, err)
	}
	if err != nil {
		return nil, usage(err)
	}
	a.warnOfFewKeys(s.Piano, &profile)
	profile.Tune(&s.Tuning)
	return &profile, nil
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

// strumRows returns what adds a row for each string to out.
func (a *app) strumRows(out *rows.Track, rate float64) (pipeline.Consumer, error) {
	t := &a.settings.Tuning
	meter, err := strum.New(rate, a.settings.Tracker.SilenceDB, t.OpenHz())
	if err != nil {
		return nil, err
	}
	return func(hop *pipeline.Hop) (err error) {
		chord := meter.Write(hop.Samples, &hop.Reading)
		for i := range t.Strings.Keys {
			err = cmp.Or(err, out.WriteString(&chord.Strings[i], t.Open(i)))
		}
		return err
	}, nil
}

// pianoRows returns what adds a row for the first partial to out.
func (a *app) pianoRows(out *rows.Track, rate float64, profile *piano.Profile) (pipeline.Consumer, error) {
	meter, err := piano.NewMeter(rate, a.settings.Tuning.A4, profile)
	return func(hop *pipeline.Hop) error { return out.Write(&meter.Write(hop.Samples, &hop.Reading).Reading) }, err
}
