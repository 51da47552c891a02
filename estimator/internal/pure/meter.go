// Package pure measures a single sinusoid straight from its samples, with the
// pooled formulas over growing spans. It needs only a fraction of a
// cycle, and declines whatever is not a sinusoid.
package pure

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/pyramid"
)

const (
	// firstSpan is the fewest samples from which the noise can be judged.
	firstSpan = 16
	// mostPooled is the most samples that are pooled at one level; longer spans use a coarser level.
	mostPooled = 256
	// Over less than leastCycles, any smooth curve fits a sinusoid.
	leastCycles = 0.17
	// A span of impureCycles or more may have some distortion, because the residual then shows how much that biases the
	// fit.
	impureCycles = 0.6
	// Past enoughCycles the partial follower is as good, and cheaper.
	enoughCycles = 3
	// worstSigma keeps a reading within 5 cents at four standard deviations.
	worstSigma = 1.25 * dsp.Cent
	// roughSigma is enough to count a span's cycles by.
	roughSigma = 12 * dsp.Cent
	// WorstImpurity is the residual power, as a share of the signal's, at which
	// the search is hopeless: -43 dB, for which σ would be about 4 cents.
	WorstImpurity = 5e-5
	// leastSNR is the power ratio under which a span says nothing.
	leastSNR = 8
)

// A Result is what the meter found. Its Estimate is not valid if the signal is
// not a sinusoid, or too noisy or too new.
type Result struct {
	estimate.Estimate
	Formula Formula
	// PureCycles is the longest span, in cycles, that held nothing but a
	// sinusoid and white noise.
	PureCycles float64
}

// A Meter measures the newest samples of a pyramid. It keeps no state.
type Meter struct {
	History *pyramid.Pyramid
	// Longest is the longest span to try, in samples.
	Longest int
	// Ample is the span, in samples, past which the search may end.
	Ample int
}

// Measure returns the most precise reading that rests on at least minCycles.
// power is the signal's recent variance.
func (m Meter) Measure(minCycles, power float64) Result {
	// Under about 15 dB SNR the search would be long, and in vain.
	const noiseShare = 0.03
	if pool(turner, m.History.Last(0, firstSpan), 1).noise > noiseShare*power {
		return Result{}
	}
	// A sinusoid 20 dB under the sound is the ringing after an edge of a lower wave.
	const leastShare = 0.01
	r := m.better(minCycles)
	if r.Cycles() >= impureCycles && m.History.Power(int(r.Span)) < leastShare*power {
		return Result{}
	}
	return r
}

// better tries peak and zero separately. The phase at which the span
// falls decides which is more precise. DC bends peak in a way that a short span
// cannot show, so zero wins where they disagree.
func (m Meter) better(minCycles float64) Result {
	peak := m.search(Peak, minCycles)
	if peak.PureCycles >= 1 { // DC would have shown
		return peak
	}
	zero := m.search(Zero, minCycles)
	zero.PureCycles = max(zero.PureCycles, peak.PureCycles)
	peak.PureCycles = zero.PureCycles
	switch {
	case !zero.Valid():
		return peak
	case !peak.Valid(), zero.Sigma < peak.Sigma:
		return zero
	case zero.Span >= peak.Span && math.Abs(zero.Alpha-peak.Alpha) > estimate.Reach*zero.Sigma:
		return zero
	}
	return peak
}

// Confirm tries a single span of about one cycle, for a sinusoid that has been
// at alpha. The result is valid only if it still is, with nothing but noise beside it.
func (m Meter) Confirm(alpha float64) Result {
	const leastSpan = 2 * firstSpan
	span := max(leastSpan, int(2*math.Pi/alpha)+1)
	level := m.levelOf(span)
	c := search{formula: Peak, alpha: alpha, sigma: worstSigma * alpha, noiseSpan: leastSpan}
	c.noise = pool(turner, m.History.Last(0, leastSpan), 1).noise
	e, impurity := c.measure(m.History.Last(level, span>>level), level)
	if !e.Valid() || impurity > 0 || e.Sigma > worstSigma*alpha || math.Abs(e.Alpha-alpha) > estimate.Reach*e.Sigma {
		return Result{}
	}
	return Result{e, Peak, e.Cycles()}
}

// levelOf returns the finest level at which span has no more than mostPooled samples.
func (m Meter) levelOf(span int) (level int) {
	for span>>level > mostPooled && level+1 < m.History.Levels() {
		level++
	}
	return level
}

