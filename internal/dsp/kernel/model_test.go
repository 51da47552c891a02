package kernel

import (
	"math"
	"slices"
	"testing"

	"github.com/nift/nift/internal/dsp"
)

func TestDecibelsAreWithinThreeHundredths(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		const floor = 1e-9
		power, got := noise(n), noise(n)
		for i, v := range power {
			power[i] = float32(math.Pow(10, 5*float64(v)))
		}
		Decibels(got, power, floor)
		for i, p := range power {
			if want := dsp.Decibels(max(float64(p), floor)); math.Abs(float64(got[i])-want) > 0.03 {
				t.Fatalf("%g is %g dB, want %g", p, got[i], want)
			}
		}
	})
}

func TestLevelKernelsMatchPlain(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		const stride = 3
		x, y, start := noise(n+MeanTaps*stride), squared(noise(n+2)), noise(n)
		for _, pair := range [][2]func(dst []float32){
			{func(d []float32) { Mean(d, x, stride) }, func(d []float32) { meanPlain(d, x, stride) }},
			{func(d []float32) { Approach(d, x, -0.5, 0.3) }, func(d []float32) { approachPlain(d, x, -0.5, 0.3) }},
			{func(d []float32) { Summits(d, y, 2, 5) }, func(d []float32) { summitsPlain(d, y, 2, 5) }},
			{func(d []float32) { Ramp(d, y, x, 0.4) }, func(d []float32) { rampPlain(d, y, x, 0.4) }},
			{func(d []float32) { Clamp(d, -0.5, 1) }, func(d []float32) { clampPlain(d, -0.5, 1) }},
		} {
			got, want := slices.Clone(start), slices.Clone(start)
			pair[0](got)
			pair[1](want)
			near(t, n, 1e-6, got, want)
		}
	})
}

func TestModelKernelsMatchPlain(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		const start, step = OneSample / 3, OneSample * 441 / 160
		taps := 4 * (1 + n%6)
		src, filters, got, want := noise(3*n+taps), noise(Phases*taps), noise(n), noise(n)
		Resample(got, src, filters, start, step)
		resamplePlain(want, src, filters, start, step)
		near(t, n, 1e-5, got, want)

		var sums, plain [3]float32
		sums[0], sums[1], sums[2] = Mismatch(got, src, 0.3)
		plain[0], plain[1], plain[2] = mismatchPlain(got, src, 0.3)
		near(t, n, 1e-5, sums[:], plain[:])

		got = noise(16 * (1 + n%6))
		want = slices.Clone(got)
		x, matrix := noise(n), noise(n*len(got))
		Combine(got, x, matrix)
		combinePlain(want, x, matrix)
		near(t, n, 1e-4, got, want)
	})
}

func TestTheSieveMatchesPlain(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		hz, weight := [SievePeaks]float32(noise(SievePeaks)), [SievePeaks]float32(squared(noise(SievePeaks)))
		for i, v := range hz {
			hz[i] = 100 * float32(i+1) * (1 + v/50)
		}
		var got, want SieveSums
		stiffness := float32(n%2) * 4e-4
		Sieve(&got, &hz, &weight, 100, stiffness)
		sievePlain(&want, &hz, &weight, 100, stiffness)
		near(t, n, 1e-3, []float32{got.All, got.Odd, got.Salience, got.Tuning}, []float32{
			want.All, want.Odd, want.Salience, want.Tuning,
		})
	})
}

func TestTheSievePassesHarmonicsAndStopsTheRest(t *testing.T) {
	hz, weight := [SievePeaks]float32{100, 400, 250, 102}, [SievePeaks]float32{1, 2, 8, 4}
	var got SieveSums
	Sieve(&got, &hz, &weight, 100, 0)
	near(t, 0, 1e-4, []float32{got.All, got.Odd, got.Salience, got.Tuning}, []float32{5, 3, 4, 4.04})
}
