// Package model chooses the note with a fitted network. For each frame it finds a few
// candidates, describes them, and has the network score each against "no pitch".
package model

import (
	"github.com/nift/nift/estimator/internal/candidate"
	"github.com/nift/nift/estimator/internal/feature"
	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/internal/dsp/network"
)

// Thresholds say when to show a note: once the belief in it is above Show, and for as long as that is above Keep.
type Thresholds struct{ Show, Keep float32 }

// Usual are a tracker's thresholds. They can be changed without new weights.
var Usual = Thresholds{Show: 0.7, Keep: 0.45}

// A Choice is the note that the model has chosen. The zero value means none.
type Choice struct {
	feature.Track
	// Total is the belief in it and in the candidates within a semitone of it.
	Total float32
}

// A Listener chooses the note in one frame after another.
//
// [Listener.Update] is all that a tracker needs. The trainer calls its three steps itself.
type Listener struct {
	*frame.Frame
	// Choice is as of the last frame.
	Choice Choice
	// Confidence is the probability that it is right.
	Confidence float64

	committee  *network.Committee
	thresholds Thresholds
	finder     candidate.Finder
	describer  feature.Describer
	hidden     network.Hidden
	scores     [candidate.Most]float32
	schedule   schedule
}

// NewListener returns a listener that scores the candidates in f with a committee.
func NewListener(f *frame.Frame, c *network.Committee, t Thresholds) *Listener {
	return &Listener{Frame: f, committee: c, thresholds: t}
}

// Restart forgets the sound, and takes it to have begun so many samples ago, at the model's rate.
func (l *Listener) Restart(back int) {
	l.Frame.Restart(back)
	l.Choice, l.describer.Memory, l.schedule = Choice{}, feature.Memory{}, schedule{}
}

// Update takes in the newest sound, and reports whether it has made a new Choice.
// steady says that the formulas find the note unchanged, so that frames can be far apart.
func (l *Listener) Update(steady bool) bool {
	if !l.Due(steady) {
		return false
	}
	_, rows := l.Describe()
	l.Decide(l.Score(rows))
	l.Confidence = l.committee.Confidence(l.Choice.Total)
	return true
}

// Due takes in the newest sound, and reports whether it is time for a frame.
func (l *Listener) Due(steady bool) bool {
	l.Listen()
	l.schedule.watch(l.Frame, l.describer.Held.Hz)
	return l.schedule.due(steady)
}

// Describe makes a frame, and returns its candidates in Hz and their features.
func (l *Listener) Describe() ([]float32, []feature.Row) {
	l.Observe()
	pitches := l.finder.Find(l.Frame, l.describer.Held.Hz)
	return pitches, l.describer.Describe(l.Frame, pitches, l.SinceOnset())
}

// Score returns the committee's score for each row.
func (l *Listener) Score(rows []feature.Row) []float32 {
	for i := range rows {
		l.scores[i] = l.committee.Score(rows[i][:], &l.hidden)
	}
	return l.scores[:len(rows)]
}

// Decide makes the Choice from the candidates' scores, which it overwrites.
func (l *Listener) Decide(scores []float32) {
	none := network.Softmax(scores)
	best, belief := l.describer.Believe(scores)
	l.Choice = l.thresholds.next(l.Choice, best, belief)
	l.schedule.plan(belief, none, l.describer.Speed)
}

// next returns the choice that follows c, given the likeliest candidate and the belief in it.
func (t Thresholds) next(c Choice, best feature.Track, belief float32) Choice {
	needed := t.Show
	if apart := best.Octave - c.Octave; c.Hz > 0 && max(apart, -apart) < feature.Semitone {
		needed = t.Keep
	}
	if belief <= needed {
		return Choice{}
	}
	return Choice{best, belief}
}

// SinceOnset returns the seconds since the sound last changed suddenly.
func (l *Listener) SinceOnset() float32 { return seconds(l.schedule.now - l.schedule.onset) }
