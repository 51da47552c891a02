package tuner

import (
	"math"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/stiff/stifftest"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner/control"
)

// watch plays strings to a tuner, and returns its state at each tenth of a second.
func watch(t *testing.T, l *Tuner, seconds float64, strings ...stifftest.String) (states []State) {
	t.Helper()
	stifftest.Track(t, stifftest.Sound(1, seconds, strings...), func(_ float64, x []float32, r *estimator.Reading) {
		feed, _ := l.Write(x, r, 0)
		if r.Samples%(stifftest.Rate/10) == 0 {
			states = append(states, l.State(feed, false))
		}
	})
	return states
}

func TestAStrumShowsEachStringAndOnePluckTheNeedle(t *testing.T) {
	l := New(newPlayer(tuning.Standard()).Session, Input{Rate: stifftest.Rate})
	l.now.ThresholdDB = -80
	l.Press(control.Request{Action: control.ToggleStrum})
	cents := []float64{-20, 12, 0, 25, 8, -30}
	var strings []stifftest.String
	for i, hz := range l.now.OpenHz() {
		strings = append(strings, stifftest.String{
			Hz: hz * dsp.Ratio(cents[i]), B: 2e-5, At: 0.5 + 0.02*float64(i), Until: 2,
		})
	}
	alone := strings[1]
	alone.At, alone.Until = 3, 4
	states := watch(t, l, 4, append(strings, alone)...)
	for i, s := range states[17].Strings {
		if !states[17].Strum || s.Held || math.Abs(s.Cents-cents[i]) > 1 || s.Tuned != (cents[i] == 0) {
			t.Errorf("string %d in the strum: %+v", i, s)
		}
		if s := states[27].Strings[i]; !s.Held {
			t.Errorf("string %d after it: %+v", i, s)
		}
	}
	if m := states[36]; m.Strum || m.String != 1 || math.Abs(m.Cents-cents[1]) > 1 {
		t.Errorf("one pluck shows string %d at %.1f cents, with Strum %v", m.String, m.Cents, m.Strum)
	}
	l.Press(control.Request{Action: control.ChangeCapo, By: 1})
	if l.State(&l.needle.feed, false).Strings[1].Hz != 0 {
		t.Error("a string of the old tuning is shown in the new")
	}
}

func TestAPianoShowsItsKeyFirstPartialAndBeat(t *testing.T) {
	profile, stretched := piano.Fit(piano.Measurements{}, piano.Usual), tuning.Standard()
	profile.Tune(&stretched)
	meter, err := piano.NewMeter(stifftest.Rate, 440, &profile)
	if err != nil {
		t.Fatal(err)
	}
	l := New(newPlayer(stretched).Session, Input{Rate: stifftest.Rate, Piano: meter})
	a1 := stifftest.String{Hz: stretched.Hz(33) * dsp.Ratio(-4.0), B: 3e-4, Until: 1.5, Lowest: 2}
	states := watch(t, l, 4, a1, stifftest.String{Hz: 440, B: 6e-4, At: 2}, stifftest.String{Hz: 442, B: 6e-4, At: 2})
	if m := states[13]; m.PianoKey != 13 || math.Abs(m.Cents+4) > 0.1 || m.Beat != 0 {
		t.Errorf("A1 is key %d at %.2f cents, beating at %v Hz", m.PianoKey, m.Cents, m.Beat)
	}
	if m := states[39]; m.PianoKey != 49 || math.Abs(m.Beat-2) > 0.1 {
		t.Errorf("A4 is key %d, beating at %v Hz", m.PianoKey, m.Beat)
	}
}
