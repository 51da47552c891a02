package notes

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// These tests give the segmenter its readings and attacks directly, so that each can reach one rule.

// A stretch is so many milliseconds of readings.
type stretch struct {
	ms           int
	cents, slide float64 // above the base pitch at its start, and more by its end
	db, swell    float64 // likewise
	attack       bool    // at its start
	state        estimator.State
}

const baseCents, hopMS = 9000, 5

func tone(ms int, cents float64) stretch {
	return stretch{ms: ms, cents: cents, state: estimator.StateTone}
}
func noise(ms int) stretch   { return stretch{ms: ms, state: estimator.StateNoisy} }
func silence(ms int) stretch { return stretch{ms: ms, db: -99, state: estimator.StateSilent} }

func (s stretch) struck() stretch {
	s.attack = true
	return s
}

func (s stretch) level(from, to float64) stretch {
	s.db, s.swell = from, to-from
	return s
}

func (s stretch) sliding(by float64) stretch {
	s.slide = by
	return s
}

// lead is the milliseconds before a script.
const lead = 500

// describe returns the live notes and the rows of a script. Each is its semitones above the base pitch,
// and the millisecond at which it began.
func describe(script []stretch) (live, rows string) {
	found := map[Kind][]string{}
	play(script, func(ms int, kind Kind, n *Note) {
		if kind == Ended {
			ms = int(math.Round(1000*n.Start)) - lead
		}
		semitones := int(math.Round((dsp.Cents(n.Hz) - baseCents) / 100))
		found[kind] = append(found[kind], fmt.Sprintf("%d@%d", semitones, ms))
	})
	return strings.Join(found[Began], " "), strings.Join(found[Ended], " ")
}

// play tells each of the events of a script, with the millisecond at which they are told.
func play(script []stretch, each func(ms int, kind Kind, n *Note)) {
	var attacks []bool
	s := New(rate, func(kind Kind, n *Note) error {
		each(hopMS*(len(attacks)-1)-lead, kind, n)
		return nil
	})
	attacked := func(back int) bool { return back < len(attacks) && attacks[len(attacks)-1-back] }
	for _, part := range slices.Concat([]stretch{silence(lead)}, script, []stretch{silence(lead)}) {
		for i := 0; i < part.ms; i += hopMS {
			share := float64(i) / float64(part.ms)
			s.ear.Write(make([]float32, rate*hopMS/1000), &estimator.Reading{
				Samples: int64(len(attacks) * rate * hopMS / 1000), State: part.state,
				Hz: dsp.Ratio(baseCents + part.cents + share*part.slide), LevelDB: part.db + share*part.swell,
			})
			attacks = append(attacks, part.attack && i == 0)
			s.live.take(s.ear.Back(0), attacked(s.live.attacks.Delay()))
			s.rows.take(s.ear, attacked(s.rows.attacks.Delay()))
		}
	}
}

type script = []stretch

var (
	first = tone(400, 0).struck()
	held  = tone(500, 0)
	faded = tone(300, 0).level(-20, -20)
)

