package tuning

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/internal/dsp"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func wantMatch(t *testing.T, tuning Tuning, hz float64, note string, cents float64) Match {
	t.Helper()
	m, ok := tuning.Nearest(hz)
	if !ok || m.Note.String() != note || math.Abs(m.Cents-cents) > 0.01 {
		t.Errorf("%g Hz is %v %+.4f (%t), want %s %+.4f", hz, m.Note, m.Cents, ok, note, cents)
	}
	return m
}

func TestNearest(t *testing.T) {
	standard := Standard()
	for _, c := range []struct {
		hz    float64
		note  string
		cents float64
	}{
		{440, "A4", 0}, {440.5, "A4", 1.9662}, {-440, "A4", 0}, {261.6256, "C4", 0}, {246.9417, "B3", 0},
		{27.5, "A0", 0}, {4186.009, "C8", 0}, {1000, "B5", 21.3095}, {453, "A#4", -49.5910}, {6.875, "A-2", 0},
	} {
		wantMatch(t, standard, c.hz, c.note, c.cents)
	}
	for _, hz := range []float64{0, math.NaN(), math.Inf(1)} {
		if m, ok := standard.Nearest(hz); ok {
			t.Errorf("%g Hz has the note %v", hz, m.Note)
		}
	}
}

func TestTemperamentsMatchPublishedTables(t *testing.T) {
	ratios := func(list ...float64) []float64 { return byRatios("", list...).degrees }
	for name, table := range map[string][]float64{
		"equal": {0, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100},
		// Craig Sapp's Ratioscore documentation, doc/werkmeister.
		"Werckmeister III": {0, 90.225, 192.18, 294.135, 390.225, 498.045, 588.27, 696.09, 792.18, 888.27, 996.09, 1092.18},
		// vallotti.scl of the Scala archive.
		"Vallotti": {0, 94.135, 196.09, 298.045, 392.18, 501.955, 592.18, 698.045, 796.09, 894.135, 1000, 1090.225},
		// The tables of Fons Adriaensen's organ synthesiser Aeolus.
		"quarter-comma meantone": ratios(1, 1.0449067, 1.1180340, 1.1962790, 1.25, 1.3374806, 1.3975425, 1.4953488, 1.5625,
			1.6718508, 1.7888544, 1.8691860),
		"Pythagorean": ratios(1, 1.06787109, 1.125, 1.18518519, 1.265625, 1.33333333, 1.42382812, 1.5, 1.60180664,
			1.6875, 1.77777778, 1.8984375),
		// Paul Hahn on the Mills tuning list, 26 May 1998. It gives no cents for
		// 9/8, 16/9 and 15/8, which are here sums of those that it does give.
		"just": {
			0, 111.73, 701.96 - 498.04, 315.64, 386.31, 498.04, 590.22, 701.96, 813.69, 884.36, 2 * 498.04, 701.96 + 386.31,
		},
	} {
		for root := range keysPerOctave {
			tuning := Standard()
			tuning.Scale, tuning.Root, tuning.A4 = must(ParseScale(name)), root, 415
			a := (9 - root + keysPerOctave) % keysPerOctave // the degree of A, which stays at A4
			for degree, cents := range table {
				m, _ := tuning.Nearest(415 * dsp.Ratio(cents-table[a]))
				if want := keyA4 + Key(degree-a); math.Abs(m.Cents) > 0.02 || m.Note != tuning.Note(want) {
					t.Errorf("%s on %d: degree %d is %v %+.3f", name, root, degree, m.Note, m.Cents)
				}
			}
		}
	}
}

// Each name is read by its letter and signs, and its pitch found by counting fifths from A.
func TestANameInAChainOfFifthsIsItsPitch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tuning := Standard()
		tuning.Scale = must(ParseScale(rapid.SampledFrom([]string{"meantone", "pythagorean"}).Draw(t, "scale")))
		tuning.Root = rapid.IntRange(0, 11).Draw(t, "root")
		tuning.Names = rapid.SampledFrom([]Names{Sharps, Flats}).Draw(t, "names")
		key := Key(rapid.IntRange(21, 108).Draw(t, "key"))
		note := tuning.Note(key)
		sharps := strings.Count(note.Name, "#") - strings.Count(note.Name, "b")
		fifths := strings.Index("FCGDAEB", note.Name[:1]) - 4 + 7*sharps
		named := must(ParseNote(note.Name[:1])).Key + Key(12*(note.Octave-4)+sharps)
		off := math.Remainder(dsp.Cents(tuning.Hz(key)/440)-float64(fifths)*tuning.Scale.fifth, 1200)
		if named != key || math.Abs(off) > 1e-9 || tuning.Names == Flats && sharps > 0 {
			t.Fatalf("key %d is called %v, and is %g cents from that", key, note, off)
		}
	})
	for names, want := range map[Names]string{
		Sharps: "Eb4 G#4 Bb4", Flats: "Eb4 Ab4 Bb4", Solfege: "Mib4 Sol#4 Sib4", German: "Es4 Gis4 B4",
	} {
		tuning := Standard()
		tuning.Scale, tuning.Names = must(ParseScale("meantone")), names
		if got := fmt.Sprint(tuning.Note(63), tuning.Note(68), tuning.Note(70)); got != want {
			t.Errorf("%s gives %s", names, got)
		}
		for tuning.Transpose = -12; tuning.Transpose <= 24; tuning.Transpose++ {
			for tuning.Root = range keysPerOctave {
				wantMatch(t, tuning, tuning.Hz(61), tuning.Note(61).String(), 0)
			}
		}
	}
}

