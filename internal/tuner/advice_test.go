package tuner

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/stiff/stifftest"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner/control"
)

// advice returns the way that a state says to turn: 1 for up, -1 for down, and 0 for neither.
func advice(m *State) float64 {
	if m.Hz == 0 || m.Doubt != "" || IsInTune(m.Cents, m.InTune) {
		return 0
	}
	return math.Copysign(1, -m.Cents)
}

func ticked(m *State) (places []int) {
	for i, s := range m.Strings {
		if s.Tuned {
			places = append(places, i)
		}
	}
	return places
}

func TestALockedOrGuidedStringIsNeverSentTheWrongWay(t *testing.T) {
	random, advised, all := rand.New(rand.NewPCG(20, 1)), 0, 0
	for _, preset := range tuning.Presets[1:] {
		for i := range preset.Keys {
			// At the first three, an overtone or another string has the pitch that is wanted.
			for trial, cents := range []float64{-1200, -702, -500, -1200 + 1500*random.Float64(), 300 * random.Float64()} {
				if testing.Short() && random.IntN(8) > 0 || math.Abs(cents) < 5 {
					continue
				}
				l := New(started(func(s *Settings) { s.Strings = preset }).Session, Input{Rate: stifftest.Rate})
				if (trial+i)%2 == 0 {
					l.Press(control.Request{Action: control.ToggleGuide})
				}
				if l.locked != i {
					l.Press(control.Request{Action: control.LockString, By: len(preset.Keys) - i})
				}
				hz := l.now.OpenHz()[i] * dsp.Ratio(cents)
				states := watch(t, l, 0.9, stifftest.String{Hz: hz, B: 1e-4 * random.Float64(), Lowest: 1 + trial%2*random.IntN(2)})
				for _, m := range states {
					if advice(&m)*cents > 0 || len(ticked(&m)) > 0 || m.Hz != 0 && IsInTune(m.Cents, m.InTune) {
						t.Fatalf("%s, string %d at %+.0f cents: it shows %v %+.0f", preset.Name, i, cents, m.Note, m.Cents)
					}
				}
				if hz > 21 {
					advised, all = advised+int(math.Abs(advice(&states[len(states)-1]))), all+1
				}
			}
		}
	}
	if advised < all*97/100 {
		t.Errorf("only %d of %d strings got advice", advised, all)
	}
}

func TestWithNoLockAStringGetsTheRightWayOrNoneUnlessItHasAnothersPitch(t *testing.T) {
	for _, preset := range tuning.Presets[1:] {
		p := started(func(s *Settings) { s.Strings = preset })
		for i, hz := range p.now.OpenHz() {
			for cents := -1200.0; cents <= 300; cents += 10 {
				clear(p.ticks)
				f := Feed{Pitch: Pitch{Hz: hz * dsp.Ratio(cents)}, Seconds: p.seconds + 1}
				m := p.State(&f, false)
				if m.Doubt == "" && m.Harmonic == 1 && math.Abs(m.Cents) < takenCents {
					continue // nothing could tell it from that string
				}
				if advice(&m)*cents > 0 || len(ticked(&m)) > 0 || m.Doubt == "" && advice(&m) == 0 {
					t.Fatalf("%s, string %d at %+.0f cents: it shows %v %+.0f", preset.Name, i, cents, m.Note, m.Cents)
				}
			}
		}
	}
}

// takenCents is a little over the distance within which a pitch is taken for a string's.
const takenCents = 50.1

func TestADoubtNamesTheKeysThatLock(t *testing.T) {
	for cents, want := range map[float64]string{
		-1200: "Press 5 for A2, or 2 for B3", -1300: "Press 3 for G3, or 2 for B3", 300: "Press 1 for E4",
	} {
		if m := guitarist().play(1, at(cents)); m.Doubt != "which string? "+want || len(ticked(&m)) > 0 {
			t.Errorf("at %g cents it says %q, and ticks %v", cents, m.Doubt, ticked(&m))
		}
	}
	harp := started(func(s *Settings) { s.Strings, _ = tuning.ParseStrings("C2 D2 E2 F2 G2 A2 B2 C3 D3 E3 F3") })
	if m := harp.play(0.1, at(-3200)); !strings.Contains(m.Doubt, "← and →") {
		t.Errorf("for a string with no key of its own it says %q", m.Doubt)
	}
}

