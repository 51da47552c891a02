// Package tuning gives each note its frequency, and finds the note that a
// frequency is aiming for.
package tuning

import (
	"math"
	"slices"

	"github.com/nift/nift/internal/dsp"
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

// A Tuning gives each note its frequency and its name.
type Tuning struct {
	A4    float64 // Hz
	Scale Scale
	Root  int // the [Key.Class] that the scale starts on, at concert pitch
	// Transpose is how many semitones above their sound notes are named.
	Transpose int
	Names     Names
	// Strings, if it has any, are the only notes aimed for, with their harmonics. Capo raises them by semitones.
	Strings Strings
	Capo    int
	// Lock, unless 0, is the only note aimed for, as it is named.
	Lock Key
	// Stretch moves notes from where the scale has them.
	Stretch Stretch
}

// A Stretch is the cents that are added to each key, from First upwards. Those beyond take the nearest's.
type Stretch struct {
	First Key
	Cents []float64
	// Guessed says that too few keys were measured, so it is mostly a typical piano's.
	Guessed bool
}

// at takes cents above A4.
func (s *Stretch) at(cents float64) float64 {
	if len(s.Cents) == 0 {
		return 0
	}
	return s.Cents[max(0, min(int(keyA4-s.First)+int(math.Round(cents/centsPerKey)), len(s.Cents)-1))]
}

// Standard returns equal temperament with A4 at 440 Hz.
func Standard() Tuning {
	return Tuning{A4: concertA4, Scale: Temperaments[0], Names: Sharps, Strings: Presets[0]}
}

// Chromatic returns t with every note to aim for.
func (t *Tuning) Chromatic() Tuning {
	all := *t
	all.Strings, all.Lock = Presets[0], 0
	return all
}

// Note returns the name of a key that sounds.
func (t *Tuning) Note(k Key) Note { return t.NoteAt(t.stepOf(k)) }

// Hz returns the frequency of a key that sounds. That of an open string includes its offset.
func (t *Tuning) Hz(k Key) float64 { return t.StepHz(t.stepOf(k)) * dsp.Ratio(t.offset(k)) }

// StepHz returns the frequency of a step of the scale.
func (t *Tuning) StepHz(step int) float64 { return t.A4 * dsp.Ratio(t.cents(step)) }

// KeyAt returns the key that sounds a step of the scale, or is nearest to it.
func (t *Tuning) KeyAt(step int) Key {
	if t.Scale.isKeyboard() {
		return t.rootKey() + Key(step)
	}
	return keyA4 + Key(math.Round(t.unstretched(step)/centsPerKey))
}

// RootName names the root, at concert pitch.
func (t *Tuning) RootName() string {
	concert := *t
	concert.Transpose = 0
	return concert.NoteAt(0).Name
}

// StepCents returns the mean distance from one note of the scale to the next.
func (t *Tuning) StepCents() float64 {
	if t.Scale.isKeyboard() {
		return centsPerKey
	}
	return t.Scale.period / float64(len(t.Scale.degrees))
}

// rootKey is step 0 of the scale.
func (t *Tuning) rootKey() Key { return keyC4 + Key(t.Root) }

// cents returns a step's pitch above A4.
func (t *Tuning) cents(step int) float64 {
	cents := t.unstretched(step)
	return cents + t.Stretch.at(cents)
}

// unstretched is cents by the scale alone. A keyboard scale keeps A4 where
// it is; any other has no A, and keeps its root equal-tempered instead.
func (t *Tuning) unstretched(step int) float64 {
	s, key := &t.Scale, t.rootKey()+Key(step)
	switch {
	case s.fifth != 0:
		return float64(key-keyA4)*centsPerKey + float64(t.place(key)-placeA)*(s.fifth-fifthKeys*centsPerKey)
	case s.isKeyboard():
		return s.at(step) - s.at(int(keyA4-t.rootKey()))
	}
	return s.at(step) + float64(t.rootKey()-keyA4)*centsPerKey
}

func (t *Tuning) stepOf(k Key) int {
	if t.Scale.isKeyboard() {
		return int(k - t.rootKey())
	}
	return t.nearestStep(float64(k-keyA4) * centsPerKey)
}

// nearestStep takes unstretched cents above A4.
func (t *Tuning) nearestStep(cents float64) (best int) {
	s := &t.Scale
	if s.isKeyboard() { // its keys need not be in order of pitch
		least := math.Inf(1)
		for degree := range keysPerOctave {
			above := cents - t.unstretched(degree)
			periods := math.Round(above / s.period)
			if off := math.Abs(above - periods*s.period); off < least {
				best, least = degree+keysPerOctave*int(periods), off
			}
		}
		return best
	}
	cents -= t.unstretched(0)
	periods := math.Floor(cents / s.period)
	above, _ := slices.BinarySearch(s.degrees, cents-periods*s.period)
	above += int(periods) * len(s.degrees)
	if cents-s.at(above-1) < s.at(above)-cents {
		return above - 1
	}
	return above
}

// NoteAt names a step of the scale. Step 0 is the root in octave 4.
func (t *Tuning) NoteAt(step int) Note {
	keys, degree := step, 0
	switch {
	case t.Scale.fifth != 0:
		return t.chainNote(t.rootKey() + Key(step))
	case !t.Scale.isKeyboard():
		keys, degree = int(math.Round(t.Scale.at(step)/centsPerKey)), t.Scale.degree(step)+1
	}
	written := t.rootKey() + Key(keys+t.Transpose)
	return Note{Name: t.Names.Of(written), Octave: written.octave(), Degree: degree}
}
