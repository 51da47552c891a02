package counter

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func wantStep(t *testing.T, hz, ppm, at, snr float64) {
	t.Helper()
	to := hz * (1 + ppm*1e-6)
	s := signal{rate: eventRate, seconds: at + 0.6, cycles: stepped(hz, to, at), snr: snr}
	if hz < 400 {
		s.seconds = at + 1.2
	}
	e := s.run(Config{}).only(t, Step, int64(at*eventRate), eventRate/50)
	near(t, "its size", e.ToHz-e.FromHz, to-hz, 0.2*math.Abs(to-hz))
}

func TestStepsOfEverySizeAtAnyTime(t *testing.T) {
	eachSeed(t, "steps", func(t *testing.T, r *rand.Rand) {
		for ppm := 1.3; ppm < 5000; ppm *= 1.5 {
			hz, snr := []float64{1000, 440, 5003}[r.IntN(3)], []float64{0, 95, 70}[r.IntN(3)]
			wantStep(t, hz, ppm*float64(1-2*r.IntN(2)), 0.5+r.Float64()/10, snr)
		}
	})
}

// A step of some tens of ppm ends a segment so late that the points beside the break look like a sweep.
func TestAStepThatEndsASegmentLate(t *testing.T) {
	for ppm := 35.0; ppm <= 60; ppm += 5 {
		for at := 0.5; at < 0.505; at += 0.001 {
			wantStep(t, 1000, ppm, at, 0)
		}
	}
}

// The rounding of a tone that repeats in whole samples is no white noise.
func TestASmallStepOnALowToneWithoutDither(t *testing.T) {
	wantStep(t, 100, 1.9, 1.8012, 0)
	wantStep(t, 100, 2.6, 1.965, 0)
}

// A walk makes the points of a tone of 1 kHz, 5 ms apart, and returns the events that a trail finds in them.
// Time is in points, and phase in cycles. The phases have a standard deviation of walkSigma.
func walk(points int, cycles func(n float64) float64) []Event {
	const apart = 240
	log, random := newEventLog(Config{Rate: eventRate}), rand.New(rand.NewPCG(3, 4))
	trail := trail{points: make([]point, 0, keptPoints)}
	for n := range points {
		at := float64(n)
		trail.add(point{phaseModel: phaseModel{
			t: at * apart, phase: phase{}.plus(5*at + cycles(at) + walkSigma*random.NormFloat64()),
		}})
		trail.watch(walkSigma*walkSigma, &log)
	}
	return log.list
}

const walkSigma = 1e-4

func kink(at, slope float64) func(float64) float64 {
	return func(n float64) float64 { return slope * max(0, n-at) }
}

func TestWhatATrailFinds(t *testing.T) {
	for at := 150.3; at < 166; at += 2 {
		for name, c := range map[string]struct {
			cycles func(float64) float64
			want   []Kind
			slack  float64 // samples
		}{
			"a slight step":  {kink(at, 3e-5), []Kind{Step}, 1200},
			"a clear step":   {kink(at, 1e-3), []Kind{Step}, 15},
			"a step at once": {kink(at, 1e-2), []Kind{Step}, 10},
			"a jump":         {func(n float64) float64 { return 0.004 * (1 - muted(at, 999)(n)) }, []Kind{PhaseJump}, 125},
			"two steps": {
				func(n float64) float64 { return kink(at, 0.01)(n) - kink(at+30, 0.01)(n) }, []Kind{Step, Step}, 10,
			},
			"a step after one too small to tell": {
				func(n float64) float64 { return kink(at-40, 4e-6)(n) + kink(at, 1e-4)(n) }, []Kind{Step}, 500,
			},
			"a drift":  {func(n float64) float64 { return 1e-5 * n * n }, nil, 0},
			"a wander": {func(n float64) float64 { return 0.05 * math.Sin(n/at*4) }, nil, 0},
		} {
			t.Run(fmt.Sprint(name, " at ", at), func(t *testing.T) {
				events := walk(400, c.cycles)
				if !slices.Equal(kindsOf(events), c.want) {
					t.Fatalf("the events are %+v", events)
				}
				if len(events) > 0 {
					near(t, "its sample", float64(events[0].Sample), at*240, c.slack)
				}
			})
		}
	}
}
