package cli

import (
	"time"

	"github.com/nift/nift/display"
	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/tuner"
	"github.com/nift/nift/internal/tuner/control"
	"github.com/nift/nift/internal/tuner/drone"
)

// idleFPS keeps the level meter moving while there is no pitch.
const idleFPS = 10

// A liveTuner says when to draw a tuner: at once for a new note, and seldom in silence.
type liveTuner struct {
	*tuner.Tuner
	handoff    *pipeline.Handoff[tuner.Feed]
	busy, idle *pipeline.Pacer
	slowest    time.Duration
	lost       int64 // samples so far
	changes    int64 // of the feed, at the last hop
}

func (a *app) newLiveTuner(rate float64, t tuning.Tuning, speaker *drone.Player, keys *piano.Meter) *liveTuner {
	s := &a.settings
	session := tuner.NewSession(tuner.Settings{
		Tuning: t, InTune: s.Tune.InTune, Singer: s.Tune.Singer, Strum: s.Strum, ThresholdDB: s.Tracker.SilenceDB,
	}, speaker)
	if s.Tune.Guide {
		session.Press(control.Request{Action: control.ToggleGuide})
	}
	signal := tuner.Input{Rate: rate, IQ: s.IQ, Bare: s.Tracker.Method != estimator.MethodAuto, Piano: keys}
	slowest := pipeline.FramePeriod(min(s.Tune.FPS, idleFPS))
	return &liveTuner{
		Tuner:   tuner.New(session, signal),
		handoff: pipeline.NewHandoff[tuner.Feed](),
		busy:    pipeline.NewPacer(rate, pipeline.FramePeriod(s.Tune.FPS)),
		idle:    pipeline.NewPacer(rate, slowest),
		slowest: slowest,
	}
}

// take gives the tuner a hop, on the tracker's goroutine. It returns the reading that the needle was given.
func (l *liveTuner) take(hop *pipeline.Hop) *estimator.Reading {
	l.lost += hop.Lost
	feed, reading := l.Write(hop.Samples, &hop.Reading, l.lost)
	l.handoff.Put(*feed)
	busy, idle := l.busy.IsDue(hop.Reading.Samples), l.idle.IsDue(hop.Reading.Samples)
	sounding := feed.Pitch.Hz != 0 && !feed.Held
	if feed.Changes != l.changes || sounding && busy || !sounding && idle {
		l.handoff.Signal()
	}
	l.changes = feed.Changes
	return reading
}

// view returns the tuner's view. describe is called for each frame.
func (l *liveTuner) view(describe func() display.Input) display.View {
	var feed tuner.Feed
	next := func() display.Model {
		var stalled bool
		feed, stalled = l.handoff.Newest(time.Now())
		return display.NewTuner(describe(), l.State(&feed, stalled), &feed, stalled)
	}
	return display.View{Next: next, Press: l.Press, Frame: l.slowest, Ready: l.handoff.Ready()}
}
