package tuner

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner/control"
)

const rate, hop = 48000, 240

// A player gives readings to a tuner, and draws a frame for every tenth.
type player struct {
	*Session
	needle  *Needle
	feed    *Feed
	samples int64
	model   State
	tone    tone
}

func newPlayer(t tuning.Tuning) *player {
	p := &player{needle: NewNeedle(rate, false)}
	p.Session = NewSession(Settings{Tuning: t, InTune: 2}, &p.tone)
	return p
}

// A tone is a speaker that remembers what it was last asked for.
type tone struct{ hz, seconds float64 }

func (t *tone) Sound(hz, seconds float64) { *t = tone{hz, seconds} }
func (t *tone) Status() (bool, error)     { return t.seconds > 0, nil }

func (p *player) press(action control.Action, by int) {
	p.Press(control.Request{Action: action, By: by})
}

// play sounds for some seconds at cents from A4, or is silent for NaN.
func (p *player) play(seconds float64, cents func() float64) State {
	for left := int(math.Round(seconds * rate / hop)); left > 0; left-- {
		p.samples += hop
		r := estimator.Reading{Samples: p.samples, LevelDB: -90}
		if c := cents(); !math.IsNaN(c) {
			r.State, r.Hz, r.SigmaHz, r.Span, r.LevelDB = estimator.StateTone, 440*dsp.Ratio(c), 0.1, 0.02, -20
		}
		p.feed = p.needle.Write(&r, nil, 0)
		if left%10 == 1 {
			p.model = p.State(p.feed, false)
		}
	}
	return p.model
}

func at(cents float64) func() float64 { return func() float64 { return cents } }

var silence = at(math.NaN())

func TestNeedleIsCalmOnAWaveringString(t *testing.T) {
	p, random := newPlayer(tuning.Standard()), rand.New(rand.NewPCG(1, 2))
	wavering := func() float64 { return 3 + 1.5*random.NormFloat64() + 1.5*math.Sin(float64(p.samples)/rate*40) }
	p.play(1, wavering)
	for range 60 {
		if m := p.play(0.05, wavering); math.Abs(m.Cents-3) > 0.6 {
			t.Fatalf("the needle is at %.2f", m.Cents)
		}
	}
}

func TestNeedleJumpsToANewNoteButNotToAStray(t *testing.T) {
	p := newPlayer(tuning.Standard())
	p.play(2, at(5))
	if m := p.play(0.005, at(1200)); m.Note.String() != "A4" || math.Abs(m.Cents-5) > 0.01 {
		t.Errorf("after one stray reading it shows %v %+.2f", m.Note, m.Cents)
	}
	p.play(0.1, at(5))
	if m := p.play(0.01, at(92)); m.Note.String() != "A#4" || math.Abs(m.Cents+8) > 0.01 {
		t.Errorf("10 ms into a new note it shows %v %+.2f", m.Note, m.Cents)
	}
}

func TestNeedleKeepsUpWithAPeg(t *testing.T) {
	p := newPlayer(tuning.Standard())
	p.play(2, at(-20))
	if m := p.play(0.4, at(0)); math.Abs(m.Cents) > 2 {
		t.Errorf("0.4 s after a turn of 20 cents it shows %+.2f", m.Cents)
	}
}

func TestANoteIsHeldBrieflyAndMarked(t *testing.T) {
	p := newPlayer(tuning.Standard())
	p.play(1, at(7))
	p.play(0.2, silence)
	p.play(0.02, at(500)) // a knock
	if m := p.play(1, silence); !m.Held || m.Note.String() != "A4" || math.Abs(m.Cents-7) > 0.01 {
		t.Errorf("it shows %v %+.2f, held %t", m.Note, m.Cents, m.Held)
	}
	if m := p.play(holdTime, silence); m.Held || m.Note.Name != "" {
		t.Errorf("it still shows %v", m.Note)
	}
}

func TestStrobeTurnsOnceForEachCycleGained(t *testing.T) {
	for _, gain := range []float64{0, 0.1, -0.1} { // Hz
		m := newPlayer(tuning.Standard()).play(2, at(dsp.Cents((440+gain)/440)))
		for i, partial := range StrobePartials {
			if off := math.Remainder(m.Strobe[i]-2*gain*partial, 1); math.Abs(off) > 1e-6 {
				t.Errorf("at %+g Hz, band %d has turned %g", gain, i, m.Strobe[i])
			}
		}
	}
}

func TestStringsAreTickedOff(t *testing.T) {
	p := newPlayer(tuning.Standard())
	for p.now.Strings.Name != "violin" {
		p.Press(control.Request{Action: control.ChangeStrings, By: -1})
	}
	if m := p.play(1, at(1)); m.String != 2 || !m.Strings[2].Tuned || m.Strings[1].Tuned {
		t.Errorf("string %d of %+v", m.String, m.Strings)
	}
	if m := p.play(1, at(-120)); m.String != 2 || m.Strings[2].Tuned || math.Abs(m.Cents+120) > 0.01 {
		t.Errorf("string %d of %+v is at %.1f", m.String, m.Strings, m.Cents)
	}
}

func TestKeysKeepWithinLimitsAndKeepALock(t *testing.T) {
	locked := tuning.Standard()
	locked.Lock = 69
	p := newPlayer(locked)
	for range 100 {
		for _, action := range []control.Action{control.ChangeA4, control.ChangeWidth, control.ChangeKey} {
			p.Press(control.Request{Action: action, By: 1})
		}
	}
	if m := p.play(0.1, at(0)); m.InTune != tuning.WidestInTune || math.Abs(m.TargetHz-tuning.HighestA4) > 1e-9 {
		t.Errorf("it aims at %g Hz within %g cents", m.TargetHz, m.InTune)
	}
}

func TestNeedleSeesClippingAndAllocatesNothing(t *testing.T) {
	n, r := NewNeedle(rate, false), estimator.Reading{State: estimator.StateTone, Hz: 440}
	samples := []float32{0.5, 1, 1, 0.5}
	allocations := testing.AllocsPerRun(100, func() {
		r.Samples += hop
		if !n.Write(&r, samples, 0).Clipped {
			t.Error("a flat top was missed")
		}
	})
	r.Samples += 2 * clipTime * rate
	if n.Write(&r, []float32{0.9, 1, 0.9}, 0).Clipped || allocations > 0 {
		t.Errorf("the warning stayed, or there were %g allocations", allocations)
	}
}
