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

// lockCents is how far each way a locked note is looked for: wide enough for a
// slack string, and clear of the fifth and octave where its partials lie.
const lockCents = 400

const (
	// farCents is half of the widest gap between a guitar's strings.
	farCents = 250
	// harmonicCents is how far each way a string's harmonic is recognised.
	harmonicCents = 50
	// sameCents is how near a harmonic may lie to a string or an earlier harmonic, and be taken for that instead.
	sameCents = 10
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

// Open returns the key that a string sounds, by its place in Strings.Keys.
func (t *Tuning) Open(i int) Key { return t.Strings.Keys[i] + Key(t.Capo) }

// OpenHz returns the frequency of each string.
func (t *Tuning) OpenHz() (hz []float64) {
	for i := range t.Strings.Keys {
		hz = append(hz, t.Hz(t.Open(i)))
	}
	return hz
}

// A Match is a note that a frequency is aiming for.
type Match struct {
	Note  Note
	Cents float64 // of the frequency above the note
	// Step is the note's number in the scale, as for [Tuning.NoteAt].
	Step int
	// String is the note's place in Strings.Keys, or -1. Harmonic is 1 for the open string, and 2 for its octave.
	String, Harmonic int
	// Far says that the frequency is too far from any string to be taken for it.
	Far bool
}

// Nearest returns the match for the magnitude of hz. Zero, NaN and infinity
// have none: ok is false. It does not allocate.
func (t *Tuning) Nearest(hz float64) (m Match, ok bool) {
	cents := dsp.Cents(math.Abs(hz) / t.A4)
	if math.IsNaN(cents) || math.IsInf(cents, 0) {
		return Match{}, false
	}
	if len(t.Strings.Keys) > 0 {
		m, ok = t.nearestString(cents)
	}
	if !ok {
		m = Match{String: -1, Harmonic: 1}
		if t.Lock != 0 {
			m.Step = t.stepOf(t.Lock - Key(t.Transpose))
		} else {
			m.Step = t.nearestStep(cents - t.Stretch.at(cents))
		}
		m.Cents = cents - t.cents(m.Step)
	}
	m.Note = t.NoteAt(m.Step)
	return m, true
}

// nearestString is Nearest among the strings, or the one that is locked. It fails if the lock is on no string.
func (t *Tuning) nearestString(cents float64) (m Match, ok bool) {
	reach := float64(farCents)
	if t.Lock != 0 {
		reach = lockCents
	}
	for _, harmonic := range [...]int{1, 2, 4, 3} { // the twelfth, fifth and seventh frets: octaves come first
		above := dsp.Cents(float64(harmonic))
		for i := range t.Strings.Keys {
			if t.Lock != 0 && t.Open(i) != t.Lock-Key(t.Transpose) {
				continue
			}
			step := t.stepOf(t.Open(i))
			target := t.cents(step) + above
			switch off := math.Abs(cents - target); {
			case harmonic == 1 && (!ok || off < math.Abs(m.Cents)):
				m, ok = Match{Cents: cents - target, Step: step, String: i, Harmonic: 1, Far: off > reach}, true
			case off < harmonicCents && off+sameCents < math.Abs(m.Cents):
				m = Match{Cents: cents - target, Step: t.nearestStep(target - t.Stretch.at(target)), String: i, Harmonic: harmonic}
			}
		}
	}
	return m, ok
}

// Note returns the name of a key that sounds.
func (t *Tuning) Note(k Key) Note { return t.NoteAt(t.stepOf(k)) }

// Hz returns the frequency of a key that sounds.
func (t *Tuning) Hz(k Key) float64 { return t.StepHz(t.stepOf(k)) }

// StepHz returns the frequency of a step of the scale.
func (t *Tuning) StepHz(step int) float64 { return t.A4 * dsp.Ratio(t.cents(step)) }

// LockRange returns the frequencies between which to look for t.Lock.
func (t *Tuning) LockRange() (low, high float64) {
	hz, reach := t.Hz(t.Lock-Key(t.Transpose)), dsp.Ratio(lockCents)
	return hz / reach, hz * reach
}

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
