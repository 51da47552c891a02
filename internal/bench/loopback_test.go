package bench

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func lasting(seconds float64) func(*LoopbackSettings) {
	return func(s *LoopbackSettings) { s.Seconds = seconds }
}

func waiting(seconds float64) func(*LoopbackSettings) {
	return func(s *LoopbackSettings) { s.Wait = seconds }
}

func wantText(t *testing.T, r Report, parts ...string) {
	t.Helper()
	text := textOf(t, r, Unicode)
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in\n%s", part, text)
		}
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got %v, want %q", err, part)
	}
}

func TestLoopbackFindsAKnownDelay(t *testing.T) {
	for name, c := range map[string]struct {
		wire
		within float64 // frames
	}{
		"whole":            {wire{delay: 256, gain: 1}, 0.001},
		"half":             {wire{delay: 100.5, gain: 1}, 0.001},
		"inverted":         {wire{delay: 333.37, gain: -0.25}, 0.001},
		"a second":         {wire{delay: 8000.81, gain: 1}, 0.001},
		"three seconds":    {wire{delay: 24000.2, gain: 1}, 0.001},
		"20 dB over noise": {wire{delay: 77.13, gain: 1, noise: 0.0025}, 0.01},
		"as loud as noise": {wire{delay: 512.62, gain: -1, noise: 0.025}, 0.05},
		"under hum and DC": {wire{delay: 64.25, gain: 0.1, hum: 0.3}, 0.002},
		"with frames lost": {wire{delay: 90.7, gain: 1, loseAt: 3 * wireRate}, 0.001},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			lost := c.loseAt > 0
			r, _, err := c.measure(t.Context())
			must(t, err)
			near(t, "round trip", r.RoundTrip, c.delay, c.within)
			near(t, "jitter", r.Jitter, 0, c.within)
			near(t, "gain", r.GainDB, 20*math.Log10(math.Abs(c.gain)), 0.5)
			if r.Inverted != (c.gain < 0) || !r.PolarityClear || r.Clipped ||
				(r.Dropouts > 0) != lost || len(r.Later) > 0 || r.Earlier != nil {
				t.Errorf("%+v", r)
			}
		})
	}
}

func TestLoopbackFindsAnyFraction(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 10 {
		w := &wire{delay: wireReach + 500*random.Float64(), gain: 1}
		r, _, err := w.measure(t.Context(), lasting(3))
		must(t, err)
		near(t, "delay", r.RoundTrip, w.delay, 0.001)
		near(t, "gain", r.GainDB, 0, 0.02)
	}
}

func TestALongDelayIsMeasuredOrRefused(t *testing.T) {
	const longest = longestSeconds * wireRate
	r, _, err := (&wire{delay: longest, gain: 1}).measure(t.Context(), waiting(12))
	must(t, err)
	near(t, "round trip", r.RoundTrip, longest, 0.001)
	_, _, err = (&wire{delay: longest + 100, gain: 1}).measure(t.Context(), waiting(12))
	wantError(t, err, "over 8 s cannot be measured")
	_, _, err = (&wire{delay: 5 * wireRate, gain: 1}).measure(t.Context())
	wantError(t, err, "needs a longer --wait")
}

func TestDriftDoesNotBlurTheResponse(t *testing.T) {
	w := &wire{delay: 300, gain: 0.4, drift: 3e-4}
	r, _, err := w.measure(t.Context(), lasting(10))
	must(t, err)
	const middle = 2 + 10/2 // seconds; the searches come first
	near(t, "round trip", r.RoundTrip, w.delay+w.drift*middle*wireRate, 0.5)
	near(t, "gain", r.GainDB, -8, 0.2)
	wantText(t, r, "The round trip moved")
}

func TestAJumpInTheDelayMakesNoFalseArrival(t *testing.T) {
	// The jumps fall in the search that makes the pattern, and in the windows after it.
	for step := range 40 {
		at := 1.48 + float64(step)*0.002
		if step >= 20 {
			at = 2 + float64(step-20)*0.05
		}
		r, _, err := (&wire{delay: 300, gain: 1, jump: jumpAt(at, 256)}).measure(t.Context(), lasting(0.1))
		must(t, err)
		for _, trip := range r.Trips {
			near(t, "distance from between the delays", Figure(math.Abs(float64(trip)-428)), 128, 0.2)
		}
		near(t, "last round trip", r.Trips[len(r.Trips)-1], 556, 0.2)
		if len(r.Later) > 0 || r.Earlier != nil {
			t.Errorf("a jump at %g s gives %v and %v", at, r.Later, r.Earlier)
		}
	}
}

