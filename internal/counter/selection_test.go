package counter

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCountsTheToneExpected(t *testing.T) {
	type scene struct {
		low, high, ppm float64 // the tone's range, and the largest error
		others         func(hz float64, r *rand.Rand) sound
	}
	beside := func(ratio, db float64) func(float64, *rand.Rand) sound {
		return func(hz float64, r *rand.Rand) sound { return sine(hz*ratio*(1+r.Float64()/100), db, r) }
	}
	for name, s := range map[string]scene{
		"a spur":           {500, 5000, 1, beside(1.5, -20)},
		"a near spur":      {900, 1100, 10, beside(1.1, -20)},
		"a whine":          {300, 600, 1, beside(7.05, -6)},
		"a far louder one": {2000, 6000, 3, beside(0.31, 40)},
		"a louder one":     {300, 900, 3, beside(2.6, 20)},
		"hum":              {700, 3000, 1, func(_ float64, r *rand.Rand) sound { return sine(50, 10, r) }},
		"noise":            {900, 5000, 200, func(_ float64, r *rand.Rand) sound { return hiss(10, r) }},
		"nothing, slowly":  {5, 15, 5, func(_ float64, r *rand.Rand) sound { return hiss(-90, r) }},
	} {
		eachSeed(t, name, func(t *testing.T, r *rand.Rand) {
			hz := s.low + (s.high-s.low)*r.Float64()
			got := count(t, Config{Expect: hz * 1.002, MinHz: LowestFor(hz)},
				mix(4, sine(hz, 0, r), s.others(hz, r), hiss(-75, r)))
			got.wantCount(t, 3, func(Gate) float64 { return hz }, s.ppm)
			got.wantNoEvent(t)
		})
	}
}

func TestHumIsKeptOutWhateverItsPhase(t *testing.T) {
	const hz, phases = 999.6, 20
	for i := range phases {
		r := rand.New(rand.NewPCG(1, 1))
		hum := func(t float64) float64 { return 3 * math.Sin(2*math.Pi*50*t+math.Pi*float64(i)/phases) }
		got := count(t, Config{Expect: hz}, mix(1.5, sine(hz, 0, r), hum, hiss(-75, r)))
		got.wantCount(t, 1, func(Gate) float64 { return hz }, 0.02)
	}
}

func TestCountsThroughModulation(t *testing.T) {
	type scene struct {
		swingHz, depth, rateHz, ppm float64
	}
	for name, s := range map[string]scene{
		"fast AM": {0, 0.3, 400, 1}, "slow AM": {0, 0.5, 7, 5}, "fast FM": {50, 0, 20, 200}, "vibrato": {10, 0, 5, 50},
	} {
		eachSeed(t, name, func(t *testing.T, r *rand.Rand) {
			hz, start := 900+600*r.Float64(), r.Float64()
			wave := sine(s.rateHz*(0.9+r.Float64()/5), 0, r)
			cycles := func(t float64) float64 { return start + hz*t + s.swingHz/(2*math.Pi*s.rateHz)*wave(t) }
			tone := func(t float64) float64 { return (1 + s.depth*wave(t)) * math.Sin(2*math.Pi*cycles(t)) }
			got := count(t, Config{Expect: hz}, mix(4, tone, hiss(-75, r)))
			got.wantCount(t, 3, func(g Gate) float64 { return cycles(g.End) - cycles(g.End-1) }, s.ppm)
			got.wantNoEvent(t)
		})
	}
}

func TestCountsNarrowPulses(t *testing.T) {
	eachSeed(t, "2%", func(t *testing.T, r *rand.Rand) {
		hz := 100 + 350*r.Float64()
		pulses := func(t float64) (sum float64) {
			step, z := turn(wrap(hz*t)), complex(1, 0)
			for k := 1.0; k*hz < 20000; k++ {
				z *= step
				sum += math.Sin(0.02*math.Pi*k) / k * real(z)
			}
			return sum
		}
		got := count(t, Config{Expect: hz}, mix(3, pulses, hiss(-75, r)))
		got.wantCount(t, 2, func(Gate) float64 { return hz }, 2)
		got.wantNoEvent(t)
	})
}

