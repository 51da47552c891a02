package estimator_test

import (
	"math"
	"math/cmplx"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dev/signaltest"
	"github.com/nift/nift/internal/dsp"
)

func TestMain(m *testing.M) { signaltest.Main(m) }

var (
	feeds   = []estimator.Formula{estimator.FormulaPeak, estimator.FormulaZero, estimator.FormulaTurner}
	singles = []func([]float64, int, int) (float64, bool){
		estimator.Peak[float64], estimator.Zero[float64], estimator.Turner[float64],
	}
)

// An ideal is a float64 tone whose phase at the middle sample is known.
type ideal struct {
	alpha, phase float64
	m, middle    int
	real         []float64
	complex      []complex128
}

func newIdeal(alpha, phase, size float64, m int) ideal {
	v := ideal{alpha: alpha, phase: phase, m: m, middle: 16 * m}
	for n := -v.middle; n <= v.middle; n++ {
		z := cmplx.Rect(size, alpha*float64(n)+phase)
		v.real, v.complex = append(v.real, real(z)), append(v.complex, z)
	}
	return v
}

func drawIdeal(t *rapid.T) ideal {
	m := rapid.IntRange(1, 40).Draw(t, "m")
	return newIdeal(rapid.Float64Range(0.05, math.Pi-0.05).Draw(t, "αm")/float64(m),
		rapid.Float64Range(-math.Pi, math.Pi).Draw(t, "phase"),
		math.Pow(10, rapid.Float64Range(-9, 9).Draw(t, "log size")), m)
}

// conditioned reports whether f's divisor, at spacing j·m, is well clear of zero.
func (v ideal) conditioned(f estimator.Formula, j int) bool {
	const margin = 0.02
	theta := v.alpha * float64(j*v.m)
	switch f {
	case estimator.FormulaZero:
		return math.Abs(math.Sin(v.phase)*math.Sin(theta)) > margin
	case estimator.FormulaTurner:
		return math.Abs(math.Sin(v.phase+theta/2)*math.Sin(theta/2)) > margin
	default:
		return math.Abs(math.Cos(v.phase)) > margin
	}
}

func exact(t *rapid.T, want, tolerance float64) func(float64, bool) {
	return func(got float64, ok bool) {
		t.Helper()
		if !ok || !(math.Abs(got/want-1) < tolerance) {
			t.Fatalf("got %v, %v; want %v", got, ok, want)
		}
	}
}

func TestEachFormulaIsExactWhereConditioned(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := drawIdeal(t)
		check := exact(t, v.alpha, 1e-9)
		for i, f := range singles {
			if v.conditioned(feeds[i], 1) {
				check(f(v.real, v.middle, v.m))
			}
			check(estimator.Pooled(v.real, feeds[i], v.m))
			check(estimator.Pooled(v.complex, feeds[i], v.m))
		}
		check(estimator.Peak(v.complex, v.middle, v.m))
		check(estimator.Zero(v.complex, v.middle, v.m))
		check(estimator.Turner(v.complex, v.middle, v.m))
		alpha, _, ok := estimator.Hybrid(v.real, v.middle, v.m)
		check(alpha, ok)
	})
}

func TestSignedKeepsTheSignOverTheWholeBand(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := drawIdeal(t)
		exact(t, v.alpha, 1e-11)(estimator.Signed(v.complex, v.middle, v.m))
		v = newIdeal(-v.alpha, v.phase, 1, v.m)
		exact(t, v.alpha, 1e-11)(estimator.Signed(v.complex, v.middle, v.m))
	})
}

func TestBinomialIsExactForAnyXKAndFeed(t *testing.T) {
	drawn, checked := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		drawn++
		v := drawIdeal(t)
		x := rapid.OneOf(rapid.Just(0.0), rapid.Just(1.0), rapid.Float64Range(-3, 3)).Draw(t, "x")
		k := rapid.IntRange(1, 8).Draw(t, "k")
		if math.Pow(math.Abs(x+math.Cos(v.alpha*float64(v.m)))/(math.Abs(x)+1), float64(k-1)) < 1e-3 {
			return
		}
		for _, feed := range feeds {
			conditioned := true
			for j := 1; j <= k; j++ {
				conditioned = conditioned && v.conditioned(feed, j)
			}
			if conditioned {
				checked++
				exact(t, v.alpha, 1e-6)(estimator.Binomial(v.real, feed, v.middle, v.m, x, k))
				exact(t, v.alpha, 1e-6)(estimator.Binomial(v.complex, feed, v.middle, v.m, x, k))
			}
		}
	})
	if checked < drawn/2 {
		t.Errorf("only %d cases were well conditioned, from %d draws", checked, drawn)
	}
}

// On a tone any weights give the right answer, so this uses other samples.
func TestBinomialHasThePublishedWeights(t *testing.T) {
	s := []float64{0.1, 0.5, 0.6, 0.95, 1, 0.8, 0.7, 0.2, -0.1}
	p := func(j int) float64 { return s[4+j] + s[4-j] }
	want := math.Acos((30*s[4] + 26*p(1) + 16*p(2) + 6*p(3) + p(4)) / (40*s[4] + 30*p(1) + 12*p(2) + 2*p(3)))
	if got, ok := estimator.Binomial(s, estimator.FormulaPeak, 4, 1, 1, 4); !ok || math.Abs(got-want) > 1e-14 {
		t.Errorf("got %v, %v; want %v", got, ok, want)
	}
}

