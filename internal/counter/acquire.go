package counter

import (
	"math"
	"slices"

	"github.com/nift/nift/internal/dsp"
)

const (
	// A tone is acquired from acquirePoints windows.
	// The first leadPoints are then dropped, because the tone may have begun inside them.
	acquirePoints, leadPoints = 8, 2
	// acquireWindows is how many window widths those points span, with room for the width to grow.
	acquireWindows = 4.7
	// Each of acquirePasses refines the frequency by orders of magnitude.
	acquirePasses = 4
	// bendSigmas is how clearly a phase must bend to be taken for a sweep.
	bendSigmas = 4
)

// acquire looks for a tone near freq in the newest samples, going no further
// back than floor. If there is one, it returns its points in the memory of
// points, and a predictor on the last of them.
func (l *demodulator) acquire(freq, floor float64, points []point) ([]point, predictor, bool) {
	c := phaseModel{t: l.end(), freq: freq}
	var f predictor
	for pass := range acquirePasses {
		width := l.trackingWindow(c.freq)
		first := l.end() - width*acquirePoints/2
		if first-width/2 < floor {
			return points[:0], f, false
		}
		points = points[:0]
		next := c.at(first)
		for range acquirePoints {
			p := l.fit(next, width)
			if !l.isTone(&p) || len(points) > 0 && math.Abs(swell(points[len(points)-1].amplitude, p.amplitude)) > 0.4 {
				return points[:0], f, false
			}
			points, next = append(points, p), p.at(p.t+width/2)
		}
		f = settle(points[leadPoints:])
		if pass > 0 && !(f.variance() < dsp.Square(mostPhaseNoise)) {
			return points[:0], f, false
		}
		t := fitTrend(points[leadPoints:], f.variance(), bendSigmas)
		c, f.chirp = t.phaseModel, t.chirp
	}
	// Over so few points, noise can have a steady phase by chance. The tone must also stand out in power.
	if p := &f.last; !l.proven && p.variance(p.rest) > dsp.Square(2*mostPhaseNoise) {
		return points[:0], f, false
	}
	// The ringing on the flat top of a slow square wave is not a tone. It is weak against the whole wave.
	var around level
	around.add(&l.history, l.end()-l.longest, l.end())
	if dsp.Square(f.last.amplitude) < l.share()*around.power(l.isIQ()) {
		return points[:0], f, false
	}
	for i := leadPoints; i+fewestPoints <= len(points); i++ {
		f.leakage.probe(l, points[i:i+fewestPoints])
	}
	return slices.Delete(points, 0, leadPoints), f, true
}

// settle returns a predictor that stands on the last of some evenly spaced points.
// It takes its estimate of the noise from their scatter.
func settle(points []point) predictor {
	var f predictor
	var sum, squares float64
	for i := 2; i < len(points); i++ {
		bend := points[i].phase.minus(points[i-1].phase) - points[i-1].phase.minus(points[i-2].phase)
		f.seen, sum, squares = f.seen+1, sum+bend, squares+bend*bend
		f.swellNoise += dsp.Square(swell(points[i-1].amplitude, points[i].amplitude))
	}
	f.phaseNoise = max(0, squares-sum*sum/f.seen) / (f.seen - 1)
	f.swellNoise /= f.seen
	f.restart(&points[len(points)-2], &points[len(points)-1])
	return f
}

// reachBack extends a segment backwards in time, for as long as the tone is smooth and no further than floor.
func (l *demodulator) reachBack(s *segment, floor float64) {
	f := s.predictor
	f.restart(&s.points[1], &s.points[0])
	slices.Reverse(s.points)
	for len(s.points) < cap(s.points)-1 {
		c, width := f.expect(l, -1)
		if c.t-width/2 < floor {
			break
		}
		p := l.fit(c, width)
		if !f.accepts(l, c, &p) {
			break
		}
		// The noise is copied before this point is taken, since the earliest point may hold some of an earlier sound.
		s.phaseNoise, s.swellNoise, s.seen = f.phaseNoise, f.swellNoise, f.seen
		f.take(c, &p)
		s.points = append(s.points, p)
	}
	slices.Reverse(s.points)
}
