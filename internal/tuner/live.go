package tuner

import (
	"time"

	"github.com/nift/nift/internal/frames"
	"github.com/nift/nift/internal/pipeline"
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

	watch frames.StallWatch
	feed  Feed
}

// NewLive returns a Live for a signal at rate Hz, which may be I and Q, and so many frames a second.
func NewLive(s *Session, rate float64, iq bool, fps float64) *Live {
	slowest := frames.Period(min(fps, idleFPS))
	return &Live{
		Session: s, needle: NewNeedle(rate, iq), latest: pipeline.NewLatest[Feed](),
		busy: frames.NewPacer(rate, frames.Period(fps)), idle: frames.NewPacer(rate, slowest), slowest: slowest,
	}
}

// Write takes a hop on the tracker's goroutine. It neither waits nor allocates.
func (l *Live) Write(hop *pipeline.Hop) {
	f := l.needle.Write(&hop.Reading, hop.Samples, hop.TotalLost)
	l.latest.Put(*f)
	busy, idle := l.busy.IsDue(hop.Reading.Samples), l.idle.IsDue(hop.Reading.Samples)
	if sounds := f.Pitch.Hz != 0 && !f.Held; f.changes != l.changes || sounds && busy || !sounds && idle {
		l.busy.Signal()
	}
	l.changes = f.changes
}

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
