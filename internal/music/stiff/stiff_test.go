package stiff

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// partialsOf returns the partials of a string, from one order to another.
func partialsOf(hz, b float64, first, last int) (partials []estimator.Partial) {
	for k := float64(first); k <= float64(last); k++ {
		partials = append(partials, estimator.Partial{Hz: hz * Ratio(k, b), SigmaHz: 0.01, Amplitude: 1 / k})
	}
	return partials
}

func near(hz, b float64) Search {
	return Search{LowHz: hz / 1.03, HighHz: hz * 1.03, B: b, SigmaB: b, Gate: 3}
}

func TestASeriesGivesTheStringsPitchAndStiffness(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz, b := rapid.Float64Range(30, 800).Draw(t, "hz"), rapid.Float64Range(1e-4, 1e-3).Draw(t, "b")
		first := rapid.IntRange(1, 4).Draw(t, "the first partial that is heard")
		search := near(1.01*hz, 1.3*b)
		series := search.Best(partialsOf(hz, b, first, 14))
		gotHz, _ := series.Hz(1)
		gotB, _ := series.B()
		if series.Count() != 15-first || math.Abs(dsp.Cents(gotHz/hz)) > 0.1 || math.Abs(gotB/b-1) > 0.01 {
			t.Fatalf("%d partials give %g Hz and %g", series.Count(), gotHz, gotB)
		}
	})
}

func TestWhatIsNotTheStringsIsLeftOut(t *testing.T) {
	const hz, b = 100, 2e-4
	hum := estimator.Partial{Hz: 5.1 * hz, SigmaHz: 0.01, Amplitude: 3}
	partials := slices.Concat(partialsOf(hz, b, 1, 4), []estimator.Partial{hum}, partialsOf(hz, b, 6, 8))
	search := near(hz, b)
	search.Skip = 1 << 1
	series := search.Best(partials)
	if want := []int{1, 0, 3, 4, 0, 6, 7, 8}; !slices.Equal(series.Partial[:8], want) {
		t.Errorf("the partials are at %v, want %v", series.Partial[:8], want)
	}
	if order, amplitude := series.Strongest(partials); order != 1 || amplitude != 1 {
		t.Errorf("the strongest is partial %d, at %g", order, amplitude)
	}
	elsewhere := near(1e4, b)
	if series := elsewhere.Best(partials); series.Count() != 0 {
		t.Errorf("far from the string there is %+v", series)
	}
}

func TestOfTwoStringsInReachTheTrustedOneIsFound(t *testing.T) {
	const hz, b = 100, 2e-4
	partials := slices.Concat(partialsOf(0.98*hz, b, 1, 6), partialsOf(1.02*hz, b, 1, 6))
	slices.SortFunc(partials, func(a, b estimator.Partial) int { return cmp.Compare(a.Hz, b.Hz) })
	for want, trust := range map[float64][]float64{0.98 * hz: {1, 0.3}, 1.02 * hz: {0.3, 1}} {
		search := near(hz, b)
		search.Trust = slices.Repeat(trust, 6)
		series := search.Best(partials)
		if got, _ := series.Hz(1); math.Abs(got-want) > 0.01 {
			t.Errorf("got %g Hz, want %g", got, want)
		}
	}
}
