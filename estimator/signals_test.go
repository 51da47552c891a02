package estimator_test

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

const rate = 48000

// A studio makes seeded test signals at one rate.
type studio struct {
	*rand.Rand
	rate float64
}

func newStudio(rate float64) studio { return studio{rand.New(rand.NewPCG(7, 11)), rate} }

// inOrder ranges over cases by their keys, so that cases which share a studio get the same noise in every run.
func inOrder[K cmp.Ordered, V any](cases map[K]V) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, key := range slices.Sorted(maps.Keys(cases)) {
			if !yield(key, cases[key]) {
				return
			}
		}
	}
}

// A timbre gives the amplitude of partial k, from 1, at t seconds.
type timbre func(k int, t float64) float64

func partials(amplitudes ...float64) timbre {
	return func(k int, _ float64) float64 {
		if k > len(amplitudes) {
			return 0
		}
		return amplitudes[k-1]
	}
}

var sine = partials(0.5)

func held(hz float64) func(float64) float64 { return func(float64) float64 { return hz } }

// play returns a note whose pitch follows hz, with partials at random phases.
func (s studio) play(seconds float64, hz func(t float64) float64, sound timbre) []float64 {
	x := make([]float64, int(seconds*s.rate))
	for k := 1; k <= 24; k++ {
		if sound(k, 0) == 0 {
			continue
		}
		phase := s.Float64()
		for n := range x {
			t := float64(n) / s.rate
			step := float64(k) * hz(t) / s.rate
			phase += step
			if step < 0.48 {
				x[n] += sound(k, t) * math.Sin(2*math.Pi*phase)
			}
		}
	}
	return x
}

func (s studio) tone(seconds, hz float64, sound timbre) []float64 {
	return s.play(seconds, held(hz), sound)
}

func (s studio) silence(seconds float64) []float64 { return make([]float64, int(seconds*s.rate)) }

// after returns x after so many seconds of silence.
func (s studio) after(seconds float64, x []float64) []float64 {
	return append(s.silence(seconds), x...)
}

// hiss adds white noise of the given standard deviation to x.
func (s studio) hiss(x []float64, size float64) []float64 {
	for n := range x {
		x[n] += size * s.NormFloat64()
	}
	return x
}

// mix returns the sum of signals, each padded with silence to the longest.
func mix(parts ...[]float64) (x []float64) {
	for _, part := range parts {
		x = append(x, make([]float64, max(0, len(part)-len(x)))...)
		for n, v := range part {
			x[n] += v
		}
	}
	return x
}

// record passes x through a dithered 16-bit converter.
func (s studio) record(x []float64) []float32 {
	out := make([]float32, len(x))
	for n, v := range x {
		out[n] = float32(math.Round(v*32768+s.Float64()-s.Float64()) / 32768)
	}
	return out
}

// across returns count frequencies, one from each equal band on a log scale.
func (s studio) across(low, high float64, count int) []float64 {
	hz := make([]float64, count)
	for i := range hz {
		hz[i] = low * math.Pow(high/low, (float64(i)+s.Float64())/float64(count))
	}
	return hz
}

// A track is the readings of one signal.
type track struct {
	readings []estimator.Reading
	rate     float64
}

func newTracker(tb testing.TB, c estimator.Config) *estimator.Tracker {
	tb.Helper()
	tracker, err := estimator.New(c)
	if err != nil {
		tb.Fatal(err)
	}
	return tracker
}

func run(tb testing.TB, c estimator.Config, hop int, x []float32) track {
	tb.Helper()
	tracker, out := newTracker(tb, c), track{rate: c.Rate}
	for ; len(x) >= hop; x = x[hop:] {
		tracker.Write(x[:hop])
		out.readings = append(out.readings, tracker.Read())
	}
	return out
}

// track records x and tracks it with the default settings.
func (s studio) track(tb testing.TB, hop int, x []float64) track {
	tb.Helper()
	return run(tb, estimator.Config{Rate: s.rate}, hop, s.record(x))
}

func (k track) time(r estimator.Reading) float64 { return float64(r.Samples) / k.rate }

// from returns the readings after the given time.
func (k track) from(seconds float64) track {
	for len(k.readings) > 0 && k.time(k.readings[0]) <= seconds {
		k.readings = k.readings[1:]
	}
	return k
}

// off returns how many cents r is from hz, and infinity if it has no pitch.
func off(r estimator.Reading, hz float64) float64 {
	if r.State != estimator.StateTone || r.Hz/hz <= 0 {
		return math.Inf(1)
	}
	return math.Abs(dsp.Cents(r.Hz / hz))
}

// worst returns the largest distance from hz in cents, and infinity for no readings.
func (k track) worst(hz float64) float64 {
	if len(k.readings) == 0 {
		return math.Inf(1)
	}
	worst := 0.0
	for _, r := range k.readings {
		worst = max(worst, off(r, hz))
	}
	return worst
}

// settles returns the time of the first reading from which all are within cents of hz.
func (k track) settles(hz, cents float64) float64 {
	at := math.Inf(1)
	for i := len(k.readings) - 1; i >= 0 && off(k.readings[i], hz) <= cents; i-- {
		at = k.time(k.readings[i])
	}
	return at
}

// share returns the share of readings for which is holds.
func (k track) share(is func(estimator.Reading) bool) float64 {
	count := 0
	for _, r := range k.readings {
		if is(r) {
			count++
		}
	}
	return float64(count) / float64(len(k.readings))
}

func pitched(r estimator.Reading) bool { return r.State == estimator.StateTone }

// atMost fails the test unless got ≤ limit, so also where got is NaN.
func atMost(tb testing.TB, what string, hz, got, limit float64) {
	tb.Helper()
	if !(got <= limit) {
		tb.Errorf("%s at %.2f Hz: %.4g, want at most %.4g", what, hz, got, limit)
	}
}
