package display

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/vt"
	"pgregory.net/rapid"

	"github.com/nift/nift/internal/music/tuning"
)

func allStates() []drawer {
	var all []drawer
	for _, states := range []map[string]drawer{tunerStates(), monitorStates(), pianoStates()} {
		for _, name := range slices.Sorted(maps.Keys(states)) {
			all = append(all, states[name])
		}
	}
	return all
}

var (
	ourSequences = regexp.MustCompile(`\x1b\[[0-9;]*[mH]`)
	colourCode   = regexp.MustCompile(`;3\d[0-9;]*m`)
)

// An emulator that is sent one frame, and then the changes to another, must
// show that other, at any size and whatever the input is called.
func TestPaintingAnyFrameOverAnyOther(t *testing.T) {
	states := allStates()
	rapid.Check(t, func(t *rapid.T) {
		width, height := rapid.IntRange(1, 200).Draw(t, "width"), rapid.IntRange(1, 60).Draw(t, "height")
		look := Look{ASCII: rapid.Bool().Draw(t, "ascii"), NoColor: rapid.Bool().Draw(t, "no colour")}
		named := tunerAt(rapid.Float64Range(-2000, 2000).Draw(t, "cents"))
		named.Input.Name = "\x1b]0;\a\n" + rapid.StringOf(rapid.RuneFrom([]rune("aé録音\x9b\u202e"))).Draw(t, "name")
		screen := vt.NewEmulator(width, height)
		var shown []cell
		for range 3 {
			model := drawer(named)
			if i := rapid.IntRange(-5, len(states)-1).Draw(t, "state"); i >= 0 {
				model = states[i]
			}
			c := drawn(model, width, height, look)
			sent := c.appendChanges(nil, shown)
			if _, err := screen.Write(sent); err != nil {
				t.Fatal(err)
			}
			if got := strings.Fields(screen.String()); !slices.Equal(got, strings.Fields(c.String())) {
				t.Fatalf("the screen is:\n%s\nwant:\n%s", screen.String(), c)
			}
			isWrong := func(r rune) bool { return r < ' ' || r >= 0x7f && (look.ASCII || r < 0xa0) }
			if strings.ContainsFunc(ourSequences.ReplaceAllString(string(sent), ""), isWrong) ||
				look.NoColor && colourCode.Match(sent) {
				t.Fatalf("sent %q", sent)
			}
			shown = c.cells
			if len(c.appendChanges(nil, shown)) > 0 {
				t.Fatal("an unchanged frame is sent again")
			}
		}
	})
}

func TestEveryGlyphHasAnASCIIForm(t *testing.T) {
	for _, model := range allStates() {
		ascii, full := drawn(model, 132, 43, Look{ASCII: true}).String(), drawn(model, 132, 43, Look{}).String()
		if strings.Count(ascii, "?") != strings.Count(full, "?") {
			t.Errorf("got:\n%s", ascii)
		}
	}
}

func TestEveryNoteCanBeDrawnLarge(t *testing.T) {
	for _, names := range tuning.AllNames {
		for key := range tuning.Key(12) {
			for _, char := range names.Of(key) {
				if noteFont[char] == "" {
					t.Errorf("the font has no %c", char)
				}
			}
		}
	}
}

func TestTheReadingSurvivesAnySize(t *testing.T) {
	monitor := monitorAfter(1.5, 1, nil)
	for height := 1; height < 12; height++ {
		for width := 15; width < 90; width++ {
			got := drawn(tunerAt(19.56), width, height, Look{}).String()
			if !strings.Contains(got, "A#4") || !strings.Contains(got, "+19.6") {
				t.Fatalf("at %d×%d:\n%s", width, height, got)
			}
			if got := drawn(monitor, width, height, Look{}).String(); !strings.Contains(got, "1000.0") {
				t.Fatalf("at %d×%d:\n%s", width, height, got)
			}
		}
	}
}

func TestOnlyKnownDigitsAreShown(t *testing.T) {
	for sigma, want := range map[float64]string{
		3: "471 Hz +20 cents", 0.3: "471.5 Hz +20 cents", 0.02: "471.46 Hz +19.6 cents", 1e-7: "471.461 Hz +19.6 cents",
	} {
		m := tunerAt(19.56)
		m.SigmaHz = sigma
		if got := strings.Join(strings.Fields(m.Line()), " "); !strings.Contains(got, want) {
			t.Errorf("sigma %g: got %q, want %q", sigma, got, want)
		}
	}
	for sigma, want := range map[float64]string{
		2: "1000", 0.03: "1000.12", 4e-5: "1000.123 46", 1e-15: "1000.123 456 79",
	} {
		if got := grouped(1000.123456789, knownDecimals(1000, sigma)); got != want {
			t.Errorf("sigma %g: got %q, want %q", sigma, got, want)
		}
	}
}

func TestLookFor(t *testing.T) {
	for env, want := range map[string]Look{
		"": {}, "LANG=en_US.UTF-8": {}, "LANG=de_DE.ISO-8859-1": {ASCII: true}, "LC_ALL=C LANG=C.utf8": {ASCII: true},
		"TERM=vt100": {ASCII: true}, "TERM=vte-256color": {}, "NO_COLOR=yes": {NoColor: true}, "NO_COLOR=": {},
	} {
		getenv := func(name string) string {
			for pair := range strings.FieldsSeq(env) {
				if value, ok := strings.CutPrefix(pair, name+"="); ok {
					return value
				}
			}
			return ""
		}
		if got := LookFor(getenv, false); got != want {
			t.Errorf("%s: got %+v", env, got)
		}
	}
}
