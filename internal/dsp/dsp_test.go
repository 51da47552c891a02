package dsp

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestUnitsAreAsDefined(t *testing.T) {
	for name, c := range map[string]struct{ got, want float64 }{
		"a fifth":        {Cents(1.5), 701.955001},
		"a semitone":     {Ratio(100), 1.059463094},
		"a small step":   {Cents(1+1e-3*Cent) * 1e3, 1},
		"twice":          {Decibels(2), 3.010299957},
		"a power":        {Power(-30), 0.001},
		"an amplitude":   {Amplitude(-40), 0.01},
		"a norm":         {Norm(3 - 4i), Square(5)},
		"a quarter turn": {imag(Phasor(math.Pi / 2)), 1},
	} {
		if !(math.Abs(c.got/c.want-1) < 1e-6) {
			t.Errorf("%s is %.10g, want %.10g", name, c.got, c.want)
		}
	}
}

func TestHannIsARaisedCosine(t *testing.T) {
	for _, n := range []int{1, 2, 7, 100_000} {
		hann := NewHann(n)
		for i := range n {
			got := hann.Next()
			if want := 1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(n)); math.Abs(got-want) > 1e-10 {
				t.Fatalf("sample %d of %d is %g, want %g", i, n, got, want)
			}
		}
	}
}

func TestAQuantileHasItsShareBelowIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 50; n++ {
		if median, quartile := Median(random.Perm(n)), Quantile(random.Perm(n), 0.75); median != n/2 || quartile != 3*n/4 {
			t.Errorf("of the numbers under %d, the median is %d and the upper quartile %d", n, median, quartile)
		}
	}
}

func TestClippingIsAFlatTopAtFullScale(t *testing.T) {
	for name, c := range map[string]struct {
		samples []float32
		back    int
	}{
		"two at full scale":      {[]float32{0.5, 1, 1}, 1},
		"two at the bottom":      {[]float32{-0.5, -1, -1}, 1},
		"three equal just under": {[]float32{0.99, 0.99, 0.99}, 2},
		"a crest that touches":   {[]float32{0.99, 1, 0.99}, 0},
		"a quieter flat top":     {[]float32{0.9, 0.9, 0.9}, 0},
	} {
		var d ClipDetector
		back := 0
		for _, x := range c.samples {
			back = d.Next(x)
		}
		if back != c.back {
			t.Errorf("%s: it began %d samples back, want %d", name, back, c.back)
		}
	}
}

func TestAnOscillatorFollowsItsPhaseAndKeepsItWhenTuned(t *testing.T) {
	o := NewOscillator(0.3, 0.2, 1e-5)
	for n := 0.0; n < 1000; n++ {
		if got, want := o.Next(), Phasor(0.3+0.2*n+1e-5*n*n/2); cmplx.Abs(got-want) > 1e-9 {
			t.Fatalf("sample %g is %v, want %v", n, got, want)
		}
	}
	o.Tune(-1)
	o.Next()
	if got, want := o.Next(), Phasor(0.3+200+5-1); cmplx.Abs(got-want) > 1e-9 {
		t.Errorf("after Tune it gives %v, want %v", got, want)
	}
}

func TestAHistoryHoldsTheNewestSamplesAfterZeros(t *testing.T) {
	random, h, all := rand.New(rand.NewPCG(1, 2)), NewHistory(20, 7), make([]float32, 20)
	for range 500 {
		if random.IntN(20) == 0 {
			h.Reset()
			all = make([]float32, 20)
		}
		added := h.Extend(random.IntN(8))
		for i := range added {
			added[i] = random.Float32()
		}
		all = slices.Concat(all, added)
		count := len(all) - 20
		if !slices.Equal(h.Last(20), all[count:]) || h.Count() != int64(count) || h.Held() != min(20, count) {
			t.Fatalf("it holds %v, and has had %d", h.Last(20), h.Count())
		}
	}
}

func TestALineIsTheLeastSquaresFit(t *testing.T) {
	var l Line
	for _, p := range [][3]float64{{0, 1, 1}, {1, 2, 2}, {2, 5, 1}} { // far from the origin, where plain sums would fail
		l.Add(1e6+p[0], 1e6+p[1], p[2])
	}
	for name, c := range map[string][2]float64{
		"slope": {l.Slope(), 2}, "value": {l.At(1e6+3) - 1e6, 6.5}, "variance": {l.Variance(1e6 + 3), 2.25}, "YY": {l.YY, 9},
	} {
		if math.Abs(c[0]-c[1]) > 1e-8 {
			t.Errorf("the %s is %g, want %g", name, c[0], c[1])
		}
	}
}

func TestASpectrumShowsAToneAndTheNoiseAroundIt(t *testing.T) {
	const n, bin, sigma = 4096, -100.3, 0.01
	random, z, s := rand.New(rand.NewPCG(1, 2)), make([]complex128, n), make(Spectrum, n)
	for i := range z {
		z[i] = 0.5*Phasor(2*math.Pi*bin*float64(i)/n) + complex(sigma*random.NormFloat64(), sigma*random.NormFloat64())
	}
	Transform(z, n)
	s.Fill(z)
	if !s.IsPeak(-100) || s.IsPeak(-101) || math.Abs(s.Offset(-100)+0.3) > 0.005 ||
		math.Abs(math.Sqrt(s.At(-100))-0.471) > 0.002 {
		t.Errorf("the peak has the offset %g and the power %g", s.Offset(-100), s.At(-100))
	}
	for _, share := range []float64{0.25, 0.5} {
		mean := 0.0
		for first := 0; first < n; first += 64 {
			mean += s.Floor(first, 64, share) * 64 / n
		}
		if want := 2 * sigma * sigma * 1.5 / n; math.Abs(mean/want-1) > 0.15 {
			t.Errorf("the floor by the share %g is %g, want %g", share, mean, want)
		}
	}
}
