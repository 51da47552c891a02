// Package stifftest makes the sound of stiff strings, and tracks it, for tests.
package stifftest

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/music/stiff"
)

// The sample rate, and the samples between readings.
const (
	Rate = 48000
	Hop  = 240
)

// A String is struck At some seconds, and is damped at Until unless that is 0.
// Its first partial is at Hz. Partials under order Lowest are missing.
type String struct {
	Hz, B, At, Until float64
	Lowest           int
}

// Sound returns some seconds of strings, over noise at -90 dBFS.
func Sound(seed uint64, seconds float64, strings ...String) []float32 {
	const partials, topHz, dampingSeconds = 24, 15000, 0.02
	random, x := rand.New(rand.NewPCG(seed, 13)), make([]float32, int(seconds*Rate))
	for i := range x {
		x[i] = float32(2e-5 * random.NormFloat64())
	}
	for _, s := range strings {
		for k := float64(max(1, s.Lowest)); k <= partials && s.Hz*stiff.Ratio(k, s.B) < topHz; k++ {
			z := cmplx.Rect(0.06*(0.5+random.Float64())/k, 2*math.Pi*random.Float64())
			step := cmplx.Exp(complex(-(0.6+0.1*k)/Rate, 2*math.Pi*s.Hz*stiff.Ratio(k, s.B)/Rate))
			for i := int(s.At * Rate); i < len(x) && (s.Until == 0 || i < int((s.Until+8*dampingSeconds)*Rate)); i++ {
				x[i], z = x[i]+float32(real(z)), z*step
				if s.Until != 0 && i > int(s.Until*Rate) {
					z *= 1 - 1/(dampingSeconds*Rate)
				}
			}
		}
	}
	return x
}

// Track calls each with every hop of x, and the tracker's reading after it.
func Track(t *testing.T, x []float32, each func(seconds float64, samples []float32, r *estimator.Reading)) {
	t.Helper()
	tracker, err := estimator.New(estimator.Config{Rate: Rate})
	if err != nil {
		t.Fatal(err)
	}
	for ; len(x) >= Hop; x = x[Hop:] {
		tracker.Write(x[:Hop])
		r := tracker.Read()
		each(float64(r.Samples)/Rate, x[:Hop], &r)
	}
}

// Allocations returns how many write makes in all, for the hops of x.
// It takes two passes, so that one allocation by the runtime itself rounds down to none.
func Allocations(t *testing.T, x []float32, write func(samples []float32, r *estimator.Reading)) float64 {
	t.Helper()
	var readings []estimator.Reading
	Track(t, x, func(_ float64, _ []float32, r *estimator.Reading) { readings = append(readings, *r) })
	return testing.AllocsPerRun(2, func() {
		for i := range readings {
			write(x[i*Hop:][:Hop], &readings[i])
			readings[i].Samples += int64(len(x))
		}
	})
}
