package pure

import (
	"math"

	"github.com/nift/nift/internal/dsp/kernel"
)

// Formula is one of the formulas that the meter pools.
type Formula uint8

// The formulas, each written as num/den.
const (
	Peak   Formula = iota // (S[n+m] + S[n−m]) / 2S[n] = cos αm
	Zero                  // (S[n+2m] − S[n−2m]) / (S[n+m] − S[n−m]) = 2·cos αm
	turner                // (S[n+2m] − S[n−m]) / (S[n+m] − S[n]) = 2·cos αm + 1
)

// A fit is one formula pooled over a span at one spacing.
type fit struct {
	cos    float64 // cos αm
	noise  float64 // the variance of white noise that would explain the residual
	signal float64 // the mean square that the formula divides by, less noise, in the same unit
	count  int     // positions pooled
}

// pool computes Σ num·den / Σ den² over x. Noise would inflate the divisor, and
// so bias the ratio, so it is taken out first. Once num and den are scaled to
// carry equal noise, its energy is the smaller eigenvalue of their moment matrix.
func pool(f Formula, x []float32, m int) fit {
	var nn, nd, dd, scale, shift float64
	var count int
	switch f {
	case Peak:
		count = len(x) - 2*m
		nn, nd, dd = kernel.Moments(x[:count], x[2*m:], x[m:], x[m:], 1)
		nn, nd, dd, scale = nn/2, nd/(2*math.Sqrt2), dd/4, 1/math.Sqrt2
	case Zero:
		count = len(x) - 4*m
		nn, nd, dd = kernel.Moments(x[4*m:], x, x[3*m:], x[m:], -1)
		nn, nd, dd, scale = nn/2, nd/2, dd/2, 0.5
	case turner:
		count = len(x) - 3*m
		nn, nd, dd = kernel.Moments(x[3*m:], x, x[2*m:], x[m:], -1)
		nn, nd, dd, scale, shift = nn/2, nd/2, dd/2, 0.5, -0.5
	}
	larger := (nn+dd)/2 + math.Sqrt((nn-dd)*(nn-dd)/4+nd*nd)
	if larger == 0 {
		return fit{}
	}
	smaller := max((nn*dd-nd*nd)/larger, float32Noise*larger)
	if dd <= smaller {
		return fit{noise: smaller / float64(count), count: count}
	}
	return fit{scale*nd/(dd-smaller) + shift, smaller / float64(count), (dd - smaller) / float64(count), count}
}

// float32Noise is the least noise believed, as a share of the signal's power:
// what float32 rounding leaves, with room for the pyramid's arithmetic.
const float32Noise = 1e-14

// cosVariance returns the variance of cos αm in white noise of the given
// variance. Inside the span a sample's error cancels between the three terms it
// enters, so to first order only 2m samples at each end count.
func (f fit) cosVariance(formula Formula, x []float32, m int, noise float64) float64 {
	var ends float64
	if n := len(x); formula == Peak {
		head, tail := x[:2*m], x[n-2*m:]
		ends = kernel.Dot(head, head) + kernel.Dot(tail, tail)
	} else {
		// Zero is peak on S[n+m] − S[n−m], whose noise is correlated: that
		// costs about half as much again.
		_, _, head := kernel.Moments(x[2*m:4*m], x, x[2*m:], x, -1)
		_, _, tail := kernel.Moments(x[n-2*m:], x[n-4*m:], x[n-2*m:], x[n-4*m:], -1)
		ends = 1.5 * (head + tail) / 2
	}
	energy := f.signal * float64(f.count)
	return noise * (ends/4 + noise*float64(f.count)*(1+2*f.cos*f.cos)) / (energy * energy)
}

// solve returns the angle nearest to guess whose cosine is cos.
func solve(cos, guess float64) float64 {
	angle := math.Acos(max(-1, min(1, cos)))
	turns := 2 * math.Pi * math.Floor(guess/(2*math.Pi)+0.5)
	if guess < turns {
		return turns - angle
	}
	return turns + angle
}

// spacing returns the best spacing up to widest for a tone known to be at
// alpha ± sigma: as wide as keeps the branch of the arc cosine certain, and
// near an odd quarter period, where the cosine is steepest.
func spacing(alpha, sigma float64, widest int) int {
	const (
		firstBranch = 0.6 * math.Pi // radians: a little past the first quarter period
		branchDoubt = 0.1           // radians of σ at most, against 0.8 to the nearest wrong branch
	)
	// Near half the rate a tone is a slow one with every second sample negated.
	slow := min(alpha, math.Pi-alpha)
	m := min(float64(widest), max(firstBranch/(slow+4*sigma), branchDoubt/sigma))
	if slow*m > firstBranch {
		quarter := math.Pi / 2 / slow
		m = min(m, (2*math.Floor((m/quarter-1)/2)+1)*quarter+0.5)
	}
	return max(1, int(m))
}