// Onset reports whether the sinusoid in r is all that has been heard of late:
// before it there was silence, faint noise, or the start of the stream.
func (m Meter) Onset(r Result) bool {
	const (
		missed = 1.5  // the longest pure span may fall short of the onset by a step
		faint  = 0.01 // of the sinusoid's power
	)
	span := int(max(r.Span, r.PureCycles*2*math.Pi/r.Alpha))
	level := m.levelOf(span)
	n := min(span>>level, mostPooled)
	x := m.History.Last(level, 2*n+int(missed*float64(n)))
	return pyramid.Variance(x[:2*n]) < faint*pyramid.Variance(x[n:])
}

// A search is what one formula has found, as it is tried over ever longer spans.
type search struct {
	formula      Formula
	alpha, sigma float64 // by the last span, in radians a full-rate sample
	noise        float64 // variance at the full rate, as seen at spacing 1
	noiseSpan    int     // the samples it was seen in
}

func (m Meter) search(formula Formula, minCycles float64) Result {
	const patience = 2 // one span may fail by chance
	c := search{formula: formula, alpha: math.Pi / 2, sigma: math.Pi}
	result := Result{Formula: formula}
	var choice estimate.Choice
	longest := int(min(int64(m.Longest), m.History.Count(0)))
	for span, failures, impure := firstSpan, 0, 0; span <= longest && failures < patience; {
		level := c.levelFor(span, m.History.Levels())
		if span>>level > 2*mostPooled {
			break
		}
		e, impurity := c.measure(m.History.Last(level, span>>level), level)
		cycles := e.Cycles()
		precise := e.Valid() && e.Sigma < worstSigma*e.Alpha
		// At a quarter period the formulas are blind to some overtones, so a
		// span counts as pure only if the shorter ones were too.
		if impurity > 0 {
			impure++
		} else if impure < patience && e.Sigma < roughSigma*e.Alpha {
			result.PureCycles = cycles
		}
		usable := precise && cycles >= max(minCycles, leastCycles) && (impurity == 0 || cycles >= impureCycles)
		if impurity > WorstImpurity || usable && !choice.Offer(e) {
			failures++
		}
		switch {
		case !choice.Best.Valid() && cycles < enoughCycles, cycles < 1:
			span += span / 4 // fine steps, since they set the delay after a change
		case cycles < enoughCycles || span < m.Ample:
			span += span / 2
		default:
			failures = patience
		}
	}
	result.Estimate = choice.Best
	return result
}

// levelFor returns the level at which to measure a span. It is coarse enough to keep the work small,
// as far as the frequency so far leaves eight samples in a cycle.
func (c *search) levelFor(span, levels int) (level int) {
	for span>>level > mostPooled && level+1 < levels && (c.alpha+c.sigma)*float64(int(2)<<level) < math.Pi/4 {
		level++
	}
	return level
}

// measure fits a sinusoid to x, which is at the given level of the pyramid. Its impurity is
// the share of the power that is neither the sinusoid nor white noise.
func (c *search) measure(x []float32, level int) (e estimate.Estimate, impurity float64) {
	stride := float64(int(1) << level)
	if level == 0 && len(x) >= c.noiseSpan+c.noiseSpan/2 {
		c.noise, c.noiseSpan = pool(turner, x, 1).noise, len(x)
	}
	widest := len(x) / 4
	if c.formula == Zero {
		widest = len(x) / 6
	}
	m := spacing(c.alpha*stride, c.sigma*stride, widest)
	f := pool(c.formula, x, m)

	// Both noise figures are estimates, the rougher the shorter the span, and
	// converters roll their noise off towards half the rate.
	white := c.noise / stride
	slack := 2 + 100/float64(c.noiseSpan)
	excess := max(0, f.noise-slack*max(white, 2*float32Noise*f.signal))
	if f.signal <= leastSNR*f.noise {
		if excess > 0 {
			impurity = 1
		}
		return estimate.Estimate{}, impurity
	}
	impurity = excess / f.signal

	// What is not white does not average out, so it counts in full.
	doubt := 1 + 24/float64(len(x)) // Student's correction, roughly
	variance := doubt*f.cosVariance(c.formula, x, m, max(white, f.noise-excess)) + impurity/4
	spread := math.Sqrt(variance)
	steep := math.Sqrt(max(1-f.cos*f.cos, spread))
	distance := float64(m) * stride
	c.alpha, c.sigma = solve(f.cos, c.alpha*distance)/distance, spread/steep/distance
	return estimate.Estimate{Alpha: c.alpha, Sigma: c.sigma, Span: float64(len(x)) * stride}, impurity
}
