package vibrato

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

const step, centre = 0.005, 9000 // seconds and cents

// measure gives a meter a pitch that moves about the centre.
func measure(seconds float64, cents func(t float64) float64) *Meter {
	var m Meter
	for t := 0.0; t < seconds; t += step {
		m.Add(centre+cents(t), step)
	}
	return &m
}

func swing(rate, width float64) func(float64) float64 {
	return func(t float64) float64 { return width * math.Sin(2*math.Pi*rate*t) }
}

func TestAVibratoGivesItsRateWidthAndCentre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate, width := rapid.Float64Range(3.5, 9).Draw(t, "rate"), rapid.Float64Range(10, 200).Draw(t, "width")
		m := measure(2, swing(rate, width))
		if math.Abs(m.Rate/rate-1) > 0.03 || math.Abs(m.Width/width-1) > 0.02 || math.Abs(m.Centre-centre) > 0.03*width {
			t.Fatalf("got %+v about %g", m.Swing, m.Centre)
		}
	})
}

func TestOtherMovementsAreNoVibrato(t *testing.T) {
	usual := swing(6, 40)
	until := func(end, after float64) func(float64) float64 {
		return func(t float64) float64 {
			if t < end {
				return usual(t)
			}
			return after
		}
	}
	for name, cents := range map[string]func(float64) float64{
		"too slow":            swing(2.5, 40),
		"too fast":            swing(12, 40),
		"too narrow":          swing(6, 5),
		"too wide":            swing(6, 300),
		"a slow rise, a drop": func(t float64) float64 { return 80 * math.Mod(6*t, 1) },
		"one that stopped":    until(1.7, 0),
		"one that was left":   until(1.98, 200),
	} {
		if m := measure(2, cents); m.Swing != (Swing{}) {
			t.Errorf("%s gives %+v", name, m.Swing)
		}
	}
}
