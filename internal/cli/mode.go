package cli

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/music/lock"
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
		return errors.New("--piano cannot be used with strings: add --strings none")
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

// trackingFor is tracking with the search narrowed to --note. It keeps overtones of lower notes out of any bounds.
func (a *app) trackingFor(t *tuning.Tuning) pipeline.Config {
	const usualLowestHz = 20
	c, r := a.tracking(), lock.Range{Instrument: t.Lock != 0 && len(t.Strings.Keys) > 0}
	if t.Lock != 0 {
		r.Slack, c.Tracker.MinHz, c.Tracker.MaxHz = t.LockRange()
	}
	r.Low, r.High = c.Tracker.MinHz, c.Tracker.MaxHz
	if (t.Lock != 0 || r.Low > usualLowestHz) && !c.IQ && c.Tracker.Method == estimator.MethodAuto {
		c.NewTracker = func(c estimator.Config, hop int) (pipeline.Tracker, error) { return lock.NewTracker(c, r, hop) }
	}
	return c
}
