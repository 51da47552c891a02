package tuning

import (
	"math"
	"path/filepath"
	"strings"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/support/spelling"
)

const (
	centsPerKey = 100
)

// A Scale is a pattern of pitches that repeats.
type Scale struct {
	Name string
	// degrees are cents above the root. Those of a keyboard scale are in the order
	// of the keys, and any others rise from 0 to under period.
	degrees []float64
	period  float64 // cents
	// fifth is 0, or the cents of the fifth in a scale that is a chain of equal fifths.
	// Such a scale has no degrees, because a sharp and the flat beside it differ in pitch.
	fifth float64
}

// isKeyboard says whether each degree can take the name of a key.
func (s Scale) isKeyboard() bool {
	const slack = 50 // cents by which an octave may be stretched
	return s.fifth != 0 || len(s.degrees) == keysPerOctave && math.Abs(s.period-dsp.CentsPerOctave) < slack
}

// at returns the cents above the root of a step, counted through the periods.
func (s Scale) at(step int) float64 {
	degree := s.degree(step)
	return s.degrees[degree] + float64((step-degree)/len(s.degrees))*s.period
}

func (s Scale) degree(step int) int {
	n := len(s.degrees)
	return (step%n + n) % n
}

var (
	pureFifth        = dsp.Cents(3.0 / 2)
	pythagoreanComma = 12*pureFifth - 7*dsp.CentsPerOctave
	syntonicComma    = dsp.Cents(81.0 / 80)
)

// Temperaments lists the built-in scales, equal temperament first.
var Temperaments = []Scale{
	byFifths("equal", pythagoreanComma/12, "Eb Bb F C G D A E B F# C#"),
	byRatios("just", 1, 16./15, 9./8, 6./5, 5./4, 4./3, 45./32, 3./2, 8./5, 5./3, 16./9, 15./8),
	{Name: "pythagorean", period: dsp.CentsPerOctave, fifth: pureFifth},
	{Name: "meantone", period: dsp.CentsPerOctave, fifth: pureFifth - syntonicComma/4},
	byFifths("werckmeister3", pythagoreanComma/4, "C G D B"),
	byFifths("vallotti", pythagoreanComma/6, "F C G D A E"),
}

func byRatios(name string, ratios ...float64) Scale {
	s := Scale{Name: name, period: dsp.CentsPerOctave}
	for _, r := range ratios {
		s.degrees = append(s.degrees, dsp.Cents(r))
	}
	return s
}

// byFifths tunes the chain of fifths from Eb to G#. Those above the notes in
// narrowed are narrower than pure by the cents given.
func byFifths(name string, by float64, narrowed string) Scale {
	const fifth, keyEb = 7, 3 // semitones
	s := Scale{Name: name, degrees: make([]float64, keysPerOctave), period: dsp.CentsPerOctave}
	key, sharp := Key(keyEb), 0.0 // sharp of equal temperament, in cents
	for note := range strings.FieldsSeq("Eb Bb F C G D A E B F# C# G#") {
		s.degrees[key.Class()] = float64(key.Class())*centsPerKey + sharp
		key, sharp = key+fifth, sharp+pureFifth-fifth*centsPerKey
		if strings.Contains(" "+narrowed+" ", " "+note+" ") {
			sharp -= by
		}
	}
	root := s.degrees[0]
	for i := range s.degrees {
		s.degrees[i] -= root
	}
	return s
}

// otherNames holds, folded, what else the temperaments are called.
var otherNames = map[string]string{
	"12tet": "equal", "12edo": "equal", "justintonation": "just",
	"quartercommameantone": "meantone", "1/4commameantone": "meantone", "quartercomma": "meantone",
	"werckmeister": "werckmeister3", "werckmeisteriii": "werckmeister3",
}

// IsScalaPath says whether a temperament is given as a file.
func IsScalaPath(text string) bool { return strings.EqualFold(filepath.Ext(text), ".scl") }

// ParseScale returns the temperament that text names, or reads a Scala file.
func ParseScale(text string) (Scale, error) {
	if IsScalaPath(text) {
		return readScala(text)
	}
	name := spelling.Fold(text)
	var names []string
	for _, s := range Temperaments {
		if s.Name == name || s.Name == otherNames[name] {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Scale{}, spelling.NotOneOf(text, append(names, "FILE.scl"))
}
