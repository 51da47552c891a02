// Package analytic measures a complex tone with the signed and peak formulas,
// pooled over a ladder of growing spans and spacings.
package analytic

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/kernel"
	"github.com/nift/nift/estimator/internal/pyramid"
)

const (
	firstSpan = 16 // samples: the fewest from which the noise can be judged
	// longestSpan and longestSeconds bound the top rung, and so the memory and
	// the time that one reading can take.
	longestSpan    = 1 << 17
	longestSeconds = 1.5
	// freshSpan: longer rungs are redone only when a quarter of them is new.
	freshSpan = 1024
	// leastCoherence is the share of the power that must be the tone (3 dB SNR).
	leastCoherence = 0.66
	// chance is the log-likelihood that a rung's coherence must reach. Noise
	// does so once in e^chance tries.
	chance = 24
	// branchDoubt is the largest σ, in radians, of the angle that a rung is
	// expected at, against π to the next branch.
	branchDoubt = 0.2
	// float32Noise is the least noise believed, as a share of the power.
	float32Noise = 1e-14
)

// A Ladder keeps the recent complex signal and measures it.
type Ladder struct {
	i, q  *pyramid.Pyramid // one level each
	rungs []rung
}

// A rung is the last measurement over one span.
type rung struct {
	span  int
	at    int64 // the sample count when it was made; 0 for never
	value estimate.Estimate
}

// New returns a ladder for the given sample rate.
func New(rate float64) *Ladder {
	longest := int(min(longestSpan, rate*longestSeconds))
	l := &Ladder{i: pyramid.New([]int{longest}), q: pyramid.New([]int{longest})}
	for span := firstSpan; span <= longest; span *= 2 {
		l.rungs = append(l.rungs, rung{span: span})
	}
	return l
}

// Write appends samples, which must be [kernel.Usable].
func (l *Ladder) Write(z []complex64) {
	var i, q [256]float32
	for len(z) > 0 {
		n := min(len(z), len(i))
		for j, v := range z[:n] {
			i[j], q[j] = real(v), imag(v)
		}
		l.i.Write(i[:n])
		l.q.Write(q[:n])
		z = z[n:]
	}
}

// Reset forgets the signal.
func (l *Ladder) Reset() {
	l.i.Reset()
	l.q.Reset()
	for r := range l.rungs {
		l.rungs[r].at = 0
	}
}

// Power returns the mean of |z|² over the newest span samples, or all there are.
func (l *Ladder) Power(span int) float64 {
	n := int(min(int64(span), l.i.Count(0)))
	i, q := l.i.Last(0, n), l.q.Last(0, n)
	return (kernel.Dot(i, i) + kernel.Dot(q, q)) / float64(max(n, 1))
}

// Measure returns the most precise reading that agrees with all shorter spans.
func (l *Ladder) Measure() estimate.Estimate {
	const blindSpan = 256 // samples: a tone at the least coherence shows by here
	var choice estimate.Choice
	now := l.i.Count(0)
	for index := range l.rungs {
		r := &l.rungs[index]
		if int64(r.span) > now {
			break
		}
		if r.at == 0 || r.span <= freshSpan || now-r.at >= int64(r.span/4) {
			r.at, r.value = now, l.measure(r.span, choice.Best)
		}
		if !choice.Best.Valid() && !r.value.Valid() && r.span < blindSpan {
			continue
		}
		if !r.value.Valid() || !choice.Offer(r.value) {
			break
		}
	}
	return choice.Best
}

// measure pools the formulas over span samples. The spacing is a third of the
// span, where the variance is least, or as near as guide makes safe.
//
// With R = Σ z[n+m]·conj z[n], Im R is the pooled numerator of signed and Re R
// that of peak. They share a divisor, which the arc tangent cancels.
func (l *Ladder) measure(span int, guide estimate.Estimate) estimate.Estimate {
	m := 1
	if guide.Valid() {
		m = max(1, int(min(float64(span/3), branchDoubt/guide.Sigma)))
	}
	i, q := l.i.Last(0, span), l.q.Last(0, span)
	count := span - m
	re := kernel.Dot(i[m:], i) + kernel.Dot(q[m:], q)
	im := kernel.Dot(q[m:], i) - kernel.Dot(i[m:], q)
	older := kernel.Dot(i[:count], i) + kernel.Dot(q[:count], q)
	newer := kernel.Dot(i[m:], i[m:]) + kernel.Dot(q[m:], q[m:])
	coherence := math.Hypot(re, im) / math.Sqrt(older*newer)
	n, spacing := float64(count), float64(m)
	if !(coherence >= leastCoherence) || -n*math.Log(max(1-coherence*coherence, float32Noise)) < chance {
		return estimate.Estimate{}
	}
	expected := guide.Alpha * spacing
	angle := expected + math.Remainder(math.Atan2(im, re)-expected, 2*math.Pi)
	noise := max(1/coherence-1, float32Noise) * (1 + 24/n) // with Student's correction, roughly
	sigma := math.Sqrt(spacing*noise+n*noise*noise/2) / (n * spacing)
	return estimate.Estimate{Alpha: angle / spacing, Sigma: sigma, Span: float64(span)}
}
