package counter

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

const eventRate = 48000

// eventSamples lie at different places in the windows, and on a gate's boundary.
var eventSamples = []int64{48000, 50011, 61234, 70101}

// eachTime runs a test for an event at each of eventSamples. Its time in
// seconds is just before that sample, so that rounding cannot move it.
func eachTime(t *testing.T, name string, test func(t *testing.T, sample int64, at float64)) {
	t.Helper()
	for _, sample := range eventSamples {
		t.Run(fmt.Sprint(name, " at ", sample), func(t *testing.T) { test(t, sample, (float64(sample)-1e-6)/eventRate) })
	}
}

func TestStep(t *testing.T) {
	for _, c := range []struct {
		from, to, snr float64
		harmonics     int
		slack         int64 // samples
	}{
		{1000, 1001, 0, 0, 0}, {1000, 2000, 0, 0, 0}, {880, 110, 0, 0, 0}, {1000, 1000.05, 0, 0, 4},
		{440, 660, 0, 21, 0}, {1000, 1100, 20, 0, 3}, {1000, 1001, 20, 0, 60},
	} {
		eachTime(t, fmt.Sprint(c), func(t *testing.T, sample int64, at float64) {
			s := signal{rate: eventRate, seconds: 2.5, cycles: stepped(c.from, c.to, at), snr: c.snr, harmonics: c.harmonics}
			r := s.run(Config{Gate: 0.5})
			e := r.only(t, Step, sample, c.slack)
			near(t, "from", e.FromHz, c.from, 1e-3+4*e.SigmaHz)
			near(t, "to", e.ToHz, c.to, 1e-3+4*e.SigmaHz)
			for _, g := range r.gates {
				mixed := math.Abs(c.to/c.from-1) > otherTone && g.End > at+1e-4 && g.End-0.5 < at-1e-4
				if mixed != (g.State == NoTone) {
					t.Errorf("the gate that ends at %g is %v", g.End, g.State)
				} else if !mixed {
					near(t, "a gate", g.Hz, s.truth(g, 0.5), 1e-4+5*g.SigmaHz)
				}
			}
		})
	}
}

func TestPhaseJump(t *testing.T) {
	for _, c := range []struct {
		degrees, snr float64
		harmonics    int
		slack        int64
	}{{90, 0, 0, 1}, {-7.5, 0, 0, 1}, {179, 0, 0, 1}, {1, 0, 0, 1}, {45, 0, 21, 1}, {-60, 20, 0, 4}} {
		eachTime(t, fmt.Sprint(c), func(t *testing.T, sample int64, at float64) {
			cycles := func(t float64) float64 { return 1000*t + c.degrees/360*(1-muted(at, 9)(t)) }
			r := signal{rate: eventRate, seconds: 2, cycles: cycles, snr: c.snr, harmonics: c.harmonics}.run(Config{Gate: 2})
			near(t, "the jump", r.only(t, PhaseJump, sample, c.slack).Degrees, c.degrees, 0.05+c.snr/10)
			near(t, "the gate", r.gates[0].Hz, 1000+c.degrees/360/2, 1e-4+5*r.gates[0].SigmaHz)
		})
	}
}

func TestDropout(t *testing.T) {
	for _, c := range []struct {
		seconds, snr float64
		harmonics    int
		slack        int64
	}{{0.0005, 0, 0, 1}, {0.02, 0, 0, 1}, {0.2, 0, 0, 1}, {1.1, 0, 0, 1}, {0.1, 0, 21, 1}, {0.1, 20, 0, 4}} {
		eachTime(t, fmt.Sprint(c), func(t *testing.T, sample int64, at float64) {
			r := signal{rate: eventRate, seconds: 3, cycles: steady(997), gain: muted(at, at+c.seconds), snr: c.snr,
				harmonics: c.harmonics}.
				run(Config{Gate: 0.25})
			near(t, "its length", r.only(t, Dropout, sample, c.slack).Duration, c.seconds, 2.1*float64(c.slack)/eventRate)
			for _, g := range r.gates {
				if hit := g.End > at+1e-4 && g.End-0.25 < at+c.seconds; hit != (g.State == NoTone) {
					t.Errorf("the gate that ends at %g is %v", g.End, g.State)
				} else if !hit {
					near(t, "a gate", g.Hz, 997, 1e-4+5*g.SigmaHz)
				}
			}
		})
	}
}

