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

// Reading sends a reading at a time in seconds, of a channel. It is aiming for the key open, unless that is 0.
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
	precise := newMessage("/nift/time", ",if")
	precise.seconds(at)
	s.send(&timed{precise, m})
}

// Notes returns a listener that sends the beginning and end of each live note, and each row.
func (s *Sender) Notes(t tuning.Tuning) notes.Listener {
	key := 0
	return func(kind notes.Kind, n *notes.Note) error {
		match, _ := t.Nearest(n.Hz)
		var m, precise message
		switch kind {
		case notes.Moved:
			return nil
		case notes.Began:
			key, m = midi.Key(&t, n.Hz), newMessage("/nift/on", ",iifs")
			m.whole(key)
			m.whole(midi.Velocity(n.LevelDB))
			m.floats(n.Hz)
			m.note(match.Note)
		case notes.Stopped:
			m = newMessage("/nift/off", ",i")
			m.whole(key)
		case notes.Ended:
			m = newMessage("/nift/note", ",ffsffffff")
			m.floats(n.Start, n.End)
			m.note(match.Note)
			m.floats(n.Hz, match.Cents, n.Spread, n.LevelDB, n.Vibrato.Rate, n.Vibrato.Width)
			precise = newMessage("/nift/span", ",ifif")
			precise.seconds(n.Start)
			precise.seconds(n.End)
		}
		s.send(&timed{precise, m})
		return nil
	}
}
