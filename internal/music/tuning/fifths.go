package tuning

import "strings"

// A place is a note's number on the line of fifths: F is -1, C is 0, G is 1 and F# is 6.
type place int

const (
	placeA, placeB = 3, 5
	letters        = 7 // from F to B, after which they come again with a sharp
	fifthKeys      = 7
	// A chain of fifths runs from three below its root to chainAbove over it. On C, that is from Eb to G#.
	chainAbove = 8
	// lowestRoot is Db. With roots up to F#, every chain has A.
	lowestRoot = -5
)

// placeFrom returns the place of a key's note among the twelve from lowest up.
func placeFrom(lowest place, k Key) place { return lowest + place((k*fifthKeys - Key(lowest)).Class()) }

// place returns where a sounding key is on the line of fifths.
// With flat names, the chain moves down until no note is written with a sharp. It never moves so far that it loses A.
func (t *Tuning) place(k Key) place {
	top := placeFrom(lowestRoot, Key(t.Root)) + chainAbove
	if t.Names == Flats {
		top = min(top, max(placeA, placeB-t.writtenFifths()))
	}
	return placeFrom(top-keysPerOctave+1, k)
}

// writtenFifths returns how many places above its sound a note is written.
func (t *Tuning) writtenFifths() place { return placeFrom(lowestRoot, Key(t.Transpose)) }

// sharps returns how many the note has, or less than zero for flats.
func (p place) sharps() int {
	const enough = 4 // keeps the division from rounding towards zero
	return (int(p)+1+enough*letters)/letters - enough
}

// spelt holds the names of places from Fbb to B###, for each way to name notes.
var spelt = func() map[Names][]string {
	all := map[Names][]string{}
	for _, n := range AllNames {
		for p := place(lowestSpelt); p.sharps() <= 3; p++ {
			all[n] = append(all[n], n.spell(p))
		}
	}
	return all
}()

const lowestSpelt = -15

// elided drops the e of a German flat after a vowel.
var elided = strings.NewReplacer("Ees", "Es", "Aes", "As")

func (n Names) spell(p place) string {
	sharps := p.sharps()
	name, sharp, flat := n.Of(Key(int(p)-letters*sharps)*fifthKeys), "#", "b"
	if n == German {
		sharp, flat = "is", "es"
	}
	name += strings.Repeat(sharp, max(sharps, 0)) + strings.Repeat(flat, max(-sharps, 0))
	if n == German && name == "Hes" {
		return "B"
	}
	return elided.Replace(name)
}

// chainNote names a key that sounds, in a chain of fifths.
func (t *Tuning) chainNote(k Key) Note {
	p := t.place(k) + t.writtenFifths()
	natural := k + Key(t.Transpose-p.sharps())
	return Note{Name: spelt[t.Names][p-lowestSpelt], Octave: natural.octave()}
}
