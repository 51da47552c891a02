package osc

import (
	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/output/midi"
)

func (m *message) note(n tuning.Note) {
	const nameBytes = 24 // more than any
	var name [nameBytes]byte
	if n.Name == "" {
		m.text("-")
	} else {
		m.text(string(n.Append(name[:0])))
	}
}

// Reading sends a reading at a time in seconds, of a channel. It is of an open string, unless that is 0.
func (s *Sender) Reading(t *tuning.Tuning, r *estimator.Reading, at float64, channel int, open tuning.Key) {
	match, ok := t.Nearest(r.Hz)
	if open != 0 {
		match.Note = t.Note(open)
		if ok {
			match.Cents = dsp.Cents(r.Hz / t.Hz(open))
		}
	}
	m := newMessage("/nift/reading", ",ffsffsi")
	m.floats(at, r.Hz)
	m.note(match.Note)
	m.floats(match.Cents, r.LevelDB)
	m.text(r.State.String())
	m.whole(channel)
	s.send(&m)
}

// Notes returns a listener that sends each note's beginning and end, and then all that is known of it.
func (s *Sender) Notes(t tuning.Tuning) notes.Listener {
	key := 0
	return func(kind notes.Kind, n *notes.Note) error {
		if kind == notes.Moved {
			return nil
		}
		match, _ := t.Nearest(n.Hz)
		m := newMessage("/nift/off", ",i")
		if kind == notes.Began {
			key, m = midi.Key(&t, n.Hz), newMessage("/nift/on", ",iifs")
		}
		m.whole(key)
		if kind == notes.Began {
			m.whole(midi.Velocity(n.LevelDB))
			m.floats(n.Hz)
			m.note(match.Note)
		}
		s.send(&m)
		if kind == notes.Ended {
			m = newMessage("/nift/note", ",ffsffffff")
			m.floats(n.Start, n.End)
			m.note(match.Note)
			m.floats(n.Hz, match.Cents, n.Spread, n.LevelDB, n.Vibrato.Rate, n.Vibrato.Width)
			s.send(&m)
		}
		return nil
	}
}