func TestALoopThatIsLostIsSearchedForAgain(t *testing.T) {
	r, _, err := (&wire{delay: 300, gain: 1, jump: jumpAt(2.5, 2*wireRate)}).measure(t.Context())
	must(t, err)
	near(t, "round trip", r.RoundTrip, 300+2*wireRate, 0.001)

	loose := func(at int) bool { return at%(6*wireRate) < 3*wireRate }
	_, _, err = (&wire{delay: 300, gain: 1, plugged: loose}).measure(t.Context(), lasting(10))
	wantError(t, err, "kept coming and going")
}

func TestAFaintSignalIsMeasuredForLonger(t *testing.T) {
	w := &wire{delay: 300.5, gain: 0.1, noise: 0.014}
	r, _, err := w.measure(t.Context())
	must(t, err)
	near(t, "round trip", r.RoundTrip, w.delay, 0.2)
	if seconds := w.at / wireRate; seconds < 8 || len(r.Trips) > 2*seconds {
		t.Errorf("%d measurements in %d s", len(r.Trips), seconds)
	}
}

func TestAnIndistinctResponseIsRefused(t *testing.T) {
	_, _, err := (&wire{delay: 300, gain: 0.1, noise: 0.018}).measure(t.Context())
	wantError(t, err, "still hid its first arrival")

	restless := func(at int) float64 { return float64(at / fewestWindowFrames % 5 * 50) } // it jumps once a window
	_, _, err = (&wire{delay: 300, gain: 1, jump: restless}).measure(t.Context())
	wantError(t, err, "kept jumping")
}

func TestMeasurementsWithADropoutAreLeftOutUnlessTheyAreMost(t *testing.T) {
	one := &take{impulses: []*Impulse{{delay: 100}}, looks: []look{{[]float64{1}, true}, {[]float64{2}, false}}}
	most := &take{impulses: one.impulses, looks: append([]look{{[]float64{0}, true}}, one.looks...)}
	if !slices.Equal(one.trips(0), []Figure{102}) || !slices.Equal(most.trips(0), []Figure{100, 101, 102}) {
		t.Errorf("got %v and %v", one.trips(0), most.trips(0))
	}
}

func TestLoopbackTimesSteps(t *testing.T) {
	w := &wire{delay: 400, gain: -0.5}
	r, _, err := w.measure(t.Context(), func(s *LoopbackSettings) { s.Steps = 6 })
	must(t, err)
	const trip, mostLock = 50, 5 // ms
	s := r.StepSignalMS
	if s.Count != 6 || r.StepMS.Count != 6 || r.StepsMissed != 0 || !(s.Min > trip && s.Max < trip+mostLock) {
		t.Errorf("got %+v, want 6 steps just over %d ms", s, trip)
	}
	if text := textOf(t, r, Unicode); !strings.Contains(text, "400.000 frames") || !strings.Contains(text, "inverted") {
		t.Error(text)
	}
	var peak float32
	for _, v := range w.played {
		peak = max(peak, v, -v)
	}
	near(t, "peak played", Figure(peak), 0.1, 1e-4)
}

func TestLoopbackWaitsForTheLoop(t *testing.T) {
	r, waits, err := (&wire{delay: 200.3, gain: 1, plugged: between(2.7, 99)}).measure(t.Context())
	must(t, err)
	near(t, "round trip", r.RoundTrip, 200.3, 0.001)
	if !slices.Equal(waits, []int{2}) {
		t.Errorf("it waited for the inputs %v", waits)
	}
}

func TestLoopbackSaysWhatIsWrong(t *testing.T) {
	for want, w := range map[string]*wire{
		"was silent":                      {delay: 100},
		"only other sound":                {delay: 100, noise: 0.1, hum: 0.2},
		"only -80 dB, which is crosstalk": {delay: 100, gain: 1e-4},
		"and then stopped":                {delay: 100, gain: 1, plugged: between(0, 2.5)},
	} {
		if _, _, err := w.measure(t.Context()); !errors.Is(err, errNoLoop) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	r, _, err := (&wire{delay: 100, gain: 30}).measure(t.Context())
	must(t, err)
	if !r.Clipped {
		t.Error("clipping was not noticed")
	}
	r, _, err = (&wire{delay: 100, gain: 0.001}).measure(t.Context())
	must(t, err)
	wantText(t, r, "It may be crosstalk")
}

func TestPlayerDoesNotAllocate(t *testing.T) {
	p, out := &player{level: 0.1}, make([]float32, wireBuffer)
	p.start(newProbe(wireRate, 0.1), wireRate)
	if n := testing.AllocsPerRun(10, func() {
		p.step(0)
		p.fill(out, true)
		p.step(0.1)
		p.fill(out, false)
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
}