func TestATickGoesOnceItsStringReadsOutOfTune(t *testing.T) {
	for cents, kept := range map[float64]bool{8: false, 120: false, 500: true, 1200: true, 1900: true, 2300: true} {
		p := guitarist()
		p.play(0.7, at(lowE))
		p.play(0.1, silence)
		if m := p.play(0.2, at(lowE+cents)); m.Strings[0].Tuned != kept {
			t.Errorf("after a pitch %g cents above it, the tick is %v", cents, m.Strings[0].Tuned)
		}
	}
	p := guitarist()
	p.press(control.LockString, 6)
	if m := p.play(0.7, at(lowE+1200)); !m.Strings[0].Tuned {
		t.Error("the octave of a locked string earns no tick")
	}
}

func TestTheGuideGoesStringByStringAndAsksForASecondRound(t *testing.T) {
	p := guitarist()
	for flat, verdict := range []string{"all the strings are in tune", "press g for a second round"} {
		p.press(control.ToggleGuide, 1)
		var m State
		for i, hz := range p.now.OpenHz() {
			target := dsp.Cents(hz / 440)
			p.play(0.1, silence)
			m = p.play(0.4, at(target-10-200*float64(flat)))
			if want := fmt.Sprintf("play string %d", 6-i); !strings.HasPrefix(m.Guide, want) || advice(&m) != 1 {
				t.Fatalf("on string %d it says %q and %q", 6-i, m.Guide, m.Doubt)
			}
			m = p.play(1.2, at(target))
			if want := fmt.Sprintf("string %d is in tune: now play string %d", 6-i, 5-i); i < 5 && m.Doubt != want {
				t.Fatalf("while string %d rings on, it says %q", 6-i, m.Doubt)
			}
		}
		if !strings.HasSuffix(m.Guide, verdict) || m.Locked || len(ticked(&m)) != 6 {
			t.Errorf("at the end it says %q, and has ticked %v", m.Guide, ticked(&m))
		}
	}
}

func TestTheGuideIsCarefulOfAFinishedStringsNote(t *testing.T) {
	p := started(func(s *Settings) { s.Strings, _ = tuning.ParseStrings("E2 A2 A2") })
	p.press(control.ToggleGuide, 1)
	p.play(0.7, at(lowE))
	p.play(0.1, silence)
	if m := p.play(0.7, at(lowE)); m.Doubt != "that is string 3's note: if you play string 2, tune up" {
		t.Errorf("it says %q", m.Doubt)
	}
	if m := p.play(2, at(lowE+500)); !slices.Equal(ticked(&m), []int{0, 1}) {
		t.Errorf("one pluck has ticked %v", ticked(&m))
	}
	p.play(0.1, silence)
	if m := p.play(0.7, at(lowE+500)); len(ticked(&m)) != 3 {
		t.Errorf("a second has ticked %v", ticked(&m))
	}
}

func TestKeysLockTheNoteThatWasHeardAndStepFromIt(t *testing.T) {
	chromatic, guitar := newPlayer(tuning.Standard()), guitarist()
	for i, step := range []struct {
		action       control.Action
		by           int
		note, string tuning.Key
	}{
		{control.ToggleLock, 1, 46, 45}, {control.StepLock, 1, 47, 50}, {control.StepLock, -1, 46, 45},
		{control.ToggleLock, 1, 0, 0}, {control.StepLock, -1, 45, 45},
	} {
		for p, want := range map[*player]tuning.Key{chromatic: step.note, guitar: step.string} {
			p.play(0.1, at(-2320))
			p.press(step.action, step.by)
			if p.now.Lock != want {
				t.Errorf("step %d locks key %d, not %d", i, p.now.Lock, want)
			}
		}
	}
}

func TestAKeyChangesTheThresholdAndKeepsTheTicks(t *testing.T) {
	p := started(func(s *Settings) { withGuitar(s); s.ThresholdDB = -80 })
	p.play(0.7, at(lowE))
	p.press(control.ChangeThreshold, 1)
	m := p.play(0.01, silence)
	if m.ThresholdDB != -75 || !slices.Contains(m.Settings, "threshold -75 dB") || !m.Strings[0].Tuned {
		t.Errorf("the settings are %q", m.Settings)
	}
}

