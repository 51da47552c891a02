package bench

import (
	"math"
	"testing"
)

func delayOf(t *testing.T, text string) Delay {
	t.Helper()
	d, err := ParseDelay(text)
	must(t, err)
	return d
}

func TestADelayNeedsItsUnit(t *testing.T) {
	for text, want := range map[string]float64{
		"5ms": 40, " 0.5 S ": 4000, "250us": 2, "250µs": 2, "256frames": 256, "1 frame": 1, "12.5 samples": 12.5, "0ms": 0,
	} {
		near(t, text, delayOf(t, text).inFrames(wireRate), want, 1e-9)
	}
	for _, text := range []string{"", "10", "ms", "-1ms", "nanms", "infs", "5,3ms", "5m"} {
		_, err := ParseDelay(text)
		wantError(t, err, "such as 5.3ms")
	}
}

func TestOnlyKnownDigitsAreShown(t *testing.T) {
	for standardError, want := range map[Figure]string{
		0: "1234.568 frames, 25.7202 ms", 0.004: "1234.57 frames, 25.7202 ms", 0.06: "1234.6 frames, 25.72 ms",
		30: "1235 frames, 26 ms",
	} {
		if got := (precision{standardError, 48000}).both(1234.5678); got != want {
			t.Errorf("with an error of %v: got %s, want %s", standardError, got, want)
		}
	}
}

func TestTheLimitIsOnWhatIsLeftAfterSubtracting(t *testing.T) {
	for limit, want := range map[string]string{"20ms": "PASS", "160frames": "PASS", "159.99frames": "FAIL"} {
		r, _, err := (&wire{delay: 400.0002, gain: 1}).measure(t.Context(), func(s *LoopbackSettings) {
			s.Subtract, s.Limit = delayOf(t, "30ms"), delayOf(t, limit)
		})
		must(t, err)
		wantText(t, r, "Round trip  400.000 frames", "Subtracted  240.000 frames", "Latency     160.000 frames", want)
		if (r.Verdict() == nil) != (want == "PASS") {
			t.Errorf("a limit of %s gives %v", limit, r.Verdict())
		}
	}
}

func TestSubtractingTooMuchIsRefused(t *testing.T) {
	_, _, err := (&wire{delay: 400, gain: 1}).measure(t.Context(),
		func(s *LoopbackSettings) { s.Subtract = delayOf(t, "51ms") })
	wantError(t, err, "more than the whole round trip of 400.000 frames")
}

func TestAReferenceCancelsTheInterfaceEvenAsItDrifts(t *testing.T) {
	w := &wire{delay: 523.25, gain: -0.5, drift: 1e-4, reference: &wire{delay: 400, gain: 1, drift: 1e-4}}
	r, _, err := w.measure(t.Context())
	must(t, err)
	near(t, "latency", r.Latency, 123.25, 0.01)
	near(t, "its error", r.LatencyError, 0, 0.01)
	wantText(t, r, "Reference   402", "Latency     123.2")
}

func TestABadReferenceIsRefused(t *testing.T) {
	for want, reference := range map[string]*wire{
		`to the reference: input 1 of "wire" was silent`: {delay: 100},
		"which is crosstalk":                             {delay: 400, gain: 0.001},
		"comes 12.500 ms later than input 2: swap":       {delay: 500, gain: 1},
	} {
		_, _, err := (&wire{delay: 400, gain: 1, reference: reference}).measure(t.Context())
		wantError(t, err, want)
	}
}

func TestTheStandardErrorIsNearTheTrueError(t *testing.T) {
	const runs = 12
	var squares, claimed float64
	for seed := range uint64(runs) {
		w := &wire{delay: 300.3, gain: 0.3, noise: 0.02, echoes: []echo{{200, 1}}, seed: seed}
		r, _, err := w.measure(t.Context())
		must(t, err)
		squares += math.Pow(float64(r.RoundTrip)-w.delay, 2)
		claimed += math.Pow(float64(r.RoundTripError), 2)
	}
	near(t, "error over that claimed", Figure(math.Sqrt(squares/claimed)), 1.2, 0.7)
}

func TestTwoChannelsMayDifferByAFractionOfAFrame(t *testing.T) {
	r, _, err := (&wire{delay: 400, gain: 1, reference: &wire{delay: 400.25, gain: 1}}).measure(t.Context())
	must(t, err)
	near(t, "latency", r.Latency, -0.25, 0.002)
}
