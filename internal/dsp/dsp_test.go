package dsp

import (
	"math"
	"math/rand/v2"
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
		for i, got := range HannWindow(n) {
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
