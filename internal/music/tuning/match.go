package tuning

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

const (
	// A locked note is picked out of other sounds within lockCents each way. That keeps clear of its fifth and octave.
	lockCents = 400
	// A slack string is followed from slackCents below: an octave and a half, and a little room.
	slackCents = 1850
	// A pitch within sureCents of a string, or of one of its harmonics, is taken for that.
	sureCents = 50
	// A string may be any amount flat, but would break before it was much over sharpestCents sharp.
	sharpestCents = 310
	// A pitch that is over farCents from every string is no more one's than another's.
	farCents = 250
	// A harmonic that is within sameCents of a string or an earlier harmonic is taken for that instead.
	sameCents = 10
)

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
	// Doubtful says that it may as well be another string, which would have to be turned the other way.
	Doubtful bool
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
			m.Step = t.stepOf(t.Locked())
		} else {
			m.Step = t.nearestStep(cents - t.Stretch.at(cents))
		}
		m.Cents = cents - t.cents(m.Step)
	}
	m.Note = t.NoteAt(m.Step)
	return m, true
}

// Aim is Nearest for a frequency that is known to be meant for a key that sounds, unless that is 0.
func (t *Tuning) Aim(hz float64, k Key) (m Match, ok bool) {
	if k == 0 || t.Lock != 0 {
		return t.Nearest(hz)
	}
	locked := *t
	locked.Lock = k + Key(t.Transpose)
	return locked.Nearest(hz)
}

// nearestString is Nearest among the strings, or the one that is locked. It fails if the lock is on no string.
func (t *Tuning) nearestString(cents float64) (m Match, ok bool) {
	for _, harmonic := range [...]int{1, 2, 4, 3} { // the twelfth, fifth and seventh frets: octaves come first
		for i := range t.Strings.Keys {
			if t.Lock != 0 && t.Open(i) != t.Locked() {
				continue
			}
			target := t.openCents(i) + dsp.Cents(float64(harmonic))
			switch off := math.Abs(cents - target); {
			case harmonic == 1 && (!ok || off < math.Abs(m.Cents)):
				m, ok = Match{Cents: cents - target, Step: t.stepOf(t.Open(i)), String: i, Harmonic: 1}, true
			case off < sureCents && off+sameCents < math.Abs(m.Cents):
				m = Match{Cents: cents - target, Step: t.nearestStep(target - t.Stretch.at(target)), String: i, Harmonic: harmonic}
			}
		}
	}
	m.Doubtful = t.Lock == 0 && t.isDoubtful(m, cents)
	return m, ok
}

// isDoubtful says whether the string that a pitch was matched with may be the wrong one.
func (t *Tuning) isDoubtful(m Match, cents float64) bool {
	below, above := t.stringsAround(cents)
	couldBeSharp := below >= 0 && cents-t.openCents(below) < sharpestCents
	switch off := math.Abs(m.Cents); {
	case m.Harmonic > 1:
		return above >= 0 || couldBeSharp
	case off <= sureCents:
		return false
	case off > farCents:
		return true
	}
	return above >= 0 && couldBeSharp
}

// StringsAround returns the places of the nearest strings under and over a frequency. Where there is none, that is -1.
func (t *Tuning) StringsAround(hz float64) (below, above int) {
	return t.stringsAround(dsp.Cents(math.Abs(hz) / t.A4))
}

func (t *Tuning) stringsAround(cents float64) (below, above int) {
	below, above = -1, -1
	for i := range t.Strings.Keys {
		switch open := t.openCents(i); {
		case open <= cents && (below < 0 || open > t.openCents(below)):
			below = i
		case open > cents && (above < 0 || open < t.openCents(above)):
			above = i
		}
	}
	return below, above
}

// openCents returns a string's pitch above A4.
func (t *Tuning) openCents(i int) float64 { return t.cents(t.stepOf(t.Open(i))) + t.offset(t.Open(i)) }

// offset returns the cents by which a key that sounds is sweetened.
func (t *Tuning) offset(k Key) float64 { return t.Strings.Offsets[k-Key(t.Capo)] }

// Locked returns the key that t.Lock sounds.
func (t *Tuning) Locked() Key { return t.Lock - Key(t.Transpose) }

// LockRange returns the frequencies between which to look for t.Lock, and that from which to follow it if it is slack.
func (t *Tuning) LockRange() (slack, low, high float64) {
	hz, reach := t.Hz(t.Locked()), dsp.Ratio(lockCents)
	return hz / dsp.Ratio(slackCents), hz / reach, hz * reach
}

// HasFifths says whether two strings are tuned a fifth apart, as a violin's are.
func (t *Tuning) HasFifths() bool {
	keys := t.Strings.Keys
	for i := 1; i < len(keys); i++ {
		if keys[i]-keys[i-1] == fifthKeys {
			return true
		}
	}
	return false
}
