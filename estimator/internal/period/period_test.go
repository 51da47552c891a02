package period

import (
	"math"
	"testing"

	sig "github.com/nift/nift/estimator/internal/signaltest"
)

// listen feeds s to a finder of 25 Hz and up.
func listen(s sig.Signal, seconds float64, each func(f *Finder, t, power float64)) {
	history := sig.History()
	f := NewFinder(history, Range{sig.Rate, 2, sig.Rate / 25})
	s.Feed(history, seconds, func(t, power float64) { each(f, t, power) })
}

// named returns the first frequency that a search names, and when.
func named(s sig.Signal, seconds, last float64) (hz, at float64) {
	at = math.Inf(1)
	listen(s, seconds, func(f *Finder, t, power float64) {
		if m, _ := f.Search(power, last, 0); m.Found() && hz == 0 {
			hz, at = sig.Rate/m.Period, t
		}
	})
	return hz, at
}

func TestACleanNoteIsNamedWithinAboutTwoPeriods(t *testing.T) {
	for _, hz := range sig.Across(55, 3000, 15) {
		for name, s := range map[string]sig.Signal{"saw": sig.Note(hz, 0.2), "no fundamental": sig.String(hz, 0, 0, 0.2, 0.15, 0.1, 0.1)} {
			if got, at := named(s, 0.1, 0); sig.Cents(got, hz) > 30 || at > 2/hz+0.01 {
				t.Errorf("%s at %.1f Hz: %.1f Hz after %.3f s", name, hz, got, at)
			}
		}
	}
}

func TestNoiseTakesMoreEvidenceButLessNearTheLastNote(t *testing.T) {
	const hz = 150
	noisy := func() sig.Signal { return sig.Mix(sig.Note(hz, 0.2), sig.Noise(0.3)) }
	_, clean := named(sig.Note(hz, 0.2), 0.3, 0)
	got, alone := named(noisy(), 0.3, 0)
	_, expected := named(noisy(), 0.3, sig.Rate/170)
	if sig.Cents(got, hz) > 50 || !(clean < alone && expected < alone) {
		t.Errorf("%.1f Hz; clean after %g s, noisy after %g, and expected after %g", got, clean, alone, expected)
	}
	if got, _ := named(sig.Noise(0.1), 2, 0); got != 0 {
		t.Errorf("noise alone was named %g Hz", got)
	}
}

func TestFollowGivesTheShareThatDoesNotRepeat(t *testing.T) {
	const hz, frames = 1100, 100 // at level 0, which has all of the noise
	for _, noise := range []float64{0.01, 0.03} {
		mean, want := 0.0, noise*noise/(noise*noise+0.03)
		listen(sig.Mix(sig.Note(hz, 0.2), sig.Noise(noise)), 0.1+frames*sig.Hop/float64(sig.Rate), func(f *Finder, at, power float64) {
			if m := f.Follow(sig.Rate/1120.0, power); at > 0.102 {
				if mean += m.Depth / frames; sig.Cents(sig.Rate/m.Period, hz) > 20 {
					t.Fatalf("got %+v", m)
				}
			}
		})
		if math.Abs(mean/want-1) > 0.2 {
			t.Errorf("depth %g, want %g", mean, want)
		}
	}
}

func TestALowNoteEndsAtOnceAndIsNotNamedAgain(t *testing.T) {
	const end = 0.3
	for _, hz := range sig.Across(30, 120, 7) {
		ended := 0.0
		listen(sig.Sine(hz, 0.3).During(0, end), 0.4, func(f *Finder, at, power float64) {
			if m, _ := f.Search(power, sig.Rate/hz, 0); m.Found() && ended > 0 {
				t.Errorf("%.1f Hz: %+v at %g s", hz, m, at)
			}
			if ended == 0 && at > 0.1 && f.Ended(sig.Rate/hz, power) {
				ended = at
			}
		})
		if ended < end || ended > end+0.02 {
			t.Errorf("%.1f Hz ended at %g s", hz, ended)
		}
	}
}
