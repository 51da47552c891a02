package period

import (
	"math"
	"testing"

	sig "github.com/nift/nift/internal/dev/signaltest"
)

// exactly returns the time at which s is first found to repeat exactly, and the frequency then.
// Both are 0 if it never does.
func exactly(s sig.Signal, seconds float64) (at, hz float64) {
	f := Finder{Range: Range{sig.Rate, 2, sig.Rate / 20}, History: sig.History()}
	s.Feed(f.History, seconds, func(t, power float64) {
		if r := f.Find(power); r.Period > 0 && at == 0 {
			at, hz = t, sig.Rate/r.Period
		}
	})
	return at, hz
}

func TestACleanWaveIsFoundInAboutTwoPeriods(t *testing.T) {
	for _, hz := range sig.Across(25, 2000, 12) {
		at, got := exactly(sig.Note(hz, 0.2), 0.2)
		if late := at - sig.Hop/float64(sig.Rate); sig.Cents(got, hz) > 5 || late > max(2.2/hz, 2*testSeconds) {
			t.Errorf("%.1f Hz: found %.1f Hz after %.2f periods", hz, got, at*hz)
		}
	}
}

func TestHardEdgesMayBeASampleOut(t *testing.T) {
	for _, want := range []float64{0.0314 * sig.Rate, 0.0797 * sig.Rate} {
		square := func(t float64) float64 { return math.Copysign(0.4, math.Sin(2*math.Pi*want*t+1)) }
		for _, seconds := range []float64{0.02, 0.021, 0.022, 0.023} {
			f := Finder{Range: Range{sig.Rate, 2, sig.Rate / 20}, History: sig.Signal(square).Heard(seconds)}
			if r := f.Find(0.16); sig.Cents(sig.Rate/r.Period, want) > 20 {
				t.Errorf("a square of %g Hz is found at %g Hz", want, sig.Rate/r.Period)
			}
		}
	}
}

func TestNothingElseRepeatsExactly(t *testing.T) {
	for name, s := range map[string]sig.Signal{
		"noise":                    sig.Noise(0.1),
		"a note in noise":          sig.Mix(sig.Note(220, 0.2), sig.Noise(0.03)),
		"two notes a fifth apart":  sig.Mix(sig.Note(200, 0.2), sig.Note(300, 0.1)),
		"a trace of a fundamental": sig.String(100, 0, 0.02, 0.2, 0.2),
		"weak odd partials":        sig.String(80, 0, 0.02, 0.3, 0.03, 0.08),
		"hum under a high whistle": sig.Mix(sig.Note(50, 0.2), func(t float64) float64 {
			return 0.1 * math.Sin(27000*t+3*math.Sin(190*t))
		}),
		"a knock that rings": func(t float64) float64 { return sig.Sine(3000, 0.5)(t) * math.Exp(-t/0.008) },
	} {
		if at, hz := exactly(s, 0.2); at > 0 {
			t.Errorf("%s: found %.1f Hz at %.3f s", name, hz, at)
		}
	}
}

func TestAPeriodMustRepeatItselfAndNotOnlyItsMultiples(t *testing.T) {
	// Three periods of 783 Hz are two of 522 Hz, and fill the time over which a high note is tested.
	f := Finder{Range: Range{sig.Rate, 2, sig.Rate / 20}, History: sig.String(522, 0, 0.2, 0.2, 0.2).Heard(0.1)}
	if r := f.prove(sig.Rate/783.0, 1e-3); r.Period > 0 {
		t.Errorf("found %g Hz", sig.Rate/r.Period)
	}
}

func TestADipsDepthIsTheShareThatDoesNotRepeat(t *testing.T) {
	const hz, amplitude = 1000, 0.2
	var c Curve
	for _, share := range []float64{0, 0.05, 0.2} {
		deviation := amplitude * math.Sqrt(share/(1-share)/2)
		history := sig.Mix(sig.Sine(hz, amplitude), sig.Noise(deviation)).Heard(0.05)
		d := c.Near(history, 1.03*sig.Rate/hz, 0.06)
		if math.Abs(d.Depth-share) > 0.4*share+1e-4 || sig.Cents(d.Period, sig.Rate/hz) > 1+300*share {
			t.Errorf("with %g of noise: %+v", share, d)
		}
		if d := c.Near(history, 0.7*sig.Rate/hz, 0.06); d != (Dip{Depth: 1}) {
			t.Errorf("out of reach: %+v", d)
		}
	}
}
