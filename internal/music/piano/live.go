package piano

import (
	"time"

	"github.com/nift/nift/internal/frames"
	"github.com/nift/nift/internal/pipeline"
)

// Frame is the time between the frames of a survey's view.
const Frame = 100 * time.Millisecond

// A Feed is the state of a survey.
type Feed struct {
	Note   Note
	Survey Survey
	Lost   int64 // samples so far
}

// A Live runs a survey on the tracker's goroutine, and shows it to one other.
type Live struct {
	*frames.Pacer
	meter  *Meter
	feed   Feed
	latest *pipeline.Latest[Feed]
	watch  frames.StallWatch
}

// NewLive returns a survey of the notes that a meter hears.
func NewLive(meter *Meter) *Live {
	return &Live{Pacer: frames.NewPacer(meter.rate, Frame), meter: meter, latest: pipeline.NewLatest[Feed]()}
}

// Write takes a hop. It neither waits nor allocates.
func (l *Live) Write(hop *pipeline.Hop) error {
	f := &l.feed
	f.Note, f.Lost = *l.meter.Write(hop.Samples, &hop.Reading), hop.TotalLost
	if f.Survey.Write(&f.Note); l.IsDue(hop.Reading.Samples) {
		l.latest.Put(*f)
		l.Signal()
	}
	return nil
}

// Latest returns the newest feed, and whether the input has stalled.
func (l *Live) Latest() (f Feed, stalled bool) {
	f, isNew := l.latest.Get()
	return f, l.watch.Stalled(time.Now(), isNew)
}

// Final returns the feed once the last Write has returned.
func (l *Live) Final() *Feed { return &l.feed }
