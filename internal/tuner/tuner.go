package tuner

import (
	"slices"
	"sync/atomic"

	"github.com/nift/nift/estimator"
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
	tuning atomic.Pointer[tuning.Tuning]
	chord  atomic.Pointer[chordNeedle] // nil unless a strum is measured
}

// An Input describes the signal that a [Tuner] is given.
type Input struct {
	Rate, SilenceDB float64
	IQ              bool
	// Piano, unless nil, reads each note's first partial for the needle.
	Piano *piano.Meter
}

// New returns a tuner of a signal.
func New(s *Session, in Input) *Tuner {
	t := &Tuner{Session: s, input: in, needle: NewNeedle(in.Rate, in.IQ)}
	t.restring()
	return t
}

// Press carries out a request.
func (t *Tuner) Press(r control.Request) {
	if r.Action != control.ToggleStrum || !t.input.IQ && t.input.Piano == nil {
		t.Session.Press(r)
		t.restring()
	}
}

// restring hands the tracker's goroutine the tuning of the moment and a meter for its strings, so that it
// need not make one.
func (t *Tuner) restring() {
	now := t.now.Tuning
	t.tuning.Store(&now)
	switch targets, was := t.strumTargets(), t.chord.Load(); {
	case len(targets) == 0:
		t.chord.Store(nil)
	case was == nil || !slices.Equal(targets, was.targets):
		// The only error is a rate that the tracker has refused already.
		if meter, err := strum.New(t.input.Rate, t.input.SilenceDB, targets); err == nil {
			t.chord.Store(&chordNeedle{meter: meter, rate: t.input.Rate, targets: targets})
		}
	}
}

// Write takes a hop on the tracker's goroutine, and the number of samples lost so far. It neither waits nor allocates.
// It returns the feed for the view, and the reading that the needle was given. Both are valid until the next call.
func (t *Tuner) Write(samples []float32, reading *estimator.Reading, lost int64) (*Feed, *estimator.Reading) {
	beat := 0.0
	if t.input.Piano != nil {
		note := t.input.Piano.Write(samples, reading)
		reading = &note.Reading
		if note.Key != 0 {
			beat = note.Beat
		}
	}
	f := t.needle.Write(reading, samples, lost)
	f.Beat, f.chord = beat, chordFeed{}
	if chord := t.chord.Load(); chord != nil {
		f.chord = *chord.write(samples, reading)
	}
	return f, reading
}

// Tuning returns that of the moment, on any goroutine. It must not be changed.
func (t *Tuner) Tuning() *tuning.Tuning { return t.tuning.Load() }
