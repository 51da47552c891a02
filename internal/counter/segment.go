package counter

import (
	"math"
	"slices"
	"sort"

	"github.com/nift/nift/internal/dsp"
)

const (
	// The phase at the edge of a segment comes from a trend through trendPoints. They are enough to average noise, and
	// few enough to follow a sweep.
	trendPoints = 8
	// fewestPoints are one more than a parabola needs.
	fewestPoints = 4
	// keptPoints bounds the points of a segment that are remembered.
	keptPoints = 2048
)

// A segment is a span of time in which the tone is smooth.
type segment struct {
	predictor
	passband   passband
	points     []point // the latest ones, in order of time
	added      int
	begin, end float64 // end is +Inf until it is known
}

func (s *segment) meanAmplitude() (mean float64) {
	for i := range s.points {
		mean += s.points[i].amplitude / float64(len(s.points))
	}
	return mean
}

// firstAfter returns the place of the first point later than t.
func firstAfter(points []point, t float64) int {
	return sort.Search(len(points), func(i int) bool { return points[i].t > t })
}

// trendNear returns the trend of the points nearest to t. Where the frequency
// wavers, it takes fewer.
func (s *segment) trendNear(t float64) trend {
	for n := trendPoints; n >= fewestPoints; n-- {
		if near, fits := s.trendOf(n, t); fits {
			return near
		}
	}
	return fitTrend(s.nearest(fewestPoints, t), s.variance(), 0)
}

// wavers says whether the frequency near t is neither steady nor sweeping evenly.
func (s *segment) wavers(t float64) bool {
	_, fits := s.trendOf(trendPoints, t)
	return !fits
}

// trendOf returns the trend of the n points nearest to t, and whether they lie on it.
// It takes the noise from the residual in their windows, because the predictor takes a waver for noise.
func (s *segment) trendOf(n int, t float64) (near trend, fits bool) {
	points := s.nearest(n, t)
	first, last := &points[0], &points[len(points)-1]
	noise := first.variance(max(first.rest, last.rest, rounding16))
	near = fitTrend(points, s.variance(), bendSigmas)
	return near, near.scatter(points) <= float64(len(points))*dsp.Square(bendSigmas)*noise
}

// nearest returns up to n points around t.
func (s *segment) nearest(n int, t float64) []point {
	n = min(n, len(s.points))
	first := max(0, min(firstAfter(s.points, t)-n/2, len(s.points)-n))
	return s.points[first : first+n]
}

// trim drops the points whose windows reach outside a span, but keeps enough
// for a trend.
func (s *segment) trim(from, to float64) {
	n := len(s.points)
	for n > fewestPoints && s.points[n-1].t+s.points[n-1].width/2 > to {
		n--
	}
	first := 0
	for n-first > fewestPoints && s.points[first].t-s.points[first].width/2 < from {
		first++
	}
	s.points = slices.Delete(s.points[:n], 0, first)
}

// An edge is the phase at the boundary between two gates.
type edge struct {
	phaseModel
	variance      float64 // of the phase that was measured, in cycles²
	centre, width float64 // of the window that it was measured in
	// carried is the standard deviation that comes from carrying the phase from the window's centre to the boundary.
	// It is negative if the phase was carried backwards.
	carried float64
	// slopeVar is the variance of the frequency where the phase was not
	// measured, but read off the line between two points.
	slopeVar float64
}

const (
	// The window at a boundary is at most gatesPerWindow of a gate, so that the gate is a plain mean.
	gatesPerWindow    = 0.25
	fewestEdgeSamples = 12 // four for each unknown of the fit
	// If a window is longer than mostGatesInWindow gates, the boundaries are interpolated between points.
	mostGatesInWindow = 16
	straySigmas       = 3
)

// edgeAt measures the phase at time t, for gates of a length in samples. Its
// window is moved, if need be, to lie within the segment.
func (s *segment) edgeAt(l *demodulator, t, gate float64) edge {
	i := firstAfter(s.points, t)
	inside := i > 0 && i < len(s.points)
	var c phaseModel
	var near trend
	if inside {
		a, b := &s.points[i-1], &s.points[i]
		c = phaseModel{a.t, a.phase, meanFreq(a, b), 0}
	} else {
		near = s.trendNear(t)
		c = near.phaseModel
	}
	tracking := s.points[min(i, len(s.points)-1)]
	width := l.window(c.at(t).freq, min(gate*gatesPerWindow, tracking.width), fewestEdgeSamples)
	if s.passband.scale > 1 { // a shorter window would let the other sounds in
		width = tracking.width
	}
	if gate*mostGatesInWindow < width {
		slopeVar := 2 * s.variance() * (1 - hannOverlap(0.5)) / dsp.Square(width/2)
		return edge{phaseModel: c.at(t), centre: t, width: width, slopeVar: slopeVar}
	}
	e := edge{variance: s.variance() * tracking.width / width, centre: t, width: width}
	if !inside {
		e.centre = max(min(t, min(s.end, l.end())-width/2), s.begin+width/2)
	}
	c = c.at(e.centre)
	if inside {
		c.chirp = tracking.chirp
	}
	p := l.fit(c, width)
	e.phaseModel = p.at(t)
	if !inside {
		// A trend that has missed this window by more than noise may miss its end by twice as much.
		strayed := max(0, dsp.Square(near.miss(&p))-dsp.Square(straySigmas)*(e.variance+near.flatVar))
		if s.wavers(t) {
			strayed = max(strayed, s.phaseNoise)
		}
		e.carried = math.Sqrt(near.freqVar(t)+strayed/dsp.Square(width/4)) * (t - e.centre)
	}
	return e
}

// meanBetween returns the mean frequency from one edge to another, and its
// standard deviation, in cycles a sample.
func meanBetween(a, b *edge) (freq, sigma float64) {
	shared := hannOverlap(math.Abs(b.centre-a.centre)/b.width) * math.Sqrt(a.variance*b.variance)
	variance := max(0, a.variance+b.variance-2*shared) + dsp.Square(b.carried-a.carried)
	length := b.t - a.t
	return b.phase.minus(a.phase) / length, math.Sqrt(variance/dsp.Square(length) + b.slopeVar)
}
