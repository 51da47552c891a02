// Package tuning names the note nearest to a frequency.
package tuning

import (
	"math"
	"strconv"
)

const (
	concertA4      = 440 // Hz, by ISO 16
	noteA4         = 69  // its MIDI number
	notesPerOctave = 12
	centsPerNote   = 100
)

var sharpNames = [notesPerOctave]string{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"}

// A Note is a note in scientific pitch notation, where middle C is C4.
type Note struct {
	Name   string
	Octave int
}

// Append appends the note, such as "C#4", to b.
func (n Note) Append(b []byte) []byte {
	return strconv.AppendInt(append(b, n.Name...), int64(n.Octave), 10)
}

func (n Note) String() string { return string(n.Append(nil)) }

// A Tuning gives each note its frequency.
type Tuning struct {
	a4 float64 // Hz
}

// Standard returns equal temperament with A4 at 440 Hz.
func Standard() Tuning { return Tuning{a4: concertA4} }

// Nearest returns the note nearest to the magnitude of hz, and how many cents
// above that note it lies. Zero, NaN and infinity have no note: ok is false.
func (t Tuning) Nearest(hz float64) (note Note, cents float64, ok bool) {
	pitch := noteA4 + notesPerOctave*math.Log2(math.Abs(hz)/t.a4)
	if math.IsNaN(pitch) || math.IsInf(pitch, 0) {
		return Note{}, 0, false
	}
	nearest := math.Round(pitch)
	octave := int(math.Floor(nearest / notesPerOctave))
	note = Note{Name: sharpNames[int(nearest)-octave*notesPerOctave], Octave: octave - 1}
	return note, (pitch - nearest) * centsPerNote, true
}
