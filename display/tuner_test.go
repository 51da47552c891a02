package display

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"github.com/nift/nift/estimator"
)

func sharpA() Tuner {
	return Tuner{
		Input: Input{Name: "mic", Rate: 48000}, Note: "A4", Cents: 19.56, Dropped: 12,
		Reading: estimator.Reading{
			Samples: 1, Hz: 445, SigmaHz: 0.02, LevelDB: -20, Formula: estimator.FormulaZero, State: estimator.StateTone,
		},
	}
}

func TestTunerFrame(t *testing.T) {
	const want = `               mic   48000 Hz

      A4       445.00 Hz   +19.6 cents
              sharp: tune down

 ├─────────┬──────────┼───────█──┬─────────┤
 -50                  0                  +50

 level ■■■■■■■■■■■■■■■■■■■······  -20.0 dBFS
        formula zero       dropped 12

                   q quits`
	if got := ansi.Strip(sharpA().View(45, 12)); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestNoPitchSaysWhyAndShowsNoValue(t *testing.T) {
	for reason, change := range map[string]func(*Tuner){
		"stalled":   func(m *Tuner) { m.Stalled = true },
		"waiting":   func(m *Tuner) { m.Reading = estimator.Reading{} },
		"were lost": func(m *Tuner) { m.Reading.State = estimator.StateGap },
		"noisy":     func(m *Tuner) { m.Reading.State = estimator.StateNoisy },
		"too quiet": func(m *Tuner) { m.Reading.State = estimator.StateSilent },
		"muted":     func(m *Tuner) { m.Reading.State, m.Reading.LevelDB = estimator.StateSilent, estimator.FloorDB },
	} {
		m := sharpA()
		change(&m)
		for _, text := range []string{m.View(80, 24), m.Line()} {
			if !strings.Contains(text, reason) || strings.Contains(text, "A4") || strings.Contains(text, "445") || strings.Contains(text, "█") {
				t.Errorf("want %q and no pitch in:\n%s", reason, text)
			}
		}
	}
}

func TestOnlyKnownDigitsAreShown(t *testing.T) {
	for sigma, want := range map[float64]string{
		3: "445 Hz +20 cents", 0.3: "445.0 Hz +20 cents", 0.02: "445.00 Hz +19.6 cents", 1e-7: "445.000 Hz +19.6 cents",
	} {
		m := sharpA()
		m.Reading.SigmaHz = sigma
		if got := strings.Join(strings.Fields(m.Line()), " "); !strings.Contains(got, want) {
			t.Errorf("sigma %g: got %q, want %q", sigma, got, want)
		}
	}
}

func TestViewFitsAndKeepsNamesAsText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, height := rapid.IntRange(1, 120).Draw(t, "width"), rapid.IntRange(1, 30).Draw(t, "height")
		m := sharpA()
		m.Input.Name = "\x1b]0;\a\n" + rapid.String().Draw(t, "name")
		m.Cents, m.Reading.LevelDB = rapid.Float64Range(-60, 60).Draw(t, "cents"), rapid.Float64Range(-200, 40).Draw(t, "level")
		view := m.View(width, height)
		rows := strings.Split(view, "\n")
		if len(rows) > height || strings.Contains(view, "\x1b]") || width >= 15 && !strings.Contains(view, " cents") {
			t.Fatalf("%q", view)
		}
		for _, row := range rows {
			if ansi.StringWidth(row) > width {
				t.Fatalf("too wide: %q", row)
			}
		}
	})
}
