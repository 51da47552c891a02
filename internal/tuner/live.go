package tuner

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/frames"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/strum"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuner/control"
)

// idleFPS keeps the level meter moving while there is no pitch.
const idleFPS = 10

// A Live joins a Needle to a Session across two goroutines, and says when to draw:
// at once for a new note, and seldom in silence.
type Live struct {
	*Session
	needle     *Needle
	latest     *pipeline.Latest[Feed]
	busy, idle *frames.Pacer
	slowest    time.Duration
	changes    int64 // of the feed, at the last Write
	input      Input
	tuning     atomic.Pointer[tuning.Tuning]
	chord      atomic.Pointer[chordNeedle] // nil unless a strum is measured

	watch frames.StallWatch
	feed  Feed
}

// An Input describes the signal that a [Live] is given.
type Input struct {
	Rate, SilenceDB float64
	IQ              bool
	// Piano, unless nil, reads each note's first partial for the needle.
	Piano *piano.Meter
}

// NewLive returns a Live that asks for so many frames a second.
func NewLive(s *Session, in Input, fps float64) *Live {
	slowest := frames.Period(min(fps, idleFPS))
	l := &Live{
		Session: s, input: in, needle: NewNeedle(in.Rate, in.IQ), latest: pipeline.NewLatest[Feed](),
		busy: frames.NewPacer(in.Rate, frames.Period(fps)), idle: frames.NewPacer(in.Rate, slowest), slowest: slowest,
	}
	l.restring()
	return l
}

// Press carries out a request.
func (l *Live) Press(r control.Request) {
	if r.Action != control.ToggleStrum || !l.input.IQ && l.input.Piano == nil {
		l.Session.Press(r)
		l.restring()
	}
}

// restring hands the tracker's goroutine the tuning of the moment and a meter for its strings, so that it need not make one.
func (l *Live) restring() {
	now := l.now.Tuning
	l.tuning.Store(&now)
	switch targets, was := l.strumTargets(), l.chord.Load(); {
	case len(targets) == 0:
		l.chord.Store(nil)
	case was == nil || !slices.Equal(targets, was.targets):
		// The only error is a rate that the tracker has refused already.
		if meter, err := strum.New(l.input.Rate, l.input.SilenceDB, targets); err == nil {
			l.chord.Store(&chordNeedle{meter: meter, rate: l.input.Rate, targets: targets})
		}
	}
}

// Write takes a hop on the tracker's goroutine. It neither waits nor allocates. It returns the reading that the needle was given.
func (l *Live) Write(hop *pipeline.Hop) *estimator.Reading {
	reading, beat := &hop.Reading, 0.0
	if l.input.Piano != nil {
		note := l.input.Piano.Write(hop.Samples, reading)
		if reading = &note.Reading; note.Key != 0 {
			beat = note.Beat
		}
	}
	f := l.needle.Write(reading, hop.Samples, hop.TotalLost)
	f.Beat, f.chord = beat, chordFeed{}
	if chord := l.chord.Load(); chord != nil {
		f.chord = *chord.write(hop.Samples, reading)
	}
	l.latest.Put(*f)
	busy, idle := l.busy.IsDue(hop.Reading.Samples), l.idle.IsDue(hop.Reading.Samples)
	if sounds := f.Pitch.Hz != 0 && !f.Held; f.changes != l.changes || sounds && busy || !sounds && idle {
		l.busy.Signal()
	}
	l.changes = f.changes
	return reading
}

// Tuning returns that of the moment, on any goroutine. It must not be changed.
func (l *Live) Tuning() *tuning.Tuning { return l.tuning.Load() }

// Ready signals that a frame is due, at least once every SlowestFrame.
func (l *Live) Ready() <-chan struct{} { return l.busy.Ready() }

// SlowestFrame returns the time between frames in silence.
func (l *Live) SlowestFrame() time.Duration { return l.slowest }

// Latest returns the newest feed, which is valid until the next call, and whether the input has stalled.
func (l *Live) Latest() (f *Feed, stalled bool) {
	var isNew bool
	l.feed, isNew = l.latest.Get()
	return &l.feed, l.watch.Stalled(time.Now(), isNew)
}
