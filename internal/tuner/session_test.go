package tuner

import (
	"slices"
	"strings"
	"testing"

	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/strum"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner/control"
)

// started returns a player whose settings began as change leaves them.
func started(change func(*Settings)) *player {
	settings := Settings{Tuning: tuning.Standard(), InTune: 2}
	change(&settings)
	p := &player{needle: NewNeedle(rate, false)}
	p.Session = NewSession(settings, &p.tone)
	return p
}

func withGuitar(s *Settings) { s.Strings = tuning.Presets[1] }

func strumming(s *Settings) { s.Strings, s.Strum = tuning.Presets[1], true }

// lowE is a guitar's lowest string, in cents from A4.
const lowE = -2900

func TestTheSettingsAreDescribedAsTheyApply(t *testing.T) {
	keys := make([]tuning.Key, strum.MostStrings+1)
	for _, c := range []struct {
		change func(*Settings)
		want   string
	}{
		{func(*Settings) {}, "equal"},
		{func(s *Settings) { s.Root = 2 }, "equal on D"},
		{func(s *Settings) { s.Scale.Name = "mine" }, "mine on C"},
		{func(s *Settings) { s.Stretch.Cents = []float64{1} }, "equal|stretched"},
		{func(s *Settings) { s.Transpose = 2 }, "equal|for " + tuning.InstrumentKey(2) + " instrument"},
		{func(s *Settings) { s.Lock, s.Singer = 69, true }, "equal"},
		{func(s *Settings) { strumming(s); s.Capo = 2 }, "equal|guitar strings|capo 2|strum"},
		{func(s *Settings) { strumming(s); s.Singer = true }, "equal"},
		{func(s *Settings) { strumming(s); s.Lock = 40 }, "equal|locked to E2|guitar strings"},
		{func(s *Settings) { strumming(s); s.Strings.Keys = keys }, "equal|guitar strings"},
	} {
		words := started(c.change).describe()
		if got := strings.Join(words[1:len(words)-1], "|"); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAStringsKeyLocksAndUnlocksIt(t *testing.T) {
	p := started(withGuitar)
	p.press(control.LockString, 1)
	if !slices.Contains(p.describe(), "locked to E4") {
		t.Errorf("after one press: %q", p.describe())
	}
	p.press(control.LockString, 1)
	fixed := started(func(s *Settings) { withGuitar(s); s.Lock = 45 })
	fixed.press(control.LockString, 1)
	if p.now.Lock != 0 || fixed.now.Lock != 64 {
		t.Errorf("the locks are %d after two presses, and %d where it was given", p.now.Lock, fixed.now.Lock)
	}
}

func TestTheUsersOwnSettingsAreAmongThoseThatTheKeysGoThrough(t *testing.T) {
	p := started(func(s *Settings) { withGuitar(s); s.Strings.Name, s.Scale.Name, s.InTune = "own", "mine", 4 })
	for _, action := range []control.Action{control.ChangeStrings, control.ChangeTemperament} {
		p.press(action, 1)
		p.press(action, -1)
	}
	p.press(control.ChangeWidth, -1)
	if p.now.Strings.Name != "own" || p.now.Scale.Name != "mine" || p.now.InTune != 3 {
		t.Errorf("the settings are %q", p.describe())
	}
}

func TestTheStrumKeyBringsAGuitarOnlyIfItNeedsStrings(t *testing.T) {
	for name, change := range map[string]func(*Settings){
		"on, with strings": withGuitar, "off, with none": func(s *Settings) { s.Strum = true },
	} {
		p := started(change)
		p.press(control.ToggleStrum, 0)
		if p.now.Strings.Name != p.start.Strings.Name {
			t.Errorf("%s: the strings became %s", name, p.now.Strings.Name)
		}
	}
}

func TestOnlyTheStrumKeyIsRefusedForIQAndPianos(t *testing.T) {
	for _, in := range []Input{{Rate: rate, IQ: true}, {Rate: rate, Piano: new(piano.Meter)}} {
		tuner := New(started(withGuitar).Session, in)
		tuner.Press(control.Request{Action: control.ToggleStrum})
		tuner.Press(control.Request{Action: control.ChangeA4, By: 1})
		if tuner.now.Strum || tuner.Settings().A4 != 441 {
			t.Errorf("%+v: the settings are %q", in, tuner.describe())
		}
	}
}

func TestTheStrumsMeterFollowsTheTuning(t *testing.T) {
	tuner := New(started(strumming).Session, Input{Rate: rate})
	tuner.Press(control.Request{Action: control.ChangeCapo, By: 1})
	if got := tuner.aim.Load().chord.targets; !slices.Equal(got, tuner.now.OpenHz()) {
		t.Errorf("it measures %v", got)
	}
}

func TestAStrumIsShownOnlyWhileItIsCurrent(t *testing.T) {
	p := started(strumming)
	f := Feed{Pitch: Pitch{Hz: 110}, chord: chordFeed{targets: p.now.OpenHz()}}
	f.chord.strings[0].Hz = 83
	if m := p.State(&f, false); m.Strings[0].Hz != 83 || m.Strings[1].Cents != 0 {
		t.Errorf("a strum shows %+v", m.Strings)
	}
	if m := p.State(&f, true); m.Strings[0].Hz != 0 || m.Hz != 0 {
		t.Errorf("a stalled input shows %g Hz, and %+v", m.Hz, m.Strings)
	}
	f.chord.single = true
	if m := p.State(&f, false); m.Strum || m.Strings[0].Hz != 0 {
		t.Errorf("one pluck shows %+v", m.Strings)
	}
	p.press(control.ChangeCapo, 1)
	if !p.State(&f, false).Strum {
		t.Error("a pluck in the old tuning still hides the strum")
	}
}

func TestATickNeedsAnUnbrokenTimeOnTheStringItself(t *testing.T) {
	p := started(withGuitar)
	p.tickOff(tuning.Match{String: 0, Harmonic: 3}, 247, 1)
	p.play(0.35, at(lowE))
	p.play(0.35, at(lowE+500))
	if m := p.play(0.35, at(lowE)); m.Strings[0].Tuned {
		t.Error("the string was ticked")
	}
}

func TestTheHistoryLeavesOutWhatIsNoStringAndIsUnsteadiedForASinger(t *testing.T) {
	f := Feed{entries: 4}
	f.history[0].steady, f.history[0].raw, f.history[2].steady = 110, 220, 61
	strings := started(withGuitar).State(&f, false).History
	if len(strings) != 2 || strings[0].Note.String() != "A2" || strings[1] != (Trace{}) {
		t.Errorf("a guitar's is %+v", strings)
	}
	sung := started(func(s *Settings) { s.Singer = true }).State(&f, false).History
	if len(sung) != 4 || sung[0].Note.String() != "A3" || sung[1] != (Trace{}) {
		t.Errorf("a singer's is %+v", sung)
	}
}

func TestTheDroneIsNamedGoesOnUnchangedAndCanStartAgainAfterAFailure(t *testing.T) {
	p := started(func(*Settings) {})
	p.sound(440*(1+1e-12), 1)
	p.press(control.ToggleDrone, 0)
	if m := p.State(&Feed{}, false); m.Tone.String() != "A4" || p.tone.hz != 440*(1+1e-12) {
		t.Errorf("the tone is %v, at %.15g Hz", m.Tone, p.tone.hz)
	}
	p.tone = tone{} // the speaker has stopped by itself
	p.press(control.ToggleDrone, 0)
	if p.tone.seconds == 0 {
		t.Error("the key did not start it again")
	}
}
