// Package analytic measures a complex tone with the signed and peak formulas,
// pooled over growing spans and spacings.
package analytic

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
)

const (
	firstSpan = 16 // samples: the fewest from which the noise can be judged
	// longestSpan and longestSeconds bound the longest span, and so the memory and
	// the time that one reading can take.
	longestSpan    = 1 << 17
	longestSeconds = 1.5
	// A span over freshSpan samples is measured again only when a quarter of it is new.
	freshSpan = 1024
	// If a span holds no tone and the noise is under quietNoise, a longer span will not find one.
	quietNoise = 0.005
	// Even the noisiest tone that counts shows within blindSpan samples.
	blindSpan = 256
	// The spacing is kept small enough that the angle is known to branchDoubt radians. It then cannot be out by a whole
	// turn.
	branchDoubt = 0.2
)

// A Meter keeps the recent complex signal and measures it.
type Meter struct {
	i, q *pyramid.Pyramid // one level each
	fits []spanFit
	// ripple is the amplitude of the image, carrier leak or other clutter that
	// the last whole-cycle reading saw, over the tone's.
	ripple float64
}

// A spanFit is the last measurement over one span.
type spanFit struct {
	span  int
	at    int64 // the sample count when it was made; 0 for never
	value fit
}

// New returns a meter for the given sample rate.
func New(rate float64) *Meter {
	longest := int(min(longestSpan, rate*longestSeconds))
	l := &Meter{i: pyramid.New([]int{longest}), q: pyramid.New([]int{longest})}
	for span := firstSpan; span <= longest; span *= 2 {
		l.fits = append(l.fits, spanFit{span: span})
	}
	return l
}

// Write appends samples, which must be [kernel.Usable].
func (l *Meter) Write(z []complex64) {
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
func (l *Meter) Reset() {
	l.i.Reset()
	l.q.Reset()
	l.ripple = 0
	for r := range l.fits {
		l.fits[r].at = 0
	}
}

// Power returns the mean of |z|² over the newest span samples, or all there are.
func (l *Meter) Power(span int) float64 {
	n := int(min(int64(span), l.i.Count(0)))
	i, q := l.i.Last(0, n), l.q.Last(0, n)
	return (kernel.Dot(i, i) + kernel.Dot(q, q)) / float64(max(n, 1))
}

// Measure returns the most precise reading that agrees with all shorter spans.
func (l *Meter) Measure() estimate.Estimate {
	var choice estimate.Choice
	var guide estimate.Estimate // the last span, believed or not
	var white float64           // the noise at spacing 1
	ripple := l.ripple
	for index := range l.fits {
		r := &l.fits[index]
		if int64(r.span) > l.i.Count(0) {
			break
		}
		if r.span <= blindSpan {
			first := pool(l.i.Last(0, r.span), l.q.Last(0, r.span), 1, 0)
			white = first.noise
			guide = firstValid(guide, first.Estimate)
		}
		f := l.refresh(r, guide)
		guide = f.Estimate
		if !f.Valid() {
			if choice.Best.Valid() || r.span >= blindSpan || white > 0 && white < quietNoise {
				break
			}
			continue
		}
		e, clutter, believed := f.judge(white, ripple)
		guide = e
		if believed && !choice.Offer(e) {
			break
		}
		if believed && f.wide() && choice.Best.Span == e.Span {
			l.ripple = clutter
		}
	}
	best := choice.Best
	best.Alpha = math.Remainder(best.Alpha, 2*math.Pi)
	return best
}

func firstValid(a, b estimate.Estimate) estimate.Estimate {
	if a.Valid() {
		return a
	}
	return b
}

// refresh returns the span's fit. The spacing is a third of the span, where the
// variance is least, or as near as guide makes safe.
func (l *Meter) refresh(r *spanFit, guide estimate.Estimate) fit {
	if !guide.Valid() {
		return fit{}
	}
	if now := l.i.Count(0); r.at == 0 || r.span <= freshSpan || now-r.at >= int64(r.span/4) {
		m := max(1, int(min(float64(r.span/3), branchDoubt/guide.Sigma)))
		r.at, r.value = now, pool(l.i.Last(0, r.span), l.q.Last(0, r.span), m, guide.Alpha)
	}
	f := r.value // near half the rate, the guide may since have changed sign
	f.Alpha = guide.Alpha + math.Remainder(f.Alpha-guide.Alpha, 2*math.Pi)
	return f
}

// wide reports whether the spacing is half a cycle or more. Clutter, or noise
// around 0 Hz, cannot then pass for a tone.
func (f fit) wide() bool { return math.Abs(f.Alpha)*f.spacing >= math.Pi }

// judge widens σ by the clutter, which is whatever is neither the tone nor white noise.
// A fit over less than half a cycle is believed only if it shows no clutter, and was long enough to have shown any.
func (f fit) judge(white, ripple float64) (e estimate.Estimate, clutter float64, believed bool) {
	const (
		slack      = 2.5  // both noise figures are estimates
		telling    = 64   // samples in which coloured noise would show
		cleanNoise = 1e-3 // or else a fit too good for any noise
	)
	e, clutter = f.Estimate, math.Sqrt(max(0, f.noise-slack*white))
	e.Sigma = math.Hypot(e.Sigma, clutter/f.spacing/2)
	if f.wide() {
		return e, clutter, true
	}
	e.Sigma = math.Hypot(e.Sigma, ripple*e.Alpha) // clutter swings the frequency within a cycle
	return e, clutter, clutter == 0 && 8*f.spacing >= f.Span && (f.Span >= telling || f.noise < cleanNoise)
}
