package analytic

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	sig "github.com/nift/nift/internal/dev/signaltest"
)

func TestMain(m *testing.M) { sig.Main(m) }

// tone returns n samples of a complex tone, with white noise in each part.
func tone(rng *rand.Rand, n int, alpha, amplitude, noise float64) []complex64 {
	z := make([]complex64, n)
	for i := range z {
		z[i] = complex64(cmplx.Rect(amplitude, alpha*float64(i)) + complex(noise*rng.NormFloat64(), noise*rng.NormFloat64()))
	}
	return z
}

func TestACleanToneIsExactOverTheWholeBand(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		alpha, l := rapid.Float64Range(-3.14, 3.14).Draw(t, "alpha"), New(1000)
		l.Write(tone(rand.New(rand.NewPCG(1, 2)), rapid.IntRange(firstSpan, 600).Draw(t, "samples"), alpha, 0.5, 0))
		if e := l.Measure(); !e.Valid() || math.Abs(e.Alpha-alpha) > 1e-7 {
			t.Fatalf("got %+v", e)
		}
	})
}

func TestSigmaIsTrueInNoiseAndNoiseAloneGivesNothing(t *testing.T) {
	const alpha, trials = -0.7, 100
	rng, l, squares := rand.New(rand.NewPCG(1, 2)), New(8000), 0.0
	for range trials {
		l.Reset()
		l.Write(tone(rng, 2048, alpha, 0.5, 0.05))
		e := l.Measure()
		off := (e.Alpha - alpha) / e.Sigma
		squares += off * off / trials
		l.Reset()
		l.Write(tone(rng, 2048, alpha, 0, 0.05))
		if l.Measure().Valid() {
			t.Fatalf("noise gives %+v", l.Measure())
		}
	}
	if rms := math.Sqrt(squares); !(rms > 0.6 && rms < 1.4) {
		t.Errorf("the error is %g σ", rms)
	}
}
