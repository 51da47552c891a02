package counter

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nift/nift/internal/dsp"
)

func countAll(frequencies []float64) *Report {
	c := New(Config{Rate: 8000, Gate: 1})
	for i, hz := range frequencies {
		g := Gate{End: float64(i + 1), Hz: hz}
		if math.IsNaN(hz) {
			g.State = Lost
		}
		c.take(g)
	}
	return c.Report()
}

// The data and deviations are those of NBS Monograph 140, Annex 8.E, as the
// tests of allantools (github.com/aewallin/allantools) quote them.
func TestAllanOfNBS140(t *testing.T) {
	r := countAll([]float64{892, 809, 823, 798, 671, 644, 883, 903, 677})
	near(t, "τ = 1", r.Allan()[0].Value*r.Stats.Mean(), 91.22945, 5e-6)
	near(t, "τ = 2", r.Allan()[1].Value*r.Stats.Mean(), 85.95287, 5e-6)
	if len(r.Allan()) != 3 || r.Allan()[2].Tau != 4 || r.Allan()[2].Terms != 2 {
		t.Errorf("got %+v", r.Allan())
	}
}

// The generator and deviations are those of NIST SP 1065, page 108, as
// validation.m of github.com/groundstate/tftools quotes them.
func TestAllanOfSP1065(t *testing.T) {
	for m, want := range map[int64]float64{1: 2.922319e-01, 10: 9.159953e-02, 100: 3.241343e-02} {
		const modulus = 2147483647
		sum, seed, x := newAllanSum(m), int64(1234567890), 0.0
		for n := range int64(1001) {
			sum.add(n, x)
			x, seed = x+float64(seed)/modulus, 16807*seed%modulus
		}
		near(t, "the deviation", sum.deviation(), want, 5e-7*want)
	}
}

func TestLongRunAgreesWithFullStorage(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	hz, x := make([]float64, 100_000), make([]float64, 100_001)
	var squares float64
	for i := range hz {
		hz[i] = 1000 + 0.01*random.NormFloat64() + 1e-8*float64(i)
		x[i+1] = x[i] + (hz[i] - 1000)
	}
	mean := 1000 + x[len(hz)]/float64(len(hz))
	for _, v := range hz {
		squares += dsp.Square(v - mean)
	}
	r := countAll(hz)
	near(t, "the mean", r.Stats.Mean(), mean, 1e-10)
	near(t, "the standard deviation", r.Stats.StdDev(), math.Sqrt(squares/float64(len(hz)-1)), 1e-10)
	near(t, "the drift", r.Stats.Drift(), 1e-8, 4e-9)
	for _, p := range r.Allan() {
		m, sum := int(p.Tau), 0.0
		for i := range len(x) - 2*m {
			sum += dsp.Square(x[i+2*m] - 2*x[i+m] + x[i])
		}
		want := math.Sqrt(sum/float64(2*(len(x)-2*m))) / p.Tau / mean
		near(t, "the Allan deviation", p.Value, want, want*1e-3)
	}

	all := dsp.Span(r.Trend.Columns())
	var count int64
	var centre float64
	for i, n := range r.Histogram.Bins {
		count, centre = count+n, centre+float64(n)*(r.Histogram.Low+(float64(i)+0.5)*r.Histogram.Width)
	}
	if all.Low != r.Stats.Min || all.High != r.Stats.Max || count != r.Stats.Count || len(r.Allan()) != 16 {
		t.Errorf("the trend covers %v, the histogram has %d, and there are %d octaves", all, count, len(r.Allan()))
	}
	near(t, "the histogram's centre", centre/float64(count), mean, 1e-5)
}

func TestNoAllanTermSpansAGap(t *testing.T) {
	r := countAll([]float64{10, 10, 10, math.NaN(), 20, 20, 20})
	if adev := r.Allan(); len(adev) != 1 || adev[0].Value != 0 || adev[0].Terms != 4 || r.Stats.Mean() != 15 {
		t.Errorf("got %+v, with the mean %g", adev, r.Stats.Mean())
	}
}

func TestTolerance(t *testing.T) {
	for limit, edge := range map[Tolerance]float64{
		{50, PPM}: 1000.05, {0.2, Hertz}: 999.8, {1, Percent}: 1010, {10, Cents}: 1005.7929,
	} {
		inward := math.Copysign(1e-3, 1000-edge)
		if !limit.allows(edge+inward, 1000) || limit.allows(edge-inward, 1000) {
			t.Errorf("%v does not end at %g", limit, edge)
		}
	}
}