func TestTwelveScalaNotesKeepTheirOrder(t *testing.T) {
	tuning := Standard()
	tuning.Scale = must(parseScala("x\n12\n-20.\n200.\n150.\n400.\n500.\n600.\n700.\n950.\n910.\n1000.\n1230.\n2/1"))
	for note, cents := range map[string]float64{
		"C4": 0, "C#4": -20, "D#4": 150, "G#4": 950, "A4": 910, "B4": 1230, "C#5": 1180,
	} {
		wantMatch(t, tuning, 440*dsp.Ratio(cents-910), note, 0)
	}
}

func TestHarmonicsACapoAndWhatIsInDoubt(t *testing.T) {
	tuning := Standard()
	tuning.Strings = must(ParseStrings("guitar"))
	for _, c := range []struct {
		key              Key
		cents            float64
		note             string
		string, harmonic int
		far              bool
	}{
		{52, 0, "E3", 0, 2, true}, {57, -8, "A3", 1, 2, true}, {76, 3, "E5", 5, 2, false}, {69, 0, "A4", 1, 4, false},
		{78, 2, "F#5", 4, 3, false},
		{59, 2, "B3", 4, 1, false}, {64, 2, "E4", 5, 1, false}, {51, 0, "D3", 2, 1, true}, {33, 0, "E2", 0, 1, true},
		{72, 0, "E4", 5, 1, true}, {67, 0, "G4", 3, 2, true}, {65, 0, "E4", 5, 1, false}, {38, 0, "E2", 0, 1, false},
		{49, 0, "D3", 2, 1, false}, {58, -20, "B3", 4, 1, true}, {55, 45, "G3", 3, 1, false},
	} {
		m, _ := tuning.Nearest(tuning.Hz(c.key) * dsp.Ratio(c.cents))
		if m.Note.String() != c.note || m.String != c.string || m.Harmonic != c.harmonic || m.Doubtful != c.far {
			t.Errorf("%+v gives %+v", c, m)
		}
	}
	tuning.Capo = 2
	wantMatch(t, tuning, 92.4986, "F#2", 0)
}

func TestNamesAndTransposition(t *testing.T) {
	const concertBb3 = 233.0819
	for _, c := range []struct {
		key   string
		names Names
		want  string
	}{
		{"C", Sharps, "A#3"}, {"C", Flats, "Bb3"}, {"C", Solfege, "La#3"}, {"C", German, "B3"},
		{"Bb", Sharps, "C4"}, {"Eb", Solfege, "Sol4"}, {"F", Sharps, "F4"}, {"A", German, "Cis4"},
		{"Bb2", Sharps, "C5"}, {"Eb4", Sharps, "G3"},
	} {
		tuning := Standard()
		tuning.Transpose, tuning.Names = must(ParseNote(c.key)).Transposition(), c.names
		wantMatch(t, tuning, concertBb3, c.want, 0)
		if got := InstrumentKey(tuning.Transpose); got != c.key {
			t.Errorf("%s is called %s", c.key, got)
		}
	}
}

func TestParseNote(t *testing.T) {
	for text, want := range map[string]Key{
		"bb": 70, "B♭": 70, "BB3": 58, "b": 71, "H2": 47, "e2": 40, "F♯3": 54, "f sharp": 66, "B-flat": 70, "Fis": 66,
		"Es": 63, "As": 68, "Sib2": 46, "Ré3": 50, "sol#": 68, "Cb4": 59, "B#3": 60, "fa": 65, "Ab": 68,
	} {
		if s, err := ParseNote(text); err != nil || s.Key != want {
			t.Errorf("%q is %d (%v), want %d", text, s.Key, err, want)
		}
	}
	for _, text := range []string{"", "X", "Fs", "C-1", "C44", "440"} {
		if s, err := ParseNote(text); err == nil {
			t.Errorf("%q is %d", text, s.Key)
		}
	}
}

