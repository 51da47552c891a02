package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// forLengths checks every length up to 200, so every remainder of every step,
// at shifting alignments.
func forLengths(check func(n int, noise func(int) []float32)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 200 {
		check(n, func(size int) []float32 {
			x := make([]float32, size+n%7)
			for i := range x {
				x[i] = float32(rng.NormFloat64())
			}
			return x[n%7:]
		})
	}
}

func near[F float32 | float64](t *testing.T, n int, tolerance float64, got, want []F) {
	t.Helper()
	for i := range want {
		if !(math.Abs(float64(got[i]-want[i])) <= tolerance*(1+math.Abs(float64(want[i])))) {
			t.Fatalf("length %d, value %d: got %v, want %v", n, i, got[i], want[i])
		}
	}
}

func TestAdmitFlushesAndRefuses(t *testing.T) {
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	forLengths(func(n int, noise func(int) []float32) {
		for _, odd := range []float32{1, 1e-11, -1e-42, faintest, Loudest, nan, inf, -inf, -2e12} {
			src, got, want := noise(n+1), make([]float32, n+1), make([]float32, n+1)
			src[n*5/7] = odd
			usable := Admit(got, src)
			if usable != Usable(odd) || usable != admitPlain(want, src) || usable && !slices.Equal(got, want) {
				t.Fatalf("length %d with %g: usable %v, got %v, want %v", n+1, odd, usable, got, want)
			}
			if math.Abs(float64(odd)) < 9e-11 && got[n*5/7] != 0 {
				t.Fatalf("%g was kept", odd)
			}
		}
	})
}

func TestHalveMatchesPlainAndIgnoresCuts(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		src, got, want := noise(2*n-2+HalveTaps), make([]float32, n), make([]float32, n)
		Halve(got, src)
		halvePlain(want, src)
		near(t, n, 1e-6, got, want)
		for i := range want {
			Halve(want[i:i+1], src[2*i:])
		}
		near(t, n, 0, got, want)
	})
}

func TestSumsMatchPlain(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		a, b, c, d := noise(n), noise(n), noise(n), noise(n)
		var got, want [7]float64
		got[0], want[0] = Dot(a, b), dotPlain(a, b)
		for i, sign := range []float64{1, -1} {
			got[1+3*i], got[2+3*i], got[3+3*i] = Moments(a, b, c, d, sign)
			want[1+3*i], want[2+3*i], want[3+3*i] = momentsPlain(a, b, c, d, sign)
		}
		near(t, n, 1e-12, got[:], want[:])

		sum, squares := Spread(a, 0.25)
		wantSum, wantSquares := spreadPlain(a, 0.25)
		near(t, n, 1e-4, []float32{sum, squares}, []float32{wantSum, wantSquares})
	})
}

func TestDifferencesMatchTheirDefinition(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		x := noise(Lags + n)
		got := [Lags]float32(noise(Lags))
		plain, want := got, got
		Differences(&got, x)
		differencesPlain(&plain, x)
		for lag := 1; lag <= Lags; lag++ {
			for i := Lags; i < len(x); i++ {
				want[lag-1] += (x[i] - x[i-lag]) * (x[i] - x[i-lag])
			}
		}
		near(t, n, 1e-5, got[:], want[:])
		near(t, n, 1e-5, plain[:], want[:])
	})
}

func TestMinimaMatchPlain(t *testing.T) {
	var seen uint64
	forLengths(func(n int, noise func(int) []float32) {
		var d, sums, wantSums [Lags]float32
		for i, v := range noise(Lags) {
			d[i] = float32(int(4 * v * v)) // whole numbers: there are ties, and sums are exact
		}
		got, want := Minima(&sums, &d, 0.75), minimaPlain(&wantSums, &d, 0.75)
		seen |= got
		if got != want || sums != wantSums {
			t.Fatalf("case %d: got %b, want %b", n, got, want)
		}
	})
	if inner := uint64(1<<(Lags-1) - 2); seen != inner {
		t.Errorf("minima were found at %b, want all but the ends", seen)
	}
}

func TestResonateMatchesPlain(t *testing.T) {
	forLengths(func(n int, noise func(int) []float32) {
		var coef [Lanes]float64
		for k, v := range noise(Lanes) {
			coef[k] = 2 * math.Cos(3*float64(v))
		}
		x, window := noise(n), make([]float64, n)
		for i, v := range noise(n) {
			window[i] = float64(v)
		}
		var last, before, wantLast, wantBefore [Lanes]float64
		Resonate(&last, &before, &coef, x, window)
		resonatePlain(wantLast[:], wantBefore[:], coef[:], x, window)
		near(t, n, 1e-9, last[:], wantLast[:])
		near(t, n, 1e-9, before[:], wantBefore[:])

		m := n % 11
		x = noise(n + 2*m)
		var lasts, befores [3][Lanes]float64
		Resonate3(&lasts, &befores, &coef, 0, x, m, window)
		Resonate3(&lasts, &befores, &coef, 1, x, m, window)
		for i := range lasts {
			resonatePlain(wantLast[:], wantBefore[:], coef[:], x[i*m:i*m+n], window)
			near(t, n, 1e-9, lasts[i][:], wantLast[:])
			near(t, n, 1e-9, befores[i][:], wantBefore[:])
		}
	})
}
