package period

import (
	"math"
	"math/bits"

	"github.com/nift/nift/estimator/internal/kernel"
)

// A curve is the squared difference between the newest samples of one level and
// those each lag earlier: d[lag−1].
type curve struct {
	d      [kernel.Lags]float32
	sums   [kernel.Lags]float32 // the running sum of d, as of the last call of dips
	window int                  // samples summed
}

// A dip is a minimum of a curve, in that level's samples.
type dip struct {
	lag float64
	// depth is the difference at the dip over its mean at all shorter lags,
	// as in YIN: 0 where the signal repeats, near 1 in noise.
	depth float64
	// doubt is how far depth may be too high because the dip lies between lags.
	doubt float64
	// power is the variance of what varies within that lag.
	power float64
}

// dips appends the curve's dips, up to the lag longest, to list in order of lag.
func (c *curve) dips(list []dip, longest int) []dip {
	const shallowest = 0.6 // a depth past any use, even to hold a note
	found := kernel.Minima(&c.sums, &c.d, shallowest) & (1<<min(longest, kernel.Lags-2) - 1)
	for edged := c.edged(); found != 0; found &= found - 1 {
		list = append(list, c.refine(bits.TrailingZeros64(found), edged))
	}
	return list
}

// power returns the variance of what varies within a lag. It needs c.sums.
func (c *curve) power(lag int) float64 { return float64(c.sums[lag-1]) / float64(2*lag*c.window) }

// refine places the minimum near d[i] with a quartic through five lags.
func (c *curve) refine(i int, edged bool) dip {
	const doubtShare = 0.05 // of the fourth difference: about the next term of the series
	var y0 float64          // the difference at lag 0 is zero
	if i >= 2 {
		y0 = float64(c.d[i-2])
	}
	y1, y2, y3, y4 := float64(c.d[i-1]), float64(c.d[i]), float64(c.d[i+1]), float64(c.d[i+2])
	first, second := (y3-y1)/2, y1-2*y2+y3
	third, fourth := (y4-y0)/2-2*first, y0+y4-2*y2-4*second
	a, b, g, h := first-third*(1.0/6), second/2-fourth*(1.0/24), third*(1.0/6), fourth*(1.0/24)
	t := -first / second
	if bend := 2*b + t*(6*g+12*t*h); bend > 0 { // one Newton step from the parabola's vertex
		if next := t - (a+t*(2*b+t*(3*g+4*t*h)))/bend; math.Abs(next) < 1 {
			t = next
		}
	}
	scale := float64(i+1) / float64(c.sums[i])
	if edged { // the dip is a V
		floor := y2 - math.Abs(first)
		return dip{float64(i+1) + t, y2 * scale, (y2 - max(0, floor)) * scale, c.power(i + 1)}
	}
	return dip{
		lag:   float64(i+1) + t,
		depth: max(0, (y2+t*(a+t*(b+t*(g+t*h))))*scale),
		doubt: math.Abs(t*fourth) * doubtShare * scale,
		power: c.power(i + 1),
	}
}

// edged reports whether the signal has edges that jump within one sample, as a
// square or saw made without band-limiting has: the curve then rises from lag 0
// in a straight line. Such a wave repeats exactly only after many periods.
func (c *curve) edged() bool {
	// Of the first step. A smooth wave bends by +2, white noise by -1, and an
	// edge at the window's end by 0.1 or so.
	const least, most = -0.3, 0.2
	bend, next := c.d[1]-2*c.d[0], c.d[2]-2*c.d[1]+c.d[0]
	return max(bend, next) < most*c.d[0] && min(bend, next) > least*c.d[0]
}

// first returns the first of dips that the deepest does not outdo: a signal
// repeats at every multiple of its period.
func first(dips []dip) (dip, bool) {
	deepest := math.Inf(1)
	for _, d := range dips {
		deepest = min(deepest, d.depth)
	}
	for _, d := range dips {
		if !outdoes(deepest, d.depth-d.doubt) {
			return d, true
		}
	}
	return dip{}, false
}

// A margin is twice the share of the power that the odd partials of a lower
// octave must have for it to be the note.
const (
	// openMargin is -16 dB: body resonances and sympathetic strings are mostly weaker.
	openMargin = 0.05
	// cleanMargin is -23 dB, and serves where the signal repeats almost perfectly.
	cleanMargin = 0.01
)

// outdoes reports whether a longer period repeats so much better than a shorter
// one that it is the real period.
func outdoes(longer, shorter float64) bool {
	const (
		scatter = 1.8 // the ratio by which depths differ through noise alone
		steep   = 5   // takes cleanMargin to openMargin by a depth of 0.008
	)
	return shorter > scatter*longer+min(openMargin, cleanMargin+steep*longer)
}

// glide is how far a period may move between updates. In 6 ms, that is nine octaves a second.
const glide = 0.04

// near reports whether two periods may be one note.
func near(a, b float64) bool { return math.Abs(a-b) < glide*b }
