// Package midi turns notes into MIDI, on channel 1: a standard file, or what a live port is to sound.
package midi

import (
	"math"

	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/music/tuning"
)

const (
	highestData = 127
	noBend      = 1 << 13
	// usualRange is the semitones each way of a synthesizer's bend, unless it is told otherwise.
	usualRange = 2
	// Velocity rises evenly in dB from quietestDB to full scale.
	quietestDB = -60
)

// Pitch returns a frequency as a key and its fraction, for a synthesizer with A4 at 440 Hz.
func Pitch(hz float64) float64 { return 69 + 12*math.Log2(hz/440) }

// Key returns the key of the note that a tuning gives a frequency, as it sounds. A pitch that is far from
// that key on a synthesizer, as with a low A4, takes the nearest instead. It may be over MIDI's last.
func Key(t *tuning.Tuning, hz float64) int {
	const farthest = 1.6 // semitones; more than baroque pitch and a note's own error
	all := t.Chromatic()
	match, _ := all.Nearest(hz)
	if key := all.KeyAt(match.Step); math.Abs(Pitch(hz)-float64(key)) < farthest {
		return int(key)
	}
	return int(math.Round(Pitch(hz)))
}

// Velocity returns that of a level in dBFS.
func Velocity(db float64) int {
	return max(1, min(int(math.Round(highestData*(1-db/quietestDB))), highestData))
}

func isKey(key int) bool { return key >= 0 && key <= highestData }

// bend returns the wheel's position that takes a key to a frequency.
func bend(key int, hz float64, semitones int) int {
	return max(0, min(noBend+int(math.Round((Pitch(hz)-float64(key))/float64(semitones)*noBend)), 2*noBend-1))
}

// A Sound is what a live port is to be sounding. With no Velocity it is silence.
type Sound struct {
	Key, Velocity, Bend int
	// Strike differs from one note to the next.
	Strike uint8
}

// Live returns a listener that tells play what to sound, at every hop of a note. One
// that is bent beyond the usual range is struck again on a nearer key.
func Live(t tuning.Tuning, play func(Sound) error) notes.Listener {
	var s Sound
	return func(kind notes.Kind, n *notes.Note) error {
		if kind == notes.Ended {
			return nil
		}
		if kind == notes.Began || kind == notes.Moved && math.Abs(Pitch(n.Hz)-float64(s.Key)) > usualRange+overBend {
			s = Sound{Key: Key(&t, n.Hz), Velocity: Velocity(n.LevelDB), Strike: s.Strike + 1}
		}
		s.Bend = bend(s.Key, n.Hz, usualRange)
		if kind == notes.Stopped || !isKey(s.Key) {
			return play(Sound{})
		}
		return play(s)
	}
}

// overBend is the semitones by which a whole-tone bend may overshoot, and still be one note.
const overBend = 0.3
