// Package signaltest makes signals for the tests of the estimator's stages.
package signaltest

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/pyramid"
)

const (
	// Rate is that of every signal, in Hz.
	Rate = 48000
	// Hop is the samples that [Feed] writes at a time.
	Hop = 128
)

// A Signal gives the sample at t seconds.
type Signal func(t float64) float64

// Sine returns a sinusoid. Its phase differs from one frequency to the next.
func Sine(hz, amplitude float64) Signal {
	return func(t float64) float64 { return amplitude * math.Sin(2*math.Pi*hz*t+hz*hz) }
}

// String returns partials with these amplitudes, where partial k is at k·hz·√(1 + stiffness·k²).
func String(hz, stiffness float64, amplitudes ...float64) Signal {
	var partials []Signal
	for i, a := range amplitudes {
		k := float64(i + 1)
		partials = append(partials, Sine(k*hz*math.Sqrt(1+stiffness*k*k), a))
	}
	return Mix(partials...)
}

// Note returns a harmonic tone of six partials, which fall as a saw's do.
func Note(hz, amplitude float64) Signal {
	return String(hz, 0, amplitude, amplitude/2, amplitude/3, amplitude/4, amplitude/5, amplitude/6)
}

// Noise returns seeded white noise of that standard deviation.
func Noise(size float64) Signal {
	rng := rand.New(rand.NewPCG(3, 5))
	return func(float64) float64 { return size * rng.NormFloat64() }
}

// Mix returns the sum of signals.
func Mix(signals ...Signal) Signal {
	return func(t float64) (sum float64) {
		for _, s := range signals {
			sum += s(t)
		}
		return sum
	}
}

// During returns s from one time to another, and silence otherwise.
func (s Signal) During(from, to float64) Signal {
	return func(t float64) float64 {
		if t < from || t >= to {
			return 0
		}
		return s(t)
	}
}

// Samples returns the first seconds of s.
func (s Signal) Samples(seconds float64) []float32 {
	x := make([]float32, int(seconds*Rate))
	for n := range x {
		x[n] = float32(s(float64(n) / Rate))
	}
	return x
}

// History returns an empty pyramid that is deep and long enough for any stage.
func History() *pyramid.Pyramid { return pyramid.New(slices.Repeat([]int{1 << 14}, 8)) }

// Feed writes the first seconds of s to history, and after each hop calls each
// with the time and the recent variance.
func (s Signal) Feed(history *pyramid.Pyramid, seconds float64, each func(t, power float64)) {
	for block := range slices.Chunk(s.Samples(seconds), Hop) {
		history.Write(block)
		each(float64(history.Count(0))/Rate, history.Power(Rate/50))
	}
}

// Heard returns a pyramid that has had the first seconds of s.
func (s Signal) Heard(seconds float64) *pyramid.Pyramid {
	history := History()
	history.Write(s.Samples(seconds))
	return history
}

// Cents returns the distance between two frequencies. It is infinite where one is 0.
func Cents(a, b float64) float64 { return math.Abs(dsp.Cents(a / b)) }

// Hz converts from radians a sample.
func Hz(alpha float64) float64 { return alpha * Rate / (2 * math.Pi) }

// Across returns count frequencies, evenly spaced on a log scale from low to high.
func Across(low, high float64, count int) []float64 {
	hz := make([]float64, count)
	for i := range hz {
		hz[i] = low * math.Pow(high/low, float64(i)/float64(count-1))
	}
	return hz
}

// Main runs a package's tests with the property tests seeded. -rapid.seed=0 tries new cases.
func Main(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}