func TestAverageIsExactAndWeighs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := drawIdeal(t)
		points := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) estimator.Point {
			return estimator.Point{
				Formula: rapid.SampledFrom(feeds).Draw(t, "formula"), N: v.middle + rapid.IntRange(-9, 9).Draw(t, "n"),
				Spacing: rapid.IntRange(1, v.m).Draw(t, "spacing"), Weight: rapid.Float64Range(0.1, 9).Draw(t, "weight"),
			}
		}), 1, 9).Draw(t, "points")
		exact(t, v.alpha, 1e-5)(estimator.Average(v.complex, points))
	})
	s := []float64{math.Cos(1), 1, math.Cos(1), 0, math.Cos(2), 1, math.Cos(2)}
	got, ok := estimator.Average(s, []estimator.Point{
		{Formula: estimator.FormulaPeak, N: 1, Spacing: 1, Weight: 3},
		{Formula: estimator.FormulaPeak, N: 3, Spacing: 1, Weight: 5}, // indeterminate
		{Formula: estimator.FormulaPeak, N: 5, Spacing: 1, Weight: 1},
	})
	if !ok || math.Abs(got-1.25) > 1e-14 {
		t.Errorf("got %v, %v; want (3·1 + 1·2)/4", got, ok)
	}
}

func TestOnlyTheChoiceByPhaseHasNoBadPhase(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := rapid.IntRange(1, 20).Draw(t, "m")
		alpha := rapid.Float64Range(0.7, 2).Draw(t, "αm") / float64(m)
		var worst [4]float64
		used := map[estimator.Formula]bool{}
		note := func(i int, got float64, ok bool) {
			if !ok {
				got = math.Inf(1)
			}
			worst[i] = max(worst[i], math.Abs(dsp.Cents(got/alpha)))
		}
		phases := []float64{-alpha * float64(m) / 2} // Turner's worst; the grid holds the others'
		for i := range 64 {
			phases = append(phases, 2*math.Pi*float64(i)/64)
		}
		for _, phase := range phases {
			v := newIdeal(alpha, phase, 1, m)
			for i := range v.real {
				v.real[i] = math.Round(v.real[i]*32768) / 32768
			}
			for i, f := range singles {
				got, ok := f(v.real, v.middle, m)
				note(i, got, ok)
			}
			got, formula, ok := estimator.Hybrid(v.real, v.middle, m)
			note(3, got, ok)
			used[formula] = true
		}
		if min(worst[0], worst[1], worst[2]) < 100 || !(worst[3] < 0.3) || len(used) != 2 {
			t.Fatalf("worst cents for peak, zero, turner, hybrid: %v; hybrid used %v", worst, used)
		}
	})
}

func TestIndeterminatePointsSaySo(t *testing.T) {
	atPeak, atCrossing := newIdeal(0.3, 0, 1, 1), newIdeal(0.3, math.Pi/2, 1, 1)
	refused := func(name string) func(float64, bool) {
		return func(alpha float64, ok bool) {
			if ok || alpha != 0 {
				t.Errorf("%s gave %v, %v", name, alpha, ok)
			}
		}
	}
	refused("peak at a crossing")(estimator.Peak(atCrossing.real, 16, 1))
	refused("zero at a peak")(estimator.Zero(atPeak.real, 16, 1))
	refused("turner astride a peak")(estimator.Turner(newIdeal(0.3, -0.15, 1, 1).real, 16, 1))
	refused("binomial at its null")(estimator.Binomial(newIdeal(math.Pi/2, 0, 1, 1).real, estimator.FormulaPeak,
		16, 1, 0, 2))
	refused("signed on silence")(estimator.Signed(make([]complex128, 3), 1, 1))
	refused("pooled on silence")(estimator.Pooled(make([]float64, 9), estimator.FormulaZero, 1))
	refused("samples that fit no tone")(estimator.Peak([]float64{3, 1, 3}, 1, 1))
	refused("no points")(estimator.Average(atPeak.real, nil))
}

func TestFormulasNeverYieldNaNOrPanic(t *testing.T) {
	sample := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{
		0, 1, -1, math.NaN(), math.Inf(1), math.MaxFloat64, 5e-324,
	}))
	index := rapid.OneOf(rapid.IntRange(-2, 12), rapid.IntRange(1, 3), rapid.SampledFrom([]int{math.MaxInt, math.MinInt}))
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.SliceOfN(sample, 0, 20).Draw(t, "s")
		z := make([]complex128, len(s))
		for i, v := range s {
			z[i] = complex(v, sample.Draw(t, "q"))
		}
		f := estimator.Formula(rapid.IntRange(0, 7).Draw(t, "formula"))
		check := func(alpha float64, ok bool) {
			t.Helper()
			if math.IsNaN(alpha) || math.IsInf(alpha, 0) || !ok && alpha != 0 {
				t.Fatalf("got %v, %v", alpha, ok)
			}
		}
		for range 20 {
			n, m := index.Draw(t, "n"), index.Draw(t, "m")
			check(estimator.Peak(s, n, m))
			check(estimator.Zero(z, n, m))
			check(estimator.Turner(s, n, m))
			check(estimator.Signed(z, n, m))
			check(estimator.Pooled(s, f, m))
			check(estimator.Binomial(s, f, n, m, sample.Draw(t, "x"), index.Draw(t, "k")))
			check(estimator.Average(s, []estimator.Point{{Formula: f, N: n, Spacing: m, Weight: sample.Draw(t, "weight")}}))
		}
	})
}
