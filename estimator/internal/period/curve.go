// Package period finds the lags at which a signal repeats. It finds them only
// roughly: the formulas make the measurement.
package period

import (
	"math"
	"math/bits"

	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
)

// longestLag is the longest period that a level of a pyramid answers for, in its own samples.
const longestLag = kernel.Lags - 4

// Level returns the level of a pyramid that answers for a period.
func Level(period float64) int {
	_, exponent := math.Frexp(period / longestLag)
	return max(0, exponent)
}

// A Dip is a minimum of the difference between a signal and its own past. The zero value means none.
type Dip struct {
	// Period is the lag, in full-rate samples.
	Period float64
	// Depth is the difference at that lag over its mean at all shorter ones, as in YIN.
	// It is about the share of the power that does not repeat.
	Depth float64
}

// A Curve is the squared difference between the newest samples of one level and those each lag earlier.
type Curve struct {
	differences [kernel.Lags]float32 // from a lag of 1
	sums        [kernel.Lags]float32 // their running sum
	dips        [kernel.Lags / 2]Dip
}

// Dips compares the newest window samples of a level with their past, and returns the dips in order of period.
// They are valid until the next call.
func (c *Curve) Dips(history *pyramid.Pyramid, level, window int) []Dip {
	const shallowest = 0.6 // a depth that noise often reaches
	c.differences = [kernel.Lags]float32{}
	kernel.Differences(&c.differences, history.Last(level, window+kernel.Lags))
	found := kernel.Minima(&c.sums, &c.differences, shallowest) & (1<<(kernel.Lags-2) - 1)
	dips := c.dips[:0]
	for ; found != 0; found &= found - 1 {
		i := bits.TrailingZeros64(found)
		var around [5]float32 // the difference at lag 0 is zero
		copy(around[max(0, 2-i):], c.differences[max(0, i-2):])
		off, least := minimum(&around)
		lag := float64(i + 1)
		dips = append(dips, Dip{(lag + off) * float64(int(1)<<level), least * lag / float64(c.sums[i])})
	}
	return dips
}

// Near returns the deepest dip within reach of a period. The reach is a share of the period.
// If there is no such dip, the result has a Depth of 1 and no Period.
func (c *Curve) Near(history *pyramid.Pyramid, period, reach float64) Dip {
	best := Dip{Depth: 1}
	for _, d := range c.Dips(history, min(Level(period*(1+reach/2)), history.Levels()-1), kernel.Lags) {
		if math.Abs(d.Period-period) < reach*period && d.Depth < best.Depth {
			best = d
		}
	}
	return best
}

// minimum fits a quartic to five values, of which the middle one is a local minimum.
// It returns the place of the quartic's minimum, from the middle, and its value.
func minimum(y *[5]float32) (off, least float64) {
	y0, y1, y2, y3, y4 := float64(y[0]), float64(y[1]), float64(y[2]), float64(y[3]), float64(y[4])
	first, second := (y3-y1)/2, y1-2*y2+y3 // central differences
	third, fourth := (y4-y0)/2-2*first, y0+y4-2*y2-4*second
	a, b, c, d := first-third/6, second/2-fourth/24, third/6, fourth/24
	t := -first / second
	if bend := 2*b + t*(6*c+12*t*d); bend > 0 { // one Newton step from the parabola's vertex
		if next := t - (a+t*(2*b+t*(3*c+4*t*d)))/bend; math.Abs(next) < 1 {
			t = next
		}
	}
	return t, max(0, y2+t*(a+t*(b+t*(c+t*d))))
}
