package kernel

import (
	"slices"
	"testing"
)

// squared makes x fit to be a power spectrum. Whole numbers give it ties.
func squared(x []float32) []float32 {
	for i, v := range x {
		x[i] = float32(int(4 * v * v))
	}
	return x
}

func TestTransformStepsMatchPlain(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		x, window, got, want := noise(n), noise(n), noise(n), noise(n)
		Taper(got, x, window, 0.3)
		taperPlain(want, x, window, 0.3)
		near(t, n, 1e-6, got, want)

		z, by := noise(2*n), noise(2*n)
		Unfold(got, z)
		unfoldPlain(want, z)
		near(t, n, 1e-6, got, want)

		want = slices.Clone(z)
		Rotate(z, by)
		rotatePlain(want, by)
		near(t, n, 1e-6, z, want)

		points := 2 << (n % 10)
		src, twiddle := noise(2*points), noise(points)
		for run := 1; run < points; run *= 2 {
			got, want = noise(2*points), noise(2*points)
			Butterflies(got, src, twiddle, run)
			butterfliesPlain(want, src, twiddle, run)
			near(t, points, 1e-5, got, want)
		}
	})
}

func TestComparisonsOfSpectraMatchPlain(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		a, b := squared(noise(n)), squared(noise(n))
		over, total := Excess(a, b, 1.5)
		wantOver, wantTotal := excessPlain(a, b, 1.5)
		near(t, n, 0, []float32{over, total, Greatest(a)}, []float32{
			wantOver, wantTotal, slices.Max(append(slices.Clone(a), 0)),
		})

		want := slices.Clone(a)
		Greater(a, b)
		greaterPlain(want, b)
		near(t, n, 0, a, want)
	})
}

func TestMaximaMatchPlain(t *testing.T) {
	var seen uint64
	forLengths(func(n int, noise func(int) []float32) {
		x := squared(noise(n))
		got, want := Maxima(x, 2), maximaPlain(x, 2)
		seen |= got
		if got != want {
			t.Fatalf("length %d: got %b, want %b", n, got, want)
		}
	})
	if seen != 1<<MaximaWidth-1 {
		t.Errorf("maxima were found at %b, want everywhere", seen)
	}
}
