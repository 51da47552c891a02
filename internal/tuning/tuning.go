// Package tuning gives each note its frequency, and finds the note that a
// frequency is aiming for.
package tuning

import (
	"math"
	"slices"
)

// The pitches that A4 may have, in Hz: from under French baroque to over
// Venetian pitch.
const (
	LowestA4  = 380
	HighestA4 = 480
	concertA4 = 440 // by ISO 16
)

// The cents each way that may count as in tune: from the last digit that the
// tuner shows to a quarter of a semitone.
const (
	NarrowestInTune = 0.1
	WidestInTune    = 25
)

// lockCents is how far each way a locked note is looked for: wide enough for a
// slack string, and clear of the fifth and octave where its partials lie.
const lockCents = 400

// A Tuning gives each note its frequency and its name.
type Tuning struct {
	A4    float64 // Hz
	Scale Scale
	Root  int // the [Key.Class] that the scale starts on, at concert pitch
	// Transpose is how many semitones above their sound notes are named.
	Transpose int
	Names     Names
	// Strings, if it has any, are the only notes aimed for.
	Strings Strings
	// Lock, unless 0, is the only note aimed for, as it is named.
	Lock Key
}

// Standard returns equal temperament with A4 at 440 Hz.
func Standard() Tuning {
	return Tuning{A4: concertA4, Scale: Temperaments[0], Names: Sharps, Strings: Presets[0]}
}

// A Match is a note that a frequency is aiming for.
type Match struct {
	Note  Note
	Cents float64 // of the frequency above the note
	// String is the note's place in Strings.Keys, or -1.
	String int
}

// Nearest returns the match for the magnitude of hz. Zero, NaN and infinity
// have none: ok is false. It does not allocate.
func (t *Tuning) Nearest(hz float64) (m Match, ok bool) {
	cents := Cents(math.Abs(hz)/t.A4) - t.rootCents()
	if math.IsNaN(cents) || math.IsInf(cents, 0) {
		return Match{}, false
	}
	step, place := 0, -1
	switch {
	case t.Lock != 0:
		key := t.Lock - Key(t.Transpose)
		step, place = t.stepOf(key), slices.Index(t.Strings.Keys, key)
	case len(t.Strings.Keys) > 0:
		for i, key := range t.Strings.Keys {
			if s := t.stepOf(key); i == 0 || math.Abs(cents-t.Scale.at(s)) < math.Abs(cents-t.Scale.at(step)) {
				step, place = s, i
			}
		}
	default:
		step = t.nearestStep(cents)
	}
	return Match{Note: t.noteAt(step), Cents: cents - t.Scale.at(step), String: place}, true
}

// Note returns the name of a key that sounds.
func (t *Tuning) Note(k Key) Note { return t.noteAt(t.stepOf(k)) }

// Hz returns the frequency of a key that sounds.
func (t *Tuning) Hz(k Key) float64 {
	return t.A4 * math.Exp2((t.rootCents()+t.Scale.at(t.stepOf(k)))/centsPerOctave)
}

// LockRange returns the frequencies between which to look for t.Lock.
func (t *Tuning) LockRange() (low, high float64) {
	hz, reach := t.Hz(t.Lock-Key(t.Transpose)), math.Exp2(lockCents/float64(centsPerOctave))
	return hz / reach, hz * reach
}

// rootKey is step 0 of the scale.
func (t *Tuning) rootKey() Key { return keyC4 + Key(t.Root) }

// rootCents returns the root's pitch above A4. A keyboard scale keeps A4 where
// it is; any other has no A, and keeps its root equal-tempered instead.
func (t *Tuning) rootCents() float64 {
	if t.Scale.isKeyboard() {
		return -t.Scale.at(int(keyA4 - t.rootKey()))
	}
	return float64(t.rootKey()-keyA4) * centsPerKey
}

func (t *Tuning) stepOf(k Key) int {
	if t.Scale.isKeyboard() {
		return int(k - t.rootKey())
	}
	return t.nearestStep(float64(k-t.rootKey()) * centsPerKey)
}

func (t *Tuning) nearestStep(cents float64) int {
	s := &t.Scale
	periods := math.Floor(cents / s.period)
	above, _ := slices.BinarySearch(s.degrees, cents-periods*s.period)
	above += int(periods) * len(s.degrees)
	if cents-s.at(above-1) < s.at(above)-cents {
		return above - 1
	}
	return above
}

func (t *Tuning) noteAt(step int) Note {
	keys, degree := step, 0
	if !t.Scale.isKeyboard() {
		keys, degree = int(math.Round(t.Scale.at(step)/centsPerKey)), t.Scale.degree(step)+1
	}
	written := t.rootKey() + Key(keys+t.Transpose)
	return Note{Name: t.Names.Of(written), Octave: written.octave(), Degree: degree}
}