func TestWhichToneIsCounted(t *testing.T) {
	for name, c := range map[string]struct {
		config Config
		want   float64
	}{
		"the strongest":       {Config{}, 700},
		"the one expected":    {Config{Expect: 1900}, 1901},
		"the one in bounds":   {Config{MinHz: 3000, MaxHz: 3500}, 3217},
		"expected, in bounds": {Config{Expect: 700, MinHz: 1000, MaxHz: 2000}, 1901},
	} {
		eachSeed(t, name, func(t *testing.T, r *rand.Rand) {
			got := count(t, c.config, mix(3, sine(700, 0, r), sine(1901, -10, r), sine(3217, -20, r), hiss(-75, r)))
			got.wantCount(t, 2, func(Gate) float64 { return c.want }, 2)
		})
	}
	eachSeed(t, "the only one, far from that expected", func(t *testing.T, r *rand.Rand) {
		count(t, Config{Expect: 1000}, mix(3, sine(440, 0, r), hiss(-60, r))).wantCount(t, 2,
			func(Gate) float64 { return 440 }, 1)
	})
}

func TestNoGateMixesTwoTones(t *testing.T) {
	eachSeed(t, "the tone comes over hum", func(t *testing.T, r *rand.Rand) {
		at := 1.1 + r.Float64()/4
		got := count(t, Config{Expect: 1000}, mix(5, sine(50, 0, r), sine(1000, -10, r).between(at, 9), hiss(-75, r)))
		if got.states() != "tnttt" || len(got.events) == 0 {
			t.Fatalf("the gates are %s, with %+v", got.states(), got.events)
		}
		near(t, "the first gate", got.gates[0].Hz, 50, 1e-3)
		near(t, "the third gate", got.gates[2].Hz, 1000, 1e-3)
	})
	eachSeed(t, "the tone leaves a whine", func(t *testing.T, r *rand.Rand) {
		at := 1.2 + r.Float64()/2
		got := count(t, Config{}, mix(5, sine(3100, -12, r), sine(440, 0, r).between(0, at), hiss(-75, r)))
		if got.states() != "tnttt" || len(got.events) == 0 {
			t.Fatalf("the gates are %s, with %+v", got.states(), got.events)
		}
		near(t, "the first gate", got.gates[0].Hz, 440, 1e-3)
		near(t, "the third gate", got.gates[2].Hz, 3100, 1e-3)
	})
}

func TestClicksAndLevelsCostNoGate(t *testing.T) {
	eachSeed(t, "clicks", func(t *testing.T, r *rand.Rand) {
		hz := 200 + 3000*r.Float64()
		samples := mix(4, sine(hz, 0, r), hiss(-75, r))
		var places []int
		for i := range 3 {
			at := int((float64(i) + 0.3 + r.Float64()) * sceneRate * 0.9 * (1 + float64(i)/10))
			samples[at] -= float32(math.Copysign(0.6, float64(samples[at])))
			places = append(places, at)
		}
		got := count(t, Config{Expect: hz}, samples)
		got.wantCount(t, 4, func(Gate) float64 { return hz }, 1)
		if !slices.EqualFunc(got.events, places,
			func(e Event, at int) bool { return e.Kind == Click && e.Sample == int64(at) }) {
			t.Errorf("clicks at %v give %+v", places, got.events)
		}
	})
	eachSeed(t, "a fall of level", func(t *testing.T, r *rand.Rand) {
		hz, at := 200+3000*r.Float64(), 1+r.Float64()
		tone := sine(hz, 0, r)
		got := count(t, Config{Expect: hz}, mix(3, tone, tone.between(0, at), tone.between(0, at), hiss(-75, r)))
		got.wantCount(t, 3, func(Gate) float64 { return hz }, 1)
		got.only(t, Level, int64(at*sceneRate), int64(sceneRate/hz))
	})
}
