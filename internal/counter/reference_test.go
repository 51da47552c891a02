package counter

import (
	"math"
	"math/rand/v2"
	"testing"
)

// onClock returns a tone as a card records it whose clock is 80 ppm off, and drifts 5 ppm a second.
func onClock(hz, degrees float64) sound {
	return func(t float64) float64 { return math.Sin(2 * math.Pi * wrap(hz*t*(1+80e-6+2.5e-6*t)+degrees/360)) }
}

func TestAReferenceCancelsTheClock(t *testing.T) {
	eachSeed(t, "ratio", func(t *testing.T, r *rand.Rand) {
		hz := 2000 + 3000*r.Float64()
		got := count(t, Config{ReferenceHz: 1000}, mix(3, onClock(hz, 0), hiss(-75, r)),
			mix(3, onClock(1000, 0), hiss(-75, r)))
		got.wantCount(t, 3, func(Gate) float64 { return hz }, 0.01)
		near(t, "the ratio", got.gates[1].Ratio, hz/1000, 1e-7)
		if !math.IsNaN(got.gates[1].Degrees) {
			t.Errorf("two frequencies have a phase of %g", got.gates[1].Degrees)
		}
	})
	eachSeed(t, "phase", func(t *testing.T, r *rand.Rand) {
		ahead := 340*r.Float64() - 170
		got := count(t, Config{ReferenceHz: 1000}, mix(3, onClock(1000, ahead), hiss(-75, r)),
			mix(3, onClock(1000, 0), hiss(-75, r)))
		got.wantCount(t, 3, func(Gate) float64 { return 1000 }, 0.01)
		for _, g := range got.gates {
			near(t, "the phase", g.Degrees, ahead, 0.01)
		}
	})
}

func TestLosingTheReferenceVoidsTheGate(t *testing.T) {
	trusted := onClock(1000, 0)
	for name, c := range map[string]struct {
		reference []float32
		states    string
	}{
		"for a moment": {mix(4, trusted.between(0, 1.4), trusted.between(1.5, 9)), "tntt"},
		"for good":     {mix(4, trusted.between(0, 2.5)), "ttnn"},
		"another tone": {mix(4, onClock(1200, 0)), "nnnn"},
	} {
		got := count(t, Config{ReferenceHz: 1000, Expect: 440, Tolerance: Tolerance{1, PPM}}, mix(4, onClock(440, 0)),
			c.reference)
		if got.states() != c.states || len(got.events) != 1 || got.events[0].Kind != Reference ||
			got.Report().Tally.Failure() == "" {
			t.Errorf("%s: the gates are %s, with %+v", name, got.states(), got.events)
		}
	}
}

func TestFlutterThroughRumbleAndClicks(t *testing.T) {
	eachSeed(t, "0.1% at 4 Hz", func(t *testing.T, r *rand.Rand) {
		const hz, peak, seconds = 3150 * 1.004, 0.001, 10
		tone := func(t float64) float64 {
			return math.Sin(2*math.Pi*wrap(hz*t) + hz*peak/4*math.Sin(2*math.Pi*4*t))
		}
		samples := mix(seconds, tone, sine(9, -10, r), sine(50, -20, r), hiss(-50, r))
		for range 20 {
			samples[r.IntN(len(samples))] = 0.9
		}
		got := count(t, Config{Flutter: true}, samples)
		f := got.Report().Flutter
		near(t, "the weighted figure", f.Weighted, 100*peak, 0.004)
		near(t, "the speed", f.Speed, 0.4, 0.001)
		got.wantCount(t, seconds-1, func(Gate) float64 { return hz }, 50)
	})
}
