// Package notes divides a tracker's readings into the notes that were played.
//
// It does so twice. A live note must begin at once, and so is sometimes wrong. A row can wait, and is placed
// with hindsight.
package notes

import (
	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp/network"
	"github.com/nift/nift/internal/music/notes/attack"
	"github.com/nift/nift/internal/music/vibrato"
)

// A Note is one that was played.
type Note struct {
	// Start is the time of its attack, and End that of its last pitch or the next attack, in seconds.
	Start, End float64
	// Hz is its usual pitch: the median of its readings, or of a vibrato's centre.
	Hz float64
	// Spread is half the cents that span the middle 68% of its readings.
	Spread float64
	// LevelDB is its highest level.
	LevelDB float64
	Vibrato vibrato.Swing
	// Path is its pitch from when it was named.
	Path []Point
}

// Kind is a kind of event.
type Kind uint8

// A live note has one Began, any number of Moved, and one Stopped. Of those, only Hz and LevelDB are known.
const (
	Began Kind = iota
	Moved
	Stopped
	Ended // a row is complete, about a quarter of a second after its note
)

// A Listener is told of each event. The note is valid only during the call.
type Listener func(Kind, *Note) error

// A Segmenter finds notes. It allocates nothing after [New].
type Segmenter struct {
	rate      float64
	listeners []Listener
	err       error
	ear       *attack.Ear
	silence   []float32 // a hop of it
	live      live
	rows      rows
}

// New returns a Segmenter for a signal at rate Hz.
func New(rate float64, listeners ...Listener) *Segmenter {
	return NewWith(attack.Fitted(), rate, listeners...)
}

// NewWith is New with other networks than the fitted ones.
func NewWith(c *network.Committee, rate float64, listeners ...Listener) *Segmenter {
	s := &Segmenter{rate: rate, listeners: listeners, ear: attack.NewEar(rate), silence: make([]float32, int(rate/200)+1)}
	s.live = live{tell: s.tell, attacks: attack.NewFinder(c, attack.Soon), recentDB: estimator.FloorDB}
	s.rows = rows{tell: s.tell, attacks: attack.NewFinder(c, attack.Hindsight), contour: newContour()}
	s.rows.last.LevelDB = estimator.FloorDB
	return s
}

// Write takes a hop of about 5 ms, and the tracker's reading after it. It returns the first error of a listener.
func (s *Segmenter) Write(samples []float32, r *estimator.Reading) error {
	if r.State == estimator.StateGap {
		s.flush()
		s.rows.last.End = float64(r.Samples) / s.rate
		return s.err
	}
	s.ear.Write(samples, r)
	s.live.take(s.ear.Back(0), s.live.attacks.Next(s.ear))
	s.rows.take(s.ear, s.rows.attacks.Next(s.ear))
	return s.err
}

// Close ends the note that is sounding.
func (s *Segmenter) Close() error {
	s.flush()
	return s.err
}

// flush lets silence follow, until the rows have caught up with the sound. It then forgets that sound.
func (s *Segmenter) flush() {
	s.live.stop()
	r := estimator.Reading{Samples: int64(s.ear.Back(0).At * s.rate), LevelDB: estimator.FloorDB}
	for range s.rows.attacks.Delay() + 1 {
		r.Samples += int64(len(s.silence))
		s.ear.Write(s.silence, &r)
		s.rows.take(s.ear, s.rows.attacks.Next(s.ear))
	}
	s.ear.Reset()
}

func (s *Segmenter) tell(kind Kind, n *Note) {
	for _, listen := range s.listeners {
		if err := listen(kind, n); s.err == nil {
			s.err = err
		}
	}
}
