package note

import (
	"math"
	"testing"

	sig "github.com/nift/nift/estimator/internal/signaltest"
	"github.com/nift/nift/estimator/internal/spectrum"
)

// A stage is the note due from one time to another. 0 Hz is none.
type stage struct{ from, to, hz float64 }

func TestTheRuleThatPicksAndHoldsANote(t *testing.T) {
	a2, e2 := sig.Note(110, 0.2), sig.Note(82.4, 0.1)
	for name, c := range map[string]struct {
		signal sig.Signal
		stages []stage
	}{
		"the last played":             {sig.Mix(e2, a2.During(0.4, 2)), []stage{{0.05, 0.4, 82.4}, {0.53, 1, 110}}},
		"also if it is a little weak": {sig.Mix(a2, sig.Note(147, 0.1).During(0.4, 2)), []stage{{0.55, 1, 147}}},
		"but not if it is far weaker": {sig.Mix(a2, sig.Note(147, 0.02).During(0.4, 2)), []stage{{0.05, 1, 110}}},
		"the one that is left":        {sig.Mix(e2, a2.During(0.3, 0.6)), []stage{{0.45, 0.6, 110}, {0.8, 1, 82.4}}},
		"the stronger of two":         {sig.Mix(e2, a2), []stage{{0.15, 1, 110}}},
		"through a click":             {sig.Mix(e2, a2.During(0.2, 2), sig.Noise(0.5).During(0.5, 0.502)), []stage{{0.6, 1, 110}}},
		"none in noise":               {sig.Mix(a2.During(0, 0.4), sig.Noise(0.02)), []stage{{0.05, 0.4, 110}, {0.43, 1, 0}}},
		"one that repeats as it glides": {
			func(t float64) float64 {
				return a2(min(t, 0.3) + 0.15*(math.Exp(min(max(t-0.3, 0), 0.1)/0.15)-1) + math.Exp(0.1/0.15)*max(t-0.4, 0))
			},
			[]stage{{0.05, 0.3, 110}, {0.43, 1, 110 * math.Exp(0.1/0.15)}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			history := sig.History()
			s := New(history, spectrum.Bounds{Rate: sig.Rate, MinHz: 20, MaxHz: sig.Rate / 2})
			sig.Mix(c.signal, sig.Noise(1e-4)).Feed(history, 1, func(at, power float64) {
				hz := 0.0
				if s.Update(power) {
					hz = sig.Rate / s.Note().Period
				}
				for _, want := range c.stages {
					if at > want.from && at < want.to && hz != want.hz && !(sig.Cents(hz, want.hz) < 50) {
						t.Fatalf("%.1f Hz at %.3f s, want %g", hz, at, want.hz)
					}
				}
			})
		})
	}
}

func TestAMaskHidesAFarWeakerSoundForAWhile(t *testing.T) {
	const period, other, loud, faint = 100, 150, 1.0, 1e-3
	m := mask{level: loud}
	m.hear(period, loud)
	if !m.ends(faint) || m.ends(loud/10) || !m.hides(other, faint) || m.hides(period, faint) || m.hides(other, loud/10) {
		t.Errorf("at once: %+v", m)
	}
	for range 200 {
		m.advance(0.005, faint)
	}
	if m.ends(faint) || !m.hides(other, faint/2) {
		t.Errorf("after a second: %+v", m)
	}
	if m.advance(0.005, 3*faint); m.hides(other, faint/2) {
		t.Errorf("after an attack: %+v", m)
	}
}
