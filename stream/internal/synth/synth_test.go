package synth

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func TestPhaseIsExactAfterADay(t *testing.T) {
	const rate, frames = 192000, 192000 * 86400
	rapid.Check(t, func(t *rapid.T) {
		hz := rapid.Float64Range(0.01, 95999).Draw(t, "hz")
		g := NewOscillator(Sine(), rate, 0)
		g.Tune(hz)
		got := float64(g.advance*frames) / cycle // adding it that many times wraps alike
		exact := new(big.Float).SetPrec(200).SetFloat64(hz)
		exact.Mul(exact, big.NewFloat(frames/rate))
		whole, _ := exact.Int(nil)
		want, _ := exact.Sub(exact, new(big.Float).SetInt(whole)).Float64()
		if off := math.Abs(math.Remainder(got-want, 1)); off > 1e-9 {
			t.Fatalf("%g cycle off", off)
		}
	})
}

func TestSeriesEqualsItsPlainSum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := rapid.SampledFrom([]Series{Square(), Saw(), Triangle()}).Draw(t, "shape")
		b := shape[:rapid.IntRange(0, maxHarmonics).Draw(t, "harmonics")]
		theta := rapid.Float64Range(-math.Pi, math.Pi).Draw(t, "theta")
		var want float64
		for i, a := range b {
			want += a * math.Sin(float64(i+1)*theta)
		}
		if got := b.at(theta); math.Abs(got-want) > 1e-10 {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
