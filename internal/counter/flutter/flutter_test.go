package flutter

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const rate, carrier = 16000, 3150

// tone returns a test tone whose frequency swings by peak percent, hz times a second.
func tone(seconds, hz, peak float64) []float32 {
	x := make([]float32, int(seconds*rate))
	for n := range x {
		t := float64(n) / rate
		x[n] = float32(0.3 * math.Sin(2*math.Pi*carrier*t+carrier*peak/100/hz*math.Sin(2*math.Pi*hz*t)))
	}
	return x
}

func measure(x []float32) Figures {
	m := New(rate, carrier)
	for block := range slices.Chunk(x, 80) {
		m.Write(block, 1.002*carrier)
	}
	return m.Figures()
}

func decibels(got, want float64) float64 { return 20 * math.Log10(got/want) }

func TestEveryPointOfTheWeightingTable(t *testing.T) {
	for hz, db := range map[float64]float64{
		0.1: -48, 0.2: -30.6, 0.315: -19.7, 0.4: -15, 0.63: -8.4, 0.8: -6, 1: -4.2, 1.6: -1.8, 2: -0.9,
		4: 0, 6.3: -0.9, 10: -2.1, 20: -5.9, 40: -10.4, 63: -14.2, 100: -17.3, 200: -23,
	} {
		slack := 1.5 // the standard allows 2 dB or more
		if hz == 4 {
			slack = 0.05
		}
		if got := decibels(measure(tone(max(12, 6/hz), hz, 0.1)).Weighted, 0.0997); !(math.Abs(got-db) < slack) {
			t.Errorf("%g Hz is weighted by %.2f dB, want %g", hz, got, db)
		}
	}
}

func TestWowAndFlutterAreToldApartThroughRumbleAndClicks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, hz := range []float64{1.8, 30} {
		x := tone(12, hz, 0.1)
		clean := measure(x)
		for n := range x {
			x[n] += float32(0.5 * math.Sin(2*math.Pi*12*float64(n)/rate))
			if rng.IntN(rate/2) == 0 {
				x[n] += 0.9
			}
		}
		got := measure(x)
		own, other := got.Wow, got.Flutter
		if hz > flutterHz {
			own, other = other, own
		}
		if !(math.Abs(decibels(own, 0.0997)) < 0.2 && other < 0.005 &&
			math.Abs(decibels(got.Weighted, clean.Weighted)) < 0.1) {
			t.Errorf("%g Hz gives %+v, and %+v when clean", hz, got, clean)
		}
	}
}

func TestADropoutIsLeftOutAndAShortToneHasNoFigures(t *testing.T) {
	x := tone(14, 4, 0.1)
	clear(x[5*rate : 5*rate+rate/10])
	if got := measure(x); !(math.Abs(got.Weighted-0.0997) < 0.001) || math.Abs(got.Seconds-9.9) > 0.2 {
		t.Errorf("got %+v", got)
	}
	if got := measure(x[:5*rate]); !math.IsNaN(got.Weighted) {
		t.Errorf("3 s of settled tone give %+v", got)
	}
}

// play measures a tone whose frequency is given by the second.
func play(seconds float64, hz func(t float64) float64) Figures {
	m, block, cycles := New(rate, carrier), make([]float32, 80), 0.0
	for n := 0.0; n < seconds*rate; {
		for i := range block {
			cycles, n = cycles+hz(n/rate)/rate, n+1
			block[i] = float32(0.3 * math.Sin(2*math.Pi*cycles))
		}
		m.Write(block, hz(n/rate))
	}
	return m.Figures()
}

func TestOnlyTheSteadyTestToneCounts(t *testing.T) {
	choose := func(first bool, a, b float64) float64 {
		if first {
			return a
		}
		return b
	}
	for name, c := range map[string]struct {
		speed       func(t float64) float64
		wowHz, peak float64
		weighted    float64
	}{
		"an even spin-up":     {func(t float64) float64 { return min(1, 0.3+t/2) }, 4, 0.1, 0.0997},
		"a slow spin-up":      {func(t float64) float64 { return 1 - 0.9*math.Exp(-t) }, 4, 0.1, 0.0997},
		"coasting to a stop":  {func(t float64) float64 { return 1 - 0.01*max(0, t-12) }, 4, 0.1, 0.0997},
		"a level tone before": {func(t float64) float64 { return choose(t < 8, 0.3, 1) }, 4, 0.1, 0.0997},
		"a level tone after":  {func(t float64) float64 { return choose(t < 10, 1, 0.3) }, 4, 0.1, 0.0997},
		"the other test tone": {func(t float64) float64 { return choose(t < 8, 0.955, 1) }, 4, 0.1, 0.0997},
		"heavy wow":           {func(float64) float64 { return 1 }, 4, 3, 2.99},
		"heavy, slow wow":     {func(float64) float64 { return 1 }, 0.555, 3, 0.95},
	} {
		got := play(19, func(t float64) float64 {
			return carrier * c.speed(t) * (1 + c.peak/100*math.Sin(2*math.Pi*c.wowHz*t))
		})
		if !(math.Abs(got.MeanHz/carrier-1) < 1e-4 && math.Abs(got.Weighted/c.weighted-1) < 0.03) {
			t.Errorf("%s gives %+v", name, got)
		}
	}
}
