package bench

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestTheFirstArrivalIsReportedBeforeALouderOne(t *testing.T) {
	for _, after := range []int{12, 40, 800, 7000} {
		w := &wire{delay: 300.4, gain: 0.2, echoes: []echo{{after, -0.8}}}
		r, _, err := w.measure(t.Context(), lasting(6))
		must(t, err)
		near(t, "round trip", r.RoundTrip, w.delay, 0.2)
		near(t, "gain", r.GainDB, -14, 1)
		if len(r.Later) != 1 || r.Inverted || r.Earlier != nil {
			t.Fatalf("%d frames after: later %v, inverted %v, earlier %v", after, r.Later, r.Inverted, r.Earlier)
		}
		near(t, "echo", r.Later[0].AfterMS, (float64(after)-0.4)/8, 0.03)
		near(t, "echo's level", r.Later[0].LevelDB, 12, 1)
		wantText(t, r, "later arrivals", "Gain        -14 dB")
	}
}

func TestTheDirectSoundIsFoundInARoom(t *testing.T) {
	for seed := range uint64(4) {
		w := &wire{delay: 400, gain: 0.05, noise: 0.002, echoes: room(seed, 0.15, 8), seed: seed}
		r, _, err := w.measure(t.Context())
		must(t, err)
		near(t, "round trip", r.RoundTrip, w.delay, 0.5)
		isReflection := func(a Arrival) bool { return math.Abs(float64(a.AfterFrames)-100) < 1 }
		inOrder := slices.IsSortedFunc(r.Later, func(a, b Arrival) int { return int(a.AfterFrames - b.AfterFrames) })
		if len(r.Later) != mostLater || !slices.ContainsFunc(r.Later, isReflection) || !inOrder {
			t.Errorf("later arrivals: %v", r.Later)
		}
		if text := textOf(t, r, Unicode); strings.Contains(text, ".000 frames") {
			t.Errorf("a room is shown as finely as a wire: %s", text)
		}
	}
}

func TestAFaintEarlierSoundIsMentionedAndNotCounted(t *testing.T) {
	r, _, err := (&wire{delay: 300, gain: 0.1, echoes: []echo{{80, 1}}}).measure(t.Context(), lasting(6))
	must(t, err)
	near(t, "round trip", r.RoundTrip, 380, 0.01)
	wantText(t, r, "dB weaker came 10.0 ms earlier")
	near(t, "its level", r.Earlier.LevelDB, -20, 2.5)
}

func TestNoiseOnARiseIsNotAPeak(t *testing.T) {
	envelope := []float64{0, 3, 2.9, 5, 4, 10, 0}
	for noise, want := range map[float64]int{0.01: 1, 0.1: 3} {
		if got := newArrivals(envelope, noise).first(); got != want {
			t.Errorf("in noise of %g the first peak is at %d, want %d", noise, got, want)
		}
	}
}

func TestAQuarterTurnHasNoPolarity(t *testing.T) {
	// The difference of two neighbouring frames turns every frequency by a quarter of a cycle.
	r, _, err := (&wire{delay: 300, gain: 1, echoes: []echo{{1, -1}}}).measure(t.Context())
	must(t, err)
	wantText(t, r, "Polarity    unclear")
}

func TestRingingAndVeryFaintSoundsAreNotListed(t *testing.T) {
	ringing := &wire{delay: 300, gain: 1, echoes: []echo{{7, 0.5}}}
	leaking := &wire{delay: 300, gain: 0.018, echoes: []echo{{80, 1}}}
	for w, seconds := range map[*wire]float64{ringing: 1.5, leaking: 120} {
		r, _, err := w.measure(t.Context(), lasting(seconds))
		must(t, err)
		if len(r.Later) > 0 || r.Earlier != nil {
			t.Errorf("later %v, earlier %v", r.Later, r.Earlier)
		}
	}
}