func TestAFifthShowsBothStringsAndTheirBeat(t *testing.T) {
	violin := started(func(s *Settings) { s.Strings, _ = tuning.ParseStrings("violin") })
	l := New(violin.Session, Input{Rate: stifftest.Rate})
	l.Press(control.Request{Action: control.LockString, By: 3})
	d4 := violin.now.Hz(62) * dsp.Ratio(8)
	m := watch(t, l, 1, stifftest.String{Hz: d4}, stifftest.String{Hz: 440})[9]
	if m.Note.String() != "D4" || math.Abs(m.Cents-8) > 0.3 || m.Other.Note.String() != "A4" ||
		math.Abs(m.Other.Cents) > 0.3 || math.Abs(m.Beat-(3*d4-880)) > 0.1 {
		t.Errorf("it shows %v %+.1f with %+v, beating at %.2f Hz", m.Note, m.Cents, m.Other, m.Beat)
	}
}

func TestAPianosKeyInDoubtGetsNoAdviceUntilItIsLocked(t *testing.T) {
	p, f := newPlayer(tuning.Standard()), Feed{Pitch: Pitch{Hz: 440 * dsp.Ratio(-70)}, Key: 69, KeyInDoubt: true}
	if m := p.State(&f, false); !strings.HasPrefix(m.Doubt, "which key?") || m.Note.String() != "A4" {
		t.Errorf("it shows %v, and says %q", m.Note, m.Doubt)
	}
	p.press(control.ToggleLock, 1)
	if m := p.State(&f, false); advice(&m) != 1 || m.Note.String() != "A4" {
		t.Errorf("locked, it shows %v %+.0f", m.Note, m.Cents)
	}
}

func TestAPitchThatMayBeAnotherStringsLeavesATickAlone(t *testing.T) {
	// The first is the low E's octave, and the second is a little over the low E.
	for _, c := range []struct {
		string int
		cents  float64
	}{{2, lowE + 1200}, {1, lowE + 100}} {
		p := guitarist()
		p.play(0.7, at(dsp.Cents(p.now.OpenHz()[c.string]/440)))
		p.play(0.1, silence)
		if m := p.play(0.3, at(c.cents)); m.Doubt == "" || !m.Strings[c.string].Tuned {
			t.Errorf("%+v gives %q, and the ticks %v", c, m.Doubt, ticked(&m))
		}
	}
	p := guitarist()
	p.press(control.LockString, 6)
	if m := p.play(0.7, at(lowE+1902)); m.Harmonic != 3 || m.Strings[0].Tuned {
		t.Errorf("harmonic %d earns the ticks %v", m.Harmonic, ticked(&m))
	}
}

func TestTheGuideWarnsOnlyOfTheNotesOfOtherStringsThatAreDone(t *testing.T) {
	p := guitarist()
	p.press(control.ToggleGuide, 1)
	p.press(control.StepLock, 1)
	if m := p.play(0.3, at(lowE)); m.Doubt != "" || advice(&m) != 1 {
		t.Errorf("before the low E is done, its note gives %q", m.Doubt)
	}
	p.play(0.7, at(lowE+500))
	p.press(control.LockString, 6)
	p.play(0.1, silence)
	if m := p.play(0.3, at(lowE+500)); !strings.HasSuffix(m.Doubt, "if you play string 6, tune down") {
		t.Errorf("it says %q", m.Doubt)
	}
	p.press(control.LockString, 5)
	if m := p.play(0.1, silence); len(ticked(&m)) > 0 || !strings.HasPrefix(m.Guide, "play string 5") {
		t.Errorf("a string that is chosen again has the ticks %v, and says %q", ticked(&m), m.Guide)
	}
	p.press(control.LockString, 9)
	p.press(control.ToggleGuide, 1)
	if m := p.play(0.1, silence); m.Guide != "" || m.Locked {
		t.Errorf("once it is stopped, it says %q", m.Guide)
	}
}

func TestANumberWithNoStringDoesNothing(t *testing.T) {
	for _, p := range []*player{guitarist(), newPlayer(tuning.Standard())} {
		p.press(control.LockString, 9)
		if p.now.Lock != 0 {
			t.Errorf("it locks key %d", p.now.Lock)
		}
	}
}

func TestAStretchFromTooFewKeysIsCalledAGuess(t *testing.T) {
	var measured piano.Measurements
	for i, want := range []string{"stretch guessed: measure more keys", "stretched"} {
		for key := range piano.FewestKeys - 1 + i {
			measured.Keep(40+key, piano.Measurement{B: 1e-4, Sigma: 1e-6})
		}
		profile, stretched := piano.Fit(measured, piano.Usual), tuning.Standard()
		profile.Tune(&stretched)
		if m := newPlayer(stretched).play(0.1, silence); !slices.Contains(m.Settings, want) {
			t.Errorf("the settings are %q", m.Settings)
		}
	}
}
