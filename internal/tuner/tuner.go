package tuner

import (
	"slices"
	"sync/atomic"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/music/beat"
	"github.com/nift/nift/internal/music/lock"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/strum"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner/control"
)

// A Tuner joins a Needle, which runs on the tracker's goroutine, to a Session, which runs on the view's.
type Tuner struct {
	*Session
	needle *Needle
	input  Input
	beats  *beat.Meter // or nil
	sound  beat.Sound  // of the last hop
	aim    atomic.Pointer[aim]
}

// An aim is all that the tracker's goroutine needs of the settings. The view's goroutine makes it, so that
// the other need not allocate.
type aim struct {
	Settings
	chord  *chordNeedle // nil unless a strum is measured
	lock   *lock.Lock   // nil unless a note is locked
	lockHz float64
}

// An Input describes the signal that a [Tuner] is given.
type Input struct {
	Rate float64
	IQ   bool
	// Bare says that the readings are a single formula's, which are to be shown as they are.
	Bare bool
	// Piano, unless nil, reads each note's first partial for the needle.
	Piano *piano.Meter
}

// New returns a tuner of a signal.
func New(s *Session, in Input) *Tuner {
	t := &Tuner{Session: s, input: in, needle: NewNeedle(in.Rate, in.IQ)}
	if !in.IQ && !in.Bare {
		// The only error, here and below, is a rate that the tracker has refused already.
		t.beats, _ = beat.New(beat.Config{Rate: in.Rate, Unisons: true, Fifths: in.Piano == nil})
	}
	t.aim.Store(&aim{})
	t.takeAim()
	return t
}

// Press carries out a request.
func (t *Tuner) Press(r control.Request) {
	if r.Action != control.ToggleStrum || !t.input.IQ && t.input.Piano == nil {
		t.Session.Press(r)
		t.takeAim()
	}
}

// State returns the tuner's state for a feed. It is valid until the next call.
func (t *Tuner) State(f *Feed, stalled bool) State {
	m := t.Session.State(f, stalled)
	if t.now.Lock != t.aim.Load().Lock { // the guide has moved on
		t.takeAim()
	}
	return m
}

// takeAim hands the settings of the moment to the tracker's goroutine. It keeps the meters that still suit them.
func (t *Tuner) takeAim() {
	was, now := t.aim.Load(), &aim{Settings: t.now}
	switch targets := t.strumTargets(); {
	case len(targets) == 0:
	case was.chord != nil && slices.Equal(targets, was.chord.targets) && was.ThresholdDB == now.ThresholdDB:
		now.chord = was.chord
	default:
		if meter, err := strum.New(t.input.Rate, now.ThresholdDB, targets); err == nil {
			now.chord = &chordNeedle{meter: meter, rate: t.input.Rate, targets: targets}
		}
	}
	if now.Lock != 0 && !now.Singer && t.beats != nil {
		r := lock.Range{Instrument: len(now.Strings.Keys) > 0}
		r.Slack, r.Low, r.High = now.LockRange()
		now.lock, now.lockHz = was.lock, now.Hz(now.Locked())
		if was.lock == nil || was.lock.Range != r {
			now.lock, _ = lock.New(t.input.Rate, r) // it is nil for a note that the rate cannot hold
		}
	}
	t.aim.Store(now)
}

// Write takes a hop on the tracker's goroutine, and the number of samples lost so far. It neither waits nor allocates.
// It returns the feed for the view, and the reading that the needle was given. Both are valid until the next call.
func (t *Tuner) Write(samples []float32, whole *estimator.Reading, lost int64) (*Feed, *estimator.Reading) {
	a, f := t.aim.Load(), &t.needle.feed
	t.sound = beat.Sound{Reading: *whole}
	r := &t.sound.Reading
	if a.lock != nil {
		*r = a.lock.Write(samples, whole)
	}
	if t.input.Piano != nil {
		note := t.input.Piano.Write(samples, r)
		*r = note.Reading
		if note.Key != 0 {
			f.Key, f.KeyInDoubt = tuning.Key(note.Key), note.Doubtful
		}
	}
	if t.beats != nil && !a.Singer {
		t.sound = *t.beats.Write(samples, r, a.lockHz)
	}
	t.needle.Write(r, samples, lost)
	f.Beat, f.Other, f.chord = t.sound.Beat, Pitch{t.sound.OtherHz, t.sound.OtherSigmaHz}, chordFeed{}
	if a.chord != nil {
		f.chord = *a.chord.write(samples, whole)
	}
	return f, r
}

// Settings returns those of the moment, on any goroutine. They must not be changed.
func (t *Tuner) Settings() *Settings { return &t.aim.Load().Settings }