func TestEachRuleThatPartsRows(t *testing.T) {
	for name, c := range map[string]struct {
		script script
		want   string
	}{
		"a blip is no note":         {script{tone(20, 0).struck(), noise(400)}, ""},
		"an attack with no pitch":   {script{noise(400).struck(), first}, "0@400"},
		"a stray reading":           {script{first, tone(15, 300), held}, "0@0"},
		"played again":              {script{first, first}, "0@0 0@400"},
		"a fast run":                {script{tone(60, 0).struck(), tone(60, 200).struck(), first}, "0@0 2@60 0@120"},
		"a note that is named late": {script{noise(60).struck(), tone(60, 500), held}, "0@0"},
		"one that is named later":   {script{noise(270).struck(), tone(100, 500)}, "5@0"},
		"the old pitch lingers":     {script{first, tone(60, 0).struck(), tone(40, 300)}, "0@0 3@400"},
		"a beat's silence":          {script{first, noise(250), held}, "0@0"},
		"an echo":                   {script{first, noise(400), faded}, "0@0"},
		"the same after a silence":  {script{first, silence(20), faded}, "0@0 0@420"},
		"a leap with no attack":     {script{first, tone(300, 300)}, "0@0 3@395"},
		"a brief one":               {script{first, tone(150, 300), held}, "0@0"},
		"one to a partial":          {script{first, tone(300, 1200)}, "0@0"},
		"one to a lower octave":     {script{first, tone(300, -1200)}, "0@0"},
		"a string in sympathy":      {script{first, tone(300, 500).level(-12, -12)}, "0@0"},
		"a soft note much later":    {script{first, noise(3000), tone(300, 500).level(-12, -12)}, "0@0 5@3400"},
		"a soft start soon after":   {script{tone(60, 0).struck(), silence(20), tone(300, 300)}, "0@0 3@80"},
		"a short one, played again": {script{first, tone(30, 0).struck(), noise(400)}, "0@0 0@400"},
		"an octave that swells":     {script{first, noise(100), tone(400, 1200).level(-18, -15)}, "0@0 12@395"},
		"one after a rest":          {script{first, noise(280), tone(400, 1200).level(-18, -15)}, "0@0 12@680"},
		"a misread attack":          {script{tone(100, 1200).struck(), tone(90, 0), first}, "0@0 0@190"},
		"a slow slide": {
			script{tone(260, 0).struck(), tone(1200, 0).sliding(500), tone(300, 500)}, "2@0 5@1315",
		},
		"a slide of an octave": {script{first, tone(200, 0).sliding(1200), tone(300, 1200)}, "0@0 12@590"},
		"a bend":               {script{first, held, tone(160, 0).sliding(200), tone(300, 200)}, "0@0"},
		"a long slide":         {script{first, tone(200, 0).sliding(500), tone(300, 500)}, "0@0 5@575"},
		"a slide and back":     {script{first, tone(200, 0).sliding(500), tone(200, 500).sliding(-500), held}, "0@0"},
	} {
		if _, got := describe(c.script); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestEachRuleThatBeginsALiveNote(t *testing.T) {
	for name, c := range map[string]struct {
		script script
		want   string
	}{
		"one reading is no note":   {script{tone(5, 0), noise(100)}, ""},
		"its attack comes later":   {script{first}, "0@5"},
		"a stray reading":          {script{first, tone(15, 300), held}, "0@5"},
		"strays that disagree":     {script{first, tone(15, 300), tone(15, 600), tone(15, 900), held}, "0@5"},
		"strays that are apart":    {script{first, tone(15, 300), noise(10), tone(15, 300), held}, "0@5"},
		"legato":                   {script{first, tone(300, 300).struck()}, "0@5 3@415"},
		"played again":             {script{first, first}, "0@5 0@475"},
		"a bend":                   {script{first, tone(160, 0).sliding(200), tone(300, 200)}, "0@5"},
		"a short loss of pitch":    {script{first, noise(60), held}, "0@5"},
		"a long one":               {script{first, noise(120), held}, "0@5 0@525"},
		"a short silence":          {script{first, silence(10), faded}, "0@5 0@415"},
		"an older note rings on":   {script{first, tone(300, 500).level(-12, -12)}, "0@5"},
		"a soft note, struck":      {script{first, tone(300, 500).level(-12, -12).struck()}, "0@5 5@475"},
		"one after the last faded": {script{first, faded, tone(300, 500).level(-12, -12)}, "0@5 5@715"},
	} {
		if got, _ := describe(c.script); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestARowsLevelEndAndPathAreItsOwn(t *testing.T) {
	var row Note
	loud := tone(80, 0).level(-5, -5)
	play(script{tone(30, 700).level(-9, -9).struck(), loud, held.level(-9, -9), noise(100).level(-9, -9), first},
		func(_ int, kind Kind, n *Note) {
			if kind == Ended && row.End == 0 {
				row = *n
				row.Path = slices.Clone(n.Path)
			}
		})
	if row.LevelDB != -5 || math.Abs(row.Path[0].At-0.53) > 1e-3 || math.Abs(row.End-1.105) > 1e-3 {
		t.Errorf("the level is %g dB, the path starts at %g s, and it ends at %g", row.LevelDB, row.Path[0].At, row.End)
	}
}

func TestANoteGoesOnWhenItIsBackAtItsOwnPitch(t *testing.T) {
	var ends []float64
	play(script{first, tone(160, 0).sliding(200), noise(100), held}, func(_ int, kind Kind, n *Note) {
		if kind == Ended {
			ends = append(ends, n.End)
		}
	})
	if len(ends) != 1 || ends[0] < 1.65 {
		t.Errorf("the rows end at %g s", ends)
	}
}
