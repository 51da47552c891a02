package tuner

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner/control"
)

func TestVibratoShowsItsCentreRateAndWidth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		centre, width, hz, phase := 30*random.Float64()-15, 12+90*random.Float64(), 4+4*random.Float64(), 7*random.Float64()
		p := newPlayer(tuning.Standard())
		voice := func() float64 {
			return centre + width*math.Sin(phase+2*math.Pi*hz*float64(p.samples)/rate) + 0.5*random.NormFloat64()
		}
		p.play(0.7, voice)
		for range 30 {
			if m := p.play(0.05, voice); m.Note.String() != "A4" || math.Abs(m.Cents-centre) > 2 {
				t.Fatalf("±%.0f cents at %.1f Hz around %+.1f shows %v %+.1f", width, hz, centre, m.Note, m.Cents)
			}
		}
		m, widest := p.model, 0.0
		for _, trace := range m.History[len(m.History)-25:] {
			widest = max(widest, math.Abs(100*(trace.Height-9)-centre))
		}
		if math.Abs(m.Vibrato.Rate-hz) > 0.2 || math.Abs(m.Vibrato.Width-width) > 2 || widest < 0.8*width {
			t.Errorf("±%.0f cents at %.1f Hz shows %+v, and ±%.0f in the history", width, hz, m.Vibrato, widest)
		}
		if m := p.play(0.05, at(400)); m.Note.String() != "C#5" || math.Abs(m.Cents) > 0.1 || m.Vibrato.Rate != 0 {
			t.Errorf("the next note shows as %v %+.1f, with %+v", m.Note, m.Cents, m.Vibrato)
		}
	}
}

func guitarist() *player {
	guitar := tuning.Standard()
	guitar.Strings = tuning.Presets[1]
	return newPlayer(guitar)
}

func TestAPitchFarFromEveryStringTicksNone(t *testing.T) {
	m := guitarist().play(1, at(-3600))
	if m.Doubt != "which string? Press 6 for E2" || m.Note.String() != "A1" || m.String != -1 || m.Strings[0].Tuned {
		t.Errorf("it shows %+v", m)
	}
}

func TestKeysLockAStringAndMoveTheCapo(t *testing.T) {
	p := guitarist()
	p.press(control.LockString, 6)
	if m := p.play(0.1, at(-2600)); m.Note.String() != "E2" || math.Abs(m.Cents-300) > 0.01 {
		t.Errorf("locked, it shows %v %+.1f", m.Note, m.Cents)
	}
	p.press(control.LockString, 6)
	p.press(control.LockString, 9) // there is none
	p.press(control.ChangeCapo, 1)
	if m := p.play(0.1, at(-2310)); m.Note.String() != "A#2" || m.String != 1 || m.Locked {
		t.Errorf("with a capo, it shows %v on string %d", m.Note, m.String)
	}
}

func TestTheToneIsTheNoteAimedForInTheTuningOfTheMoment(t *testing.T) {
	p := guitarist()
	want := func(hz, seconds float64) {
		t.Helper()
		if math.Abs(p.tone.hz-hz) > 1e-3 || p.tone.seconds != seconds {
			t.Errorf("the tone is %+v, not %g Hz for %g s", p.tone, hz, seconds)
		}
	}
	p.play(0.1, at(-2430))
	p.press(control.SoundNote, 1)
	want(110, noteSeconds)
	p.press(control.LockString, 4)
	p.press(control.ToggleDrone, 1)
	want(146.832, math.Inf(1))
	p.press(control.ChangeTemperament, 2) // Pythagorean
	p.press(control.ChangeA4, 1)
	want(441.0/3, math.Inf(1))
	p.press(control.ToggleDrone, 1)
	want(0, 0)
}

func TestTheNoteAxisFollowsTheVoiceButNotEachNote(t *testing.T) {
	p := guitarist()
	p.press(control.ToggleSinger, 1)
	for _, c := range []struct{ cents, middle float64 }{{0, 9}, {200, 9}, {-100, 9}, {1200, 19}} {
		m := p.play(1, at(c.cents))
		newest := m.History[len(m.History)-1]
		if math.Abs(m.NoteAxis.Middle-c.middle) > 0.01 || m.NoteAxis.NoteAt(int(math.Round(newest.Height))) != m.Note {
			t.Errorf("at %v the middle is %g, and the curve at %g", m.Note, m.NoteAxis.Middle, newest.Height)
		}
	}
}