func TestStrings(t *testing.T) {
	for name, notes := range map[string]string{
		"Guitar": "E2 A2 D3 G3 B3 E4", "Drop D": "D2,A2,D3,G3,B3,E4", "bass": "E1 A1 D2 G2",
		"5-string bass": "B0 E1 A1 D2 G2",
		"ukulele":       "G4 C4 E4 A4", "violin": "G3-D4-A4-E5", "viola": "C3, G3, D4, A4", "cello": "C2 G2 D3 A3",
		"open G": "D2 G2 D3 G3 B3 D4", "open D": "D2 A2 D3 F#3 A3 D4", "DADGAD": "D2 A2 D3 G3 A3 D4",
		"7-string":       "B1 E2 A2 D3 G3 B3 E4",
		"half step down": "Eb2 Ab2 Db3 Gb3 Bb3 Eb4", "mandolin": "G3 D4 A4 E5", "banjo": "G4 D3 G3 B3 D4",
		"double bass": "E1 A1 D2 G2",
	} {
		if got := must(ParseStrings(name)); !slices.Equal(got.Keys, must(ParseStrings(notes)).Keys) {
			t.Errorf("%s has %v", name, got.Keys)
		}
	}
	tuning := Standard()
	tuning.Strings = must(ParseStrings("guitar"))
	if m := wantMatch(t, tuning, 103.8262, "A2", -100); m.String != 1 {
		t.Errorf("a slack A string is number %d", m.String)
	}
	tuning.Lock = 40
	wantMatch(t, tuning, 97.9989, "E2", 300)
	if _, low, high := tuning.LockRange(); math.Abs(low-65.406) > 0.01 || math.Abs(high-103.826) > 0.01 {
		t.Errorf("the search is from %g to %g Hz", low, high)
	}
}

func TestScala(t *testing.T) {
	tuning := Standard()
	for _, text := range []string{
		"! five.scl\n!\nfive notes\n 5\n!\n 9/8\n 386.3137 cents\n 3 / 2 ! a fifth\n 5/3 A\n 2\n",
		"\n5\n3/2\n9/8\n5/4\n\n10/3\n1200.\nanything after\n",
		"\n\n! blank lines first\n5 notes, just\n5\n9/8\n5/4\n3/2\n5/3\n2/1",
	} {
		tuning.Scale = must(parseScala(text))
		wantMatch(t, tuning, 261.6256*5/4, "E4/3", 0)
		wantMatch(t, tuning, 261.6256*5/6, "A3/5", 0)
	}
	tuning.Scale = must(parseScala("no octave\n2\n5/3\n3/1"))
	wantMatch(t, tuning, 261.6256*3, "G5/1", 0)

	for text, want := range map[string]string{
		"":                    "1: a Scala file has",
		"d\nmany\n2/1":        `2: "many" is not the number`,
		"d\n3\n3/2\n2/1":      "2: the scale is said to have 3 notes, but 2",
		"d\n2\n701,955\n2/1":  `3: "701,955" is not a pitch`,
		"d\n2\n-3/2\n2/1":     "3: ",
		"d\n2\n3/0\n2/1":      "3: ",
		"d\n2\n3/2/1\n2/1":    "3: ",
		"d\n2\n1.5/1\n2/1":    "3: ",
		"d\n2\n3/2\n!\n1/1":   "5: the last pitch",
		"d\n99999999999\n2/1": "2: the scale is said",
	} {
		if _, err := parseScala(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzScala(f *testing.F) {
	f.Add("d\n3\n-5.0\n3/2\n2\n")
	f.Fuzz(func(t *testing.T, text string) {
		scale, err := parseScala(text)
		if err != nil {
			return
		}
		tuning := Standard()
		tuning.Scale = scale
		if m, ok := tuning.Nearest(440); !ok || !(math.Abs(m.Cents) <= scale.period) {
			t.Errorf("got %+v", m)
		}
	})
}

func TestNoNoteIsNearerThanTheMatch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tuning := Standard()
		tuning.Scale, tuning.Root = rapid.SampledFrom(Temperaments).Draw(t, "scale"), rapid.IntRange(0, 11).Draw(t, "root")
		hz := rapid.Float64Range(20, 20000).Draw(t, "hz")
		m, _ := tuning.Nearest(hz)
		for tuning.Lock = 1; tuning.Lock < 140; tuning.Lock++ {
			if other, _ := tuning.Nearest(hz); math.Abs(other.Cents) < math.Abs(m.Cents) {
				t.Fatalf("%+v is nearer than %+v", other, m)
			}
		}
	})
}

func TestAStringMayBeSweetened(t *testing.T) {
	for _, text := range []string{"E2:-12,A2,D3:+2.5", "E2: −12 A2 D3 :2.5c", "E2:-12-A2-D3:2.5"} {
		tuning := Standard()
		tuning.Strings, tuning.Capo = must(ParseStrings(text)), 2
		equal := tuning.Chromatic()
		for i, offset := range []float64{-12, 0, 2.5} {
			hz := equal.Hz(tuning.Open(i))
			m, _ := tuning.Nearest(hz)
			if m.String != i || math.Abs(m.Cents+offset) > 1e-9 || math.Abs(dsp.Cents(tuning.OpenHz()[i]/hz)-offset) > 1e-9 {
				t.Errorf("%q: string %d gives %+v", text, i, m)
			}
		}
	}
	for text, want := range map[string]string{
		"E2:-70,A2": "from -50 to 50", "E2:,A2": "needs an offset", "E2:x": "needs an offset", "E2:NaN": "needs an offset",
		"G3:2,G3": "two offsets",
	} {
		if _, err := ParseStrings(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", text, err)
		}
	}
}
