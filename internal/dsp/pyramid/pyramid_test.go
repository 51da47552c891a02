package pyramid

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEachLevelIsTheSignalDelayedAndThinned(t *testing.T) {
	const alpha, count = 0.01, 20011
	wave := func(n int64) float32 { return float32(math.Sin(alpha * float64(n))) }
	p, rng := New([]int{100, 100, 100, 100, 100}), rand.New(rand.NewPCG(1, 2))
	for n := int64(0); n < count; {
		block := make([]float32, min(1+rng.Int64N(3000), count-n))
		for i := range block {
			block[i], n = wave(n), n+1
		}
		p.Write(block)
	}
	for l := range p.Levels() {
		if p.Count(l) != count>>l {
			t.Fatalf("level %d has had %d samples", l, p.Count(l))
		}
		for back, got := range slices.Backward(p.Last(l, 100)) {
			if want := wave((p.Count(l)-99+int64(back))<<l - 1 - Delay(l)); math.Abs(float64(got-want)) > 1e-4 {
				t.Fatalf("level %d, sample %d: got %g, want %g", l, back, got, want)
			}
		}
	}
}

func TestResetLeavesZeros(t *testing.T) {
	for _, count := range []int{5, 700, 9000} {
		p := New([]int{2000, 0})
		p.Write(slices.Repeat([]float32{1}, count))
		p.Reset()
		for l, v := range p.levels {
			if slices.Max(p.Last(l, v.Keep())) != 0 || p.Count(l) != 0 {
				t.Errorf("after %d samples, level %d is not empty", count, l)
			}
		}
	}
}

func TestPowerIgnoresDCAndReachesPastALevel(t *testing.T) {
	p := New([]int{0, 0, 0, 0})
	for n := range 8000 {
		p.Write([]float32{float32(100 + math.Sin(2*math.Pi*float64(n)/500))})
	}
	for _, span := range []int{500, 6000} {
		if got := p.Power(span); math.Abs(got-0.5) > 0.005 {
			t.Errorf("power over %d samples is %g, want 0.5", span, got)
		}
	}
}
