package estimator

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/pyramid"
)

// raw applies one formula, or the choice by phase, to the newest raw samples.
type raw struct {
	history *pyramid.Pyramid
	method  Method
	fixed   int       // the spacing, or 0 to follow the pitch
	widest  int       // a quarter of the longest period
	upper   []float64 // binomial weights of the numerator, from the middle outwards
	lower   []float64 // and of the denominator
	scratch []float64
}

const (
	// rawPositions is the fewest positions pooled, and a quarter of the most.
	rawPositions = 64
	// rawImpurity is the residual power, as a share of the signal's, above
	// which the samples are not taken for a sinusoid: -15 dB.
	rawImpurity = 0.03
	// rawSigma is the largest σ worth reporting: half a semitone.
	rawSigma = 50 * dsp.Cent
)

func newRaw(c Config) *raw {
	r := &raw{method: c.Method, fixed: c.Spacing, widest: c.Spacing, lower: []float64{1}}
	if r.fixed == 0 {
		r.widest = int(c.Rate/c.MinHz/4) + 1
	}
	if c.Method == MethodBinomial {
		for range c.Order - 1 {
			r.lower = timesBinomial(r.lower, 1)
		}
		r.upper = timesBinomial(append([]float64(nil), r.lower...), 1)
	}
	r.scratch = make([]float64, r.span(r.widest))
	r.history = pyramid.New([]int{max(len(r.scratch), 2*levelSpan(c.Rate), int(c.Rate/c.MinHz))})
	return r
}

// reach returns how many spacings the method reads on each side of a position.
func (r *raw) reach() (before, after int) {
	if r.method == MethodBinomial {
		return len(r.lower), len(r.lower)
	}
	return r.formula().reach()
}

// formula returns the method's formula; for hybrid, the wider of its two.
func (r *raw) formula() Formula {
	return [...]Formula{
		MethodHybrid: FormulaZero, MethodPeak: FormulaPeak, MethodZero: FormulaZero,
		MethodTurner: FormulaTurner, MethodBinomial: FormulaBinomial,
	}[r.method]
}

// span returns the samples needed at spacing m. The positions cover a spacing,
// so that those of a single formula are never all at its bad phase.
func (r *raw) span(m int) int {
	before, after := r.reach()
	return (before+after)*m + max(m, rawPositions)
}

func (r *raw) reset() {}

func (r *raw) update(float64) result {
	if r.fixed > 0 {
		e, used, _ := r.measure(r.fixed)
		return result{Estimate: e, formula: used}
	}
	// Double the spacing until it is an eighth to a quarter of the period: no
	// step can then pass half a period, where the arc cosine would fold. The
	// binomial's filter passes little at a quarter, so it stops at half that.
	enough := math.Cos(math.Pi / 4)
	if r.method == MethodBinomial {
		enough = math.Cos(math.Pi / 8)
	}
	var best result
	for m := 1; m <= r.widest && int64(r.span(m)) <= r.history.Count(0); m *= 2 {
		e, used, cos := r.measure(m)
		best = result{Estimate: e, formula: used}
		if cos < enough {
			break
		}
	}
	return best
}

// measure pools the method at spacing m. Where noise hides the tone at that
// spacing, cos is 1, so that the search for a spacing goes on.
func (r *raw) measure(m int) (e estimate.Estimate, used Formula, cos float64) {
	span := r.span(m)
	if int64(span) > r.history.Count(0) {
		return e, FormulaNone, 1
	}
	s := r.scratch[:span]
	for i, v := range r.history.Last(0, span) {
		s[i] = float64(v)
	}
	before, after := r.reach()
	var nn, nd, dd, count float64
	var weight [FormulaBinomial + 1]float64
	for n, step := before*m, 1+m/(4*rawPositions); n < span-after*m; n += step {
		f, num, den := r.terms(s, n, m)
		nn, nd, dd, count = nn+num*num, nd+num*den, dd+den*den, count+1
		weight[f] += den * den
		if weight[f] > weight[used] {
			used = f
		}
	}
	if dd == 0 {
		return e, FormulaNone, 1
	}
	cos = nd / dd
	impurity := max(nn/dd-cos*cos, float32Power)
	if impurity > rawImpurity {
		return e, FormulaNone, 1
	}
	alpha, ok := alphaOf(cos, m)
	// Noise has two effects on the ratio. It scatters it, though most of that cancels between positions.
	// It also adds to the divisor, which biases the ratio towards zero.
	scatter := impurity * min(1, 4*float64(m)/count) / count
	bias := impurity * cos / (0.5 + cos*cos)
	sigma := math.Sqrt((scatter+bias*bias)/(1-cos*cos)) / float64(m)
	if !ok || !(sigma < rawSigma*alpha) {
		return e, FormulaNone, cos
	}
	return estimate.Estimate{Alpha: alpha, Sigma: sigma, Span: float64(span)}, used, cos
}

// float32Power is the power of float32 rounding, as a share of the signal's.
const float32Power = 1e-15

// terms returns cos(αm) at n as a fraction, and the formula it is from.
func (r *raw) terms(s []float64, n, m int) (f Formula, num, den float64) {
	f = r.formula()
	switch r.method {
	case MethodBinomial: // fed by peak, whose divisor S[n] cancels
		den = weigh(r.lower, s, n, m)
		return f, weigh(r.upper, s, n, m) - den, den
	case MethodHybrid:
		f = byPhase(s, n, m)
	default:
	}
	num, den = terms(s, f, n, m)
	return f, num, den
}

// weigh applies symmetric weights, given from the middle outwards, about n.
func weigh(half, s []float64, n, m int) float64 {
	sum := half[0] * s[n]
	for j := 1; j < len(half); j++ {
		sum += half[j] * (s[n+j*m] + s[n-j*m])
	}
	return sum
}