func TestClipping(t *testing.T) {
	s := signal{rate: eventRate, seconds: 3, cycles: steady(1000)}
	s.gain = func(t float64) float64 { return 1 + 4*(1-muted(1, 1.5)(t)) }
	first := int64(0)
	for samples := s.samples(); samples[first] < 0.9999; {
		first++
	}
	r := s.run(Config{})
	r.events = slices.DeleteFunc(r.events, func(e Event) bool { return e.Kind == Level })
	near(t, "its length", r.only(t, Clipping, first, 0).Duration, 0.5, 0.001)

	s.gain = func(float64) float64 { return 1 / testAmplitude }
	if r := s.run(Config{}); len(r.events) > 0 {
		t.Errorf("a full-scale sine gave %+v", r.events)
	}
}

func TestLimitIsCrossedOnce(t *testing.T) {
	r := signal{rate: 8000, seconds: 6, cycles: func(t float64) float64 { return 1000*t + 0.01*t*t }}.
		run(Config{Expect: 1000, Tolerance: Tolerance{60, PPM}})
	near(t, "the gate", r.only(t, Limit, 3*8000, 0).ToHz, 1000.07, 1e-4)
	if tally := r.Report().Tally; tally != (Tally{Inside: 3, Outside: 3}) {
		t.Errorf("the tally is %+v", tally)
	}
}

func TestOurLossIsNotTheGenerators(t *testing.T) {
	for _, c := range []struct {
		at, lost int
		states   string
	}{
		{60000, 1, "tgtt"}, {60000, 777, "tgtt"}, {48000, 100, "tgtt"}, {95990, 5, "tgtt"}, {60000, 60000, "tggt"},
		{48300, 13, "tgtt"}, {191000, 500, "tttg"}, {20000, 33, "gttt"}, {500, 33, "ttt"},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			r := signal{rate: eventRate, seconds: 4, cycles: steady(997), lostAt: c.at, lost: c.lost}.
				run(Config{Expect: 997, Tolerance: Tolerance{0.1, PPM}})
			near(t, "its length", r.only(t, Gap, int64(c.at), 0).Duration, float64(c.lost)/eventRate, 1e-12)
			if failure := r.Report().Tally.Failure(); r.states() != c.states || failure != "" {
				t.Errorf("the gates are %q, and the failure %q", r.states(), failure)
			}
			near(t, "the mean", r.Report().Stats.Mean(), 997, 1e-5)
		})
	}
}

func TestAClickNearAnEdgeCostsNoGate(t *testing.T) {
	for _, at := range []float64{0.01024, 0.50024, 0.97024} {
		gain := func(t float64) float64 { return 1 + 2*(1-muted(at, at+2e-5)(t)) }
		r := signal{rate: eventRate, seconds: 1, cycles: steady(1000), gain: gain}.run(Config{})
		if slices.ContainsFunc(r.events, func(e Event) bool { return e.Kind != Click }) || r.states() != "t" ||
			math.Abs(r.gates[0].Hz-1000) > 1e-4 {
			t.Errorf("a click at %g s gave %+v and %+v", at, r.events, r.gates)
		}
	}
}

func TestOnlyTheLatestEventsAreKept(t *testing.T) {
	c := New(Config{Rate: 8000, Gate: 1})
	for i := range 3 * KeptEvents {
		c.events.add(c.events.event(Step, float64(i)))
	}
	r := c.Report()
	if len(c.events.list) != KeptEvents || r.EventCounts[Step] != 3*KeptEvents ||
		r.Events()[RecentEvents-1].Sample != 3*KeptEvents-1 {
		t.Errorf("%d kept of %d", len(c.events.list), r.EventCounts[Step])
	}
}
