package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/music/beat"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/strum"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/internal/pipeline"
)

// A sink takes each reading of a run. line counts the channels or strings from 0.
type sink func(r *estimator.Reading, line int, remark rows.Remark) error

// readings returns what gives a sink the readings of a hop:
// one for each string of a strum, that of a piano's first partial, or the tracker's own.
func (a *app) readings(rate float64, profile *piano.Profile, to sink) (pipeline.Consumer, error) {
	s, t := &a.settings, &a.settings.Tuning
	switch {
	case s.Beats && (s.IQ || s.Strum || s.Channel == config.AllChannels):
		return nil, usage(errors.New("--beats listens to one note on one channel: leave out --iq, --strum and --channel all"))
	case s.Strum:
		meter, err := strum.New(rate, s.Tracker.SilenceDB, t.OpenHz())
		return func(hop *pipeline.Hop) (err error) {
			chord := meter.Write(hop.Samples, &hop.Reading)
			for i := range t.Strings.Keys {
				err = cmp.Or(err, to(&chord.Strings[i], i, rows.Remark{Channel: hop.Channel, Key: t.Open(i)}))
			}
			return err
		}, err
	case s.Channel == config.AllChannels:
		return func(hop *pipeline.Hop) error {
			return to(&hop.Reading, hop.Channel-1, rows.Remark{Channel: hop.Channel})
		}, nil
	}
	return a.noteReadings(rate, profile, to)
}

// noteReadings is readings for one note at a time.
func (a *app) noteReadings(rate float64, profile *piano.Profile, to sink) (_ pipeline.Consumer, err error) {
	s, t := &a.settings, &a.settings.Tuning
	var keys *piano.Meter
	if profile != nil {
		keys, err = piano.NewMeter(rate, t.A4, profile)
	}
	var beats *beat.Meter
	fifths := t.HasFifths() && !s.IQ && s.Tracker.Method == estimator.MethodAuto
	if err == nil && (s.Beats || fifths) {
		beats, err = beat.New(beat.Config{Rate: rate, Unisons: s.Beats, Fifths: fifths})
	}
	lockedHz := 0.0
	if t.Lock != 0 {
		lockedHz = t.Hz(t.Locked())
	}
	return func(hop *pipeline.Hop) error {
		r, remark := &hop.Reading, rows.Remark{Channel: hop.Channel}
		if keys != nil {
			note := keys.Write(hop.Samples, r)
			r, remark.Key = &note.Reading, tuning.Key(note.Key)
		}
		if beats != nil {
			sound := beats.Write(hop.Samples, r, lockedHz)
			r, remark.Beat = &sound.Reading, sound.Beat
		}
		return to(r, 0, remark)
	}, err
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
