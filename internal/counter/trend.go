package counter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

// overlapGain is how much the half overlap of neighbouring windows raises the
// variance of an average of points: 1 + 2·hannOverlap(½).
const overlapGain = 4.0 / 3

// A trend is a phaseModel fitted through points by least squares.
type trend struct {
	phaseModel // its origin is the mean time of the points
	// The phase is a sum of three orthogonal terms in d, the time from the
	// mean: 1, d, and d² − skew·d − spread. These are their variances.
	flatVar, slopeVar, bendVar float64
	skew, spread               float64
}

// fitTrend fits a line through three or more points whose phases have the
// given variance, or a parabola if they bend by more than bendSigmas.
func fitTrend(points []point, variance, bendSigmas float64) trend {
	n, origin := float64(len(points)), points[0].phaseModel
	// Working from the line between the ends keeps the sums small.
	last := &points[len(points)-1]
	origin.freq, origin.chirp = last.phase.minus(origin.phase)/(last.t-origin.t), 0
	mean := 0.0
	for i := range points {
		mean += (points[i].t - origin.t) / n
	}
	origin = origin.at(origin.t + mean)
	var d2, d3, d4, y0, y1, y2 float64
	for i := range points {
		d := points[i].t - origin.t
		y := points[i].phase.minus(origin.phase) - origin.freq*d
		d2, d3, d4, y0, y1, y2 = d2+d*d, d3+d*d*d, d4+d*d*d*d, y0+y, y1+y*d, y2+y*d*d
	}
	variance *= overlapGain
	t := trend{phaseModel: origin, flatVar: variance / n, slopeVar: variance / d2, skew: d3 / d2, spread: d2 / n}
	size := d4 - t.skew*d3 - t.spread*d2
	bend := (y2 - t.skew*y1 - t.spread*y0) / size
	if bend*bend > bendSigmas*bendSigmas*variance/size {
		t.bendVar = variance / size
	} else {
		bend = 0
	}
	t.phase = t.phase.plus(y0/n - bend*t.spread)
	t.freq += y1/d2 - bend*t.skew
	t.chirp = 2 * bend
	return t
}

func (t *trend) phaseVar(at float64) float64 {
	d := at - t.t
	return t.flatVar + t.slopeVar*d*d + t.bendVar*dsp.Square(d*d-t.skew*d-t.spread)
}

func (t *trend) freqVar(at float64) float64 {
	return t.slopeVar + t.bendVar*dsp.Square(2*(at-t.t)-t.skew)
}

// miss returns how far the phase of p lies above the trend, in cycles.
func (t *trend) miss(p *point) float64 { return p.phase.minus(t.at(p.t).phase) }

// scatter returns the sum of the squares by which points miss the trend.
func (t *trend) scatter(points []point) (sum float64) {
	for i := range points {
		sum += dsp.Square(t.miss(&points[i]))
	}
	return sum
}

// crossing returns the time near t at which two trends have the same phase.
func crossing(before, after *trend, t float64) float64 {
	a, b := before.at(t), after.at(t)
	if a.freq == b.freq {
		return math.Inf(1)
	}
	return t - wrap(b.phase.minus(a.phase))/(b.freq-a.freq)
}
