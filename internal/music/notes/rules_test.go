package notes

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff/stifftest"
)

// These tests give the segmenter its readings and attacks directly, so that each can reach one rule.

// A stretch is so many milliseconds of readings.
type stretch struct {
	ms           int
	cents, slide float64 // above the base pitch at its start, and more by its end
	db, swell    float64 // likewise
	attack       float64 // the strength of one at its start
	vibrato      float64 // cents each way
	state        estimator.State
}

const baseCents, hopMS = 9000, 5

func tone(ms int, cents float64) stretch {
	return stretch{ms: ms, cents: cents, state: estimator.StateTone}
}
func noise(ms int) stretch   { return stretch{ms: ms, state: estimator.StateNoisy} }
func silence(ms int) stretch { return stretch{ms: ms, db: -99, state: estimator.StateSilent} }

func (s stretch) struck(strength float64) stretch {
	s.attack = strength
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

func (s stretch) swinging(cents float64) stretch {
	s.vibrato = cents
	return s
}

// lead is the milliseconds before a script.
const lead = 500

// describe returns the notes in a script, each as its semitones above the base pitch and its start in milliseconds.
// A false start is an x.
func describe(script []stretch) string {
	var found []string
	play(script, func(kind Kind, n *Note) error {
		switch kind {
		case Ended:
			semitones := int(math.Round((dsp.Cents(n.Hz) - baseCents) / 100))
			found = append(found, fmt.Sprintf("%d@%.0f", semitones, 1000*n.Start-lead))
		case Dropped:
			found = append(found, "x")
		}
		return nil
	})
	return strings.Join(found, " ")
}

func play(script []stretch, listener Listener) {
	s := New(rate, listener)
	ms := lead
	for _, part := range script {
		for i := 0; i < part.ms; i += hopMS {
			share, strength := float64(i)/float64(part.ms), 0.0
			now := frame{at: float64(ms) / 1000, db: part.db + share*part.swell}
			if part.state == estimator.StateTone {
				now.pitch = baseCents + part.cents + share*part.slide + part.vibrato*math.Sin(2*math.Pi*6*now.at)
			}
			if i == 0 {
				strength = part.attack
			}
			s.attacks.hops++
			*s.attacks.back(0) = hop{attack: attack{now.at, strength}, flux: strength, peak: 1}
			s.decide(now, &estimator.Reading{State: part.state, Span: 0.01})
			ms += hopMS
		}
	}
	_ = s.Close() // the listener has no error
}

func TestEachRuleThatPartsNotes(t *testing.T) {
	type script = []stretch
	first, start := tone(400, 0).struck(5), tone(100, 0).struck(5)
	held := tone(500, 0)
	strays := slices.Repeat(script{tone(5, 300), tone(5, 600)}, 12)
	faded := tone(300, 0).level(-20, -20)
	for name, c := range map[string]struct {
		script script
		want   string
	}{
		"a blip is no note":        {script{tone(30, 0).struck(5), silence(50)}, "x"},
		"a stray reading":          {script{first, tone(15, 300), tone(200, 0)}, "0@0"},
		"a stray one at an attack": {script{first, tone(5, 300).struck(2), tone(200, 0)}, "0@0"},
		"strays that disagree":     {script{first, tone(15, 300), tone(15, 600), tone(15, 900), tone(200, 0)}, "0@0"},
		"strays that are apart":    {script{first, tone(15, 300), noise(10), tone(15, 300), tone(200, 0)}, "0@0"},
		"legato":                   {script{first, tone(300, 300)}, "0@0 3@390"},
		"a weak attack times it":   {script{first, tone(50, 0).struck(1), tone(300, 300)}, "0@0 3@400"},
		"a clear attack is quick":  {script{first, tone(55, 300).struck(2), silence(50)}, "0@0 3@400"},
		"a short loss of pitch":    {script{first, noise(60), tone(200, 0)}, "0@0"},
		"a long one":               {script{first, noise(120), tone(200, 0)}, "0@0 0@510"},
		"a short silence":          {script{first, silence(20), tone(200, 0)}, "0@0 0@410"},

		"a false start":             {script{tone(25, 500).struck(5), tone(300, 0)}, "x 0@0"},
		"one with a second attack":  {script{tone(25, 500).struck(5), noise(70), tone(300, 0).struck(5)}, "x 0@95"},
		"a brief first pitch":       {script{tone(55, 500).struck(5), tone(300, 0)}, "x 0@0"},
		"an early change of octave": {script{start, tone(300, 1200)}, "x 12@0"},
		"one at a weak attack":      {script{start, tone(300, 1200).struck(2)}, "x 12@0"},
		"one at a strong attack":    {script{start, tone(300, 1200).struck(4)}, "0@0 12@100"},
		"a late one":                {script{first, tone(300, 1200)}, "0@0 12@390"},
		"a note that is named late": {script{noise(80).struck(5), tone(100, 500), tone(300, 0)}, "x 0@0"},
		"a quick note":              {script{start, tone(300, 300)}, "0@0 3@90"},
		"a quicker one, struck":     {script{tone(80, 0).struck(5), tone(300, 300).struck(2)}, "0@0 3@80"},
		"a blip long before":        {script{tone(25, 500).struck(5), noise(300), tone(300, 0).struck(1)}, "x 0@325"},

		"a change of octave after a loss": {script{start, noise(70), tone(300, 1200)}, "x 12@0"},
		"strays that outlast the note":    {slices.Concat(script{first}, strays, script{held}), "0@0 0@510"},
		"a new pitch that is named late":  {script{first, tone(55, 0).struck(4), tone(300, 300)}, "0@0 3@400"},
		"a short note, and a rest": {
			script{tone(55, 0).struck(5), silence(100), tone(300, 300).struck(1)}, "0@0 3@155",
		},
		"a late false start":            {script{noise(80).struck(5), tone(25, 500), tone(300, 0).struck(4)}, "x 0@0"},
		"a late note, soon followed":    {script{noise(80).struck(5), tone(50, 500), tone(300, 0).struck(4)}, "5@0 0@130"},
		"an attack within the last one": {script{tone(75, 0).struck(5), silence(5), tone(300, 300).struck(2)}, "0@0 3@70"},
		"a soft octave after a rest": {
			script{start, noise(100).level(-12, -12), tone(300, 1200).level(-12, -12).struck(1.5)}, "0@0 12@200",
		},

		"an older note rings on":  {script{first, tone(300, 500).level(-12, -12)}, "0@0"},
		"a soft note, struck":     {script{first, tone(300, 500).level(-12, -12).struck(2)}, "0@0 5@400"},
		"a soft note that swells": {script{first, noise(20).level(-20, -20), tone(300, 500).level(-12, -12)}, "0@0 5@410"},
		"an echo":                 {script{first, noise(120).level(-20, -20), faded.struck(2)}, "0@0"},

		"played again":           {script{first, tone(300, 0).struck(4)}, "0@0 0@400"},
		"a scrape":               {script{first, tone(300, 0).struck(2.7)}, "0@0"},
		"the same, with a dip":   {script{first, tone(20, 0).struck(2.7).level(-3, -3), tone(300, 0)}, "0@0 0@400"},
		"a dip without one":      {script{first, tone(20, 0).struck(2).level(-3, -3), tone(300, 0)}, "0@0"},
		"an attack's own swell":  {script{start, tone(300, 0).struck(4)}, "0@0"},
		"a damping":              {script{first, tone(300, 0).struck(4).level(-3, -9)}, "0@0"},
		"played again softly":    {script{first, tone(20, 0).struck(4).level(-9, -9), faded.level(-5, -5)}, "0@0 0@400"},
		"a beat in a dying note": {script{first, faded, tone(300, 0).struck(4).level(-16, -16)}, "0@0"},
		"a soft pluck of one": {
			script{first, faded.level(-30, -30), tone(300, 0).struck(4).level(-15, -15)}, "0@0 0@700",
		},

		"a slur":               {script{first, tone(40, 0).sliding(100), tone(300, 100)}, "0@0 1@400"},
		"a small one":          {script{first, tone(40, 0).sliding(40), tone(300, 40)}, "0@0"},
		"a bend":               {script{first, tone(160, 0).sliding(200), tone(200, 200)}, "0@0"},
		"a long slide":         {script{first, tone(200, 0).sliding(500), tone(200, 500)}, "0@0 5@575"},
		"a slide and back":     {script{first, held, tone(200, 0).sliding(500), tone(200, 500).sliding(-500), held}, "0@0"},
		"a flick":              {script{first, tone(40, 0).sliding(200), tone(60, 200).sliding(-200), tone(300, 0)}, "0@0"},
		"a shift of a vibrato": {script{first.swinging(45), tone(300, 40).swinging(45)}, "0@0"},
		"a dying string, bent": {
			script{first.level(0, -4), tone(60, 0).sliding(100).level(-4, -4.6), tone(200, 100).level(-4.6, -7)}, "0@0",
		},
		"a slur that then dies": {script{first, tone(60, 0).sliding(100), tone(200, 100).level(0, -3)}, "0@0 1@420"},
		"a soft note, slurred": {
			script{start, faded.level(-4, -4), tone(60, 0).sliding(100).level(-4, -4), tone(200, 100).level(-4, -4)},
			"0@0 1@420",
		},
	} {
		if got := describe(c.script); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestANotesLevelAndPathAreItsOwn(t *testing.T) {
	for name, own := range map[string][]stretch{
		"loudest long ago":   {tone(20, 0).level(-9, -9).struck(5), tone(80, 0).level(-5, -5), tone(900, 0).level(-9, -9)},
		"loudest at its end": {tone(980, 0).level(-9, -9).struck(5), tone(20, 0).level(-5, -5)},
	} {
		// The next note's attack is heard before its pitch is.
		var first Note
		play(append(own, tone(5, 0).level(-9, -9).struck(4), tone(40, 0), tone(300, 300)), func(kind Kind, n *Note) error {
			if kind == Ended && first.End == 0 {
				first = *n
				first.Path = slices.Clone(n.Path)
			}
			return nil
		})
		if last := first.Path[len(first.Path)-1]; first.LevelDB != -5 || last.At != first.End {
			t.Errorf("%s: the level is %g dB, and the path ends at %g s of %g", name, first.LevelDB, last.At, first.End)
		}
	}
}

func TestANoteBeginsOnlyOnceItIsLoudEnoughToBeTheSameSound(t *testing.T) {
	f := newAttackFinder(rate)
	f.peak = 1
	for i, h := range []hop{{flux: 2, peak: 1e-5}, {flux: 9, peak: 1e-4}, {flux: 5, peak: 0.01}, {flux: 1, peak: 1}} {
		h.attack = attack{float64(i + 1), h.flux}
		f.hops++
		*f.back(0) = h
	}
	if got := f.strongest(1); got.at != 3 {
		t.Errorf("the attack is %+v", got)
	}
}

func TestAnAttackIsTimedFromBeforeTheSpectrumShowsIt(t *testing.T) {
	found := segment(t,
		stifftest.Sound(1, 1, stifftest.String{Hz: 220, At: 0.2, Until: 0.5}, stifftest.String{Hz: 330, At: 0.5}))
	if len(found) != 2 || math.Abs(found[1].Start-0.5) > 0.005 {
		t.Errorf("got %+v", found)
	}
}
