package pure

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	sig "github.com/nift/nift/internal/dev/signaltest"
)

func TestMain(m *testing.M) { sig.Main(m) }

func measure(s sig.Signal, seconds float64) (Result, Meter) {
	m := Meter{History: s.Heard(seconds), Longest: 3600, Ample: 480}
	return m.Measure(0, m.History.Power(960)), m
}

func TestEachPooledFormulaIsExactAtAnyPhase(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz, m := rapid.Float64Range(300, 2000).Draw(t, "hz"), rapid.IntRange(4, 10).Draw(t, "spacing")
		x := sig.Sine(hz, 0.5).Samples(0.002)
		for _, f := range []Formula{Peak, Zero, turner} {
			if got, want := pool(f, x, m).cos, math.Cos(2*math.Pi*hz/sig.Rate*float64(m)); math.Abs(got-want) > 1e-6 {
				t.Fatalf("formula %d: cos is %g, want %g", f, got, want)
			}
		}
	})
}

func TestASinusoidIsReadFromPartOfACycleEvenOnAnOffset(t *testing.T) {
	for _, hz := range sig.Across(30, 440, 12) {
		if r, _ := measure(sig.Sine(hz, 0.5), 0.25/hz); sig.Cents(sig.Hz(r.Alpha), hz) > 0.1 {
			t.Errorf("%.1f Hz: %+v", hz, r)
		}
		r, _ := measure(sig.Mix(sig.Sine(hz, 0.5), func(float64) float64 { return 0.2 }), 0.33/hz)
		if sig.Cents(sig.Hz(r.Alpha), hz) > 1 || r.Formula != Zero {
			t.Errorf("%.1f Hz on an offset: %+v", hz, r)
		}
	}
}

func TestOnlyASinusoidIsBelieved(t *testing.T) {
	for name, c := range map[string]struct {
		signal sig.Signal
		want   bool
	}{
		"a sine":          {sig.Sine(220, 0.3), true},
		"a sine just now": {sig.Sine(220, 0.3).During(0.098, 1), true},
		"overtones":       {sig.Note(220, 0.3), false},
		"two sines":       {sig.Mix(sig.Sine(220, 0.3), sig.Sine(310, 0.1)), false},
		"noise":           {sig.Noise(0.1), false},
	} {
		var gate Gate
		r, meter := measure(sig.Mix(c.signal, sig.Noise(1e-5)), 0.1)
		if got := gate.Passes(meter.History.Count(0), r, meter); got != c.want || got && sig.Cents(sig.Hz(r.Alpha), 220) > 5 {
			t.Errorf("%s: believed is %v for %+v", name, got, r)
		}
	}
}

func TestConfirmNeedsTheSameFrequency(t *testing.T) {
	r, meter := measure(sig.Mix(sig.Sine(440, 0.3), sig.Noise(1e-4)), 0.1)
	if !meter.Confirm(r.Alpha).Valid() || meter.Confirm(1.002*r.Alpha).Valid() {
		t.Errorf("got %+v, and 3 cents away %+v", meter.Confirm(r.Alpha), meter.Confirm(1.002*r.Alpha))
	}
}
