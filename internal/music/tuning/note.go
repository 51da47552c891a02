package tuning

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/nift/nift/internal/support/spelling"
)

// A Key is a key of a keyboard, by its MIDI number: middle C is 60.
type Key int

const (
	keyC4, keyA4  Key = 60, 69
	keysPerOctave     = 12
)

// Class returns the key's place in its octave, where C is 0.
func (k Key) Class() int { return (int(k)%keysPerOctave + keysPerOctave) % keysPerOctave }

func (k Key) octave() int { return (int(k)-k.Class())/keysPerOctave - 1 }

// Names is a way to name notes.
type Names string

// The ways to name notes.
const (
	Sharps  Names = "sharps"
	Flats   Names = "flats"
	Solfege Names = "solfege"
	German  Names = "german"
)

// AllNames lists the ways to name notes.
var AllNames = []Names{Sharps, Flats, Solfege, German}

var (
	sharpNames   = [keysPerOctave]string{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"}
	flatNames    = [keysPerOctave]string{"C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"}
	solfegeNames = [keysPerOctave]string{"Do", "Do#", "Re", "Re#", "Mi", "Fa", "Fa#", "Sol", "Sol#", "La", "La#", "Si"}
	germanNames  = [keysPerOctave]string{"C", "Cis", "D", "Es", "E", "F", "Fis", "G", "Gis", "A", "B", "H"}
)

// Of returns the name of k, without its octave.
func (n Names) Of(k Key) string {
	names := &sharpNames
	switch n {
	case Flats:
		names = &flatNames
	case Solfege:
		names = &solfegeNames
	case German:
		names = &germanNames
	}
	return names[k.Class()]
}

// A Note is a note in scientific pitch notation, where middle C is C4.
type Note struct {
	Name   string
	Octave int
	// Degree counts from 1 in a scale that has not twelve notes to the octave,
	// where Name is only the nearest equal-tempered note. Otherwise it is 0.
	Degree int
}

// Append appends the note, such as "C#4" or "E4/6", to b.
func (n Note) Append(b []byte) []byte {
	b = strconv.AppendInt(append(b, n.Name...), int64(n.Octave), 10)
	if n.Degree > 0 {
		b = strconv.AppendInt(append(b, '/'), int64(n.Degree), 10)
	}
	return b
}

func (n Note) String() string { return string(n.Append(nil)) }

// A Spelling is a note as somebody typed it.
type Spelling struct {
	// Key is in octave 4 unless HasOctave.
	Key       Key
	HasOctave bool
	// BareB marks a plain "B", which German readers take for B flat.
	BareB bool
}

var (
	notePattern = regexp.MustCompile(`^(do|ut|re|mi|fa|sol|la|si|ti|[a-h])(#|♯|sharp|is|b|♭|flat|es|s|♮|)(\d?)$`)
	naturals    = map[string]Key{
		"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11, "h": 11,
		"do": 0, "ut": 0, "re": 2, "mi": 4, "fa": 5, "sol": 7, "la": 9, "si": 11, "ti": 11,
	}
)

// ParseNote reads a note in any of the ways to name one, and in any letter
// case: "Bb", "b♭2", "F sharp", "Sol3", "Fis". The octave may be left out.
func ParseNote(text string) (Spelling, error) {
	m := notePattern.FindStringSubmatch(spelling.Fold(text))
	// Only As and Es are flats by a bare s: Fs is as likely meant as F sharp.
	// A hyphen before the octave would be a minus sign.
	if m == nil || m[2] == "s" && m[1] != "a" && m[1] != "e" || m[3] != "" && strings.Contains(text, "-"+m[3]) {
		return Spelling{}, fmt.Errorf("%q is not a note such as E, F#3 or Bb2", text)
	}
	s := Spelling{Key: keyC4 + naturals[m[1]], HasOctave: m[3] != "", BareB: m[1]+m[2] == "b"}
	switch m[2] {
	case "#", "♯", "sharp", "is":
		s.Key++
	case "b", "♭", "flat", "es", "s":
		s.Key--
	}
	if s.HasOctave {
		s.Key += Key(int(m[3][0])-'4') * keysPerOctave
	}
	return s, nil
}

// ParsePitch is ParseNote where the octave must be given.
func ParsePitch(text string) (Spelling, error) {
	s, err := ParseNote(text)
	if err == nil && !s.HasOctave {
		return s, fmt.Errorf("%q could be in any octave: write it as %s2 or %[2]s4, where middle C is C4", text, text)
	}
	return s, err
}

// Transposition returns how many semitones above its sound the music is
// written for an instrument that sounds s for a written C4. With no octave,
// the instrument sounds lower than written, as most do.
func (s Spelling) Transposition() int {
	if s.HasOctave {
		return int(keyC4 - s.Key)
	}
	return (keyC4 - s.Key).Class()
}

// InstrumentKey is the reverse of [Spelling.Transposition].
func InstrumentKey(semitones int) string {
	sounds := keyC4 - Key(semitones)
	if semitones >= 0 && semitones < keysPerOctave {
		return Flats.Of(sounds)
	}
	return Flats.Of(sounds) + strconv.Itoa(sounds.octave())
}
