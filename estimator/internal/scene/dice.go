package scene

import (
	"math"
	"math/rand/v2"
)

// dice make the random choices of one scene.
type dice struct {
	*rand.Rand
	// gentle keeps the slides within a note so slow and small that they are not new notes.
	gentle bool
}

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

// spread is between on a logarithmic scale.
func (d dice) spread(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

func (d dice) chance(p float64) bool { return d.Float64() < p }

// maybe returns v with a chance of p, and otherwise 0.
func (d dice) maybe(p, v float64) float64 {
	if d.chance(p) {
		return v
	}
	return 0
}

func (d dice) normal(mean, deviation float64) float64 { return mean + deviation*d.NormFloat64() }

func (d dice) oneOf(values ...float64) float64 { return values[d.IntN(len(values))] }

// weighted returns an index, with chances in proportion to the weights.
func (d dice) weighted(weights ...float64) int {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	left := total * d.Float64()
	for i, w := range weights {
		left -= w
		if left < 0 {
			return i
		}
	}
	return len(weights) - 1
}

// white returns n samples of white noise of unit power.
func (d dice) white(n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(d.NormFloat64())
	}
	return x
}

// A curve gives a value for each time or frequency.
type curve func(float64) float64

// through returns the curve of straight lines through knots, which are at 0, 1, 2, …
func through(knots []float64) curve {
	return func(at float64) float64 {
		at = min(max(at, 0), float64(len(knots)-1))
		i := min(int(at), len(knots)-2)
		return knots[i] + (knots[i+1]-knots[i])*(at-float64(i))
	}
}

func (d dice) knots(count int, size float64) curve {
	knots := make([]float64, count)
	for i := range knots {
		knots[i] = d.normal(0, size)
	}
	return through(knots)
}

// wander returns a random curve over so many seconds, of about that size, which turns hz times a second.
func (d dice) wander(seconds, hz, size float64) curve {
	line, start := d.knots(int(seconds*hz)+3, size), d.Float64()
	return func(t float64) float64 { return line(start + t*hz) }
}

// equalizer returns a random curve from Hz to dB, with so many turns between 20 Hz and 8 kHz.
func (d dice) equalizer(db float64, turns int) curve {
	line, perLog := d.knots(turns, db), float64(turns-1)/math.Log(8000/20)
	return func(hz float64) float64 { return line(perLog * math.Log(hz/20)) }
}
