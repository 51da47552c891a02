package partial

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/internal/dsp"
)

// learn gives a series 0.5 s of frames of equally strong partials, where each(k, t) is how many cents
// partial k is sharp.
// It returns the series, and the fundamental of the last frame in cents.
func learn(count int, each func(k, t float64) float64) (s series, cents float64) {
	const seconds = 0.035
	var w weights
	z := make([]complex128, count)
	for k := range z {
		z[k] = 1
	}
	w.learn(z, 0, 1, 0)
	for t := 0.0; t < 0.5; t += seconds {
		for k := range count {
			w.each[k] = each(float64(k+1), t) * dsp.Cent
		}
		w.offset = w.mean(&w.each)
		s.add(&w, 1+w.offset, seconds)
	}
	return s, (s.fundamental(&w, 1+w.offset) - 1) / dsp.Cent
}

func stiff(b float64) func(k, t float64) float64 {
	return func(k, _ float64) float64 { return (math.Sqrt(1+b*(k*k-1)) - 1) / dsp.Cent }
}

func TestTheFundamentalOfAStiffStringIsFoundThroughVibrato(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count, b := rapid.IntRange(8, 12).Draw(t, "partials"), rapid.Float64Range(1e-4, 4e-4).Draw(t, "stiffness")
		vibrato := func(t float64) float64 { return 3 * math.Sin(2*math.Pi*t/0.49) } // back at 0 in the last frame
		_, cents := learn(count, func(k, t float64) float64 { return stiff(b)(k, t) + vibrato(t) })
		if math.Abs(cents) > 0.3 {
			t.Fatalf("%g cents off", cents)
		}
	})
}

func TestPartialsThatDifferOnlyByNoiseAreTakenToBeHarmonic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var phases [Most + 1]float64
	noisy := func(k, _ float64) float64 { // a frequency is the difference of two phases
		before := phases[int(k)]
		phases[int(k)] = 5 * random.NormFloat64() / k
		return phases[int(k)] - before
	}
	for name, each := range map[string]func(k, t float64) float64{"noise": noisy, "the window's leakage": stiff(1e-7)} {
		if s, _ := learn(8, each); s.trust != 0 {
			t.Errorf("%s: the trust is %g", name, s.trust)
		}
	}
}

func TestThePartialsOfAGlideInARoomAreNotTakenForAStiffStrings(t *testing.T) {
	glide := func(k, t float64) float64 { return 400 * (t - 0.05/k) } // the low partials ring for longest
	if s, _ := learn(4, glide); s.trust > 0.01 {
		t.Errorf("the trust is %g", s.trust)
	}
}

func TestStiffnessIsNotCarriedBeyondThePartialsThatShowedIt(t *testing.T) {
	s, _ := learn(2, stiff(8e-3))
	w := weights{count: 10, weight: [Most]float64{9: 1}} // as when noise is taken for a high partial
	if cents := s.sharpness(&w) / dsp.Cent; s.fit.stretch[1] == 0 || cents > 25 {
		t.Errorf("the reading is lowered by %g cents, with a stretch of %g", cents, s.fit.stretch[1])
	}
}

func TestWhichPartialsAreLeftOut(t *testing.T) {
	offsets := func(cents ...float64) func(k, t float64) float64 {
		return func(k, _ float64) float64 { return cents[int(k)-1] }
	}
	for name, c := range map[string]struct {
		count int
		each  func(k, t float64) float64
		want  float64
	}{
		"the higher of two":             {2, offsets(0, -25), 0},
		"a first that three outvote":    {4, offsets(25, 0, 0, 0), 0},
		"none within a few cents":       {3, offsets(1.5, -1.5, 0), 0},
		"no stiffness within its error": {4, offsets(-0.6, -0.3, 0.2, 0.7), 0},
	} {
		if s, cents := learn(c.count, c.each); math.Abs(cents-c.want) > 0.8 || s.trust < 0.5 || s.fit.stretch[1] != 0 {
			t.Errorf("%s: %g cents, with a trust of %g and a stretch of %g", name, cents, s.trust, s.fit.stretch[1])
		}
	}
}

func TestAnUnsteadyPartialCountsForLess(t *testing.T) {
	s, _ := learn(3, func(k, t float64) float64 { return []float64{8 * math.Cos(2*math.Pi*t/0.07), 0.3, -0.3}[int(k)-1] })
	if s.fit.belief[0] > 0.9*min(s.fit.belief[1], s.fit.belief[2]) {
		t.Errorf("the beliefs are %.2f", s.fit.belief[:3])
	}
}

func TestPartialsTooFarApartForOneStringAreNotCorrected(t *testing.T) {
	if s, _ := learn(12, stiff(1.5e-3)); s.trust != 0 {
		t.Errorf("the trust is %g", s.trust)
	}
}
