package onset

import (
	"math"
	"testing"

	sig "github.com/nift/nift/internal/dev/signaltest"
)

// onsets returns the times of the attacks in 0.8 s of s, but for that of its start.
func onsets(s sig.Signal) (times []float64) {
	history := sig.History()
	d := New(history, sig.Rate)
	s.Feed(history, 0.8, func(t, _ float64) {
		if d.Update() && t > 0.1 {
			times = append(times, t)
		}
	})
	return times
}

func TestAnAttackIsDetectedOnceAndSoon(t *testing.T) {
	const at = 0.4
	for name, s := range map[string]sig.Signal{
		"after silence":          sig.Note(196, 0.2).During(at, 1),
		"over a louder note":     sig.Mix(sig.Note(247, 0.2), sig.Note(330, 0.1).During(at, 1)),
		"a new pitch, no louder": sig.Mix(sig.Note(220, 0.2).During(0, at), sig.Note(247, 0.2).During(at, 1)),
		"the same note again":    sig.Mix(sig.Note(110, 0.1), sig.Note(110, 0.2).During(at, 1)),
	} {
		if got := onsets(s); len(got) != 1 || got[0] < at || got[0] > at+0.04 {
			t.Errorf("%s: onsets at %v, want one just after %g", name, got, at)
		}
	}
}

func TestWhatGoesOnIsNoAttack(t *testing.T) {
	note := sig.Note(220, 0.2)
	for name, s := range map[string]sig.Signal{
		"steady":   note,
		"decaying": func(t float64) float64 { return note(t) * math.Exp(-6*t) },
		"beating":  sig.Mix(sig.Sine(330, 0.2), sig.Sine(345, 0.15)),
		"vibrato":  func(t float64) float64 { return note(t + 0.0003*math.Sin(2*math.Pi*6*t)) },
		"rumble": sig.Mix(note, sig.Signal(func(t float64) float64 {
			return math.Pow(math.Sin(2*math.Pi*2*t), 6) * math.Sin(2*math.Pi*15*t)
		})),
	} {
		if got := onsets(s); len(got) > 0 {
			t.Errorf("%s: onsets at %v", name, got)
		}
	}
}
