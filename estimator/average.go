package estimator

import (
	"math"
	"math/cmplx"
)

// Pooled returns |α| from f at every position of s that it can reach, with
// spacing m. f is [FormulaPeak], [FormulaZero] or [FormulaTurner]. Writing the
// formula as num/den,
//
//	cos(αm) = Σ num·den / Σ den²
//
// This weights each position by how well its phase suits the formula, so that
// indeterminate ones count for nothing.
func Pooled[S Sample](s []S, f Formula, m int) (alpha float64, ok bool) {
	var cross, weight, size float64
	before, _ := f.reach()
	for n := before * m; reaches(len(s), f, n, m); n++ {
		num, den := terms(s, f, n, m)
		conj := cmplx.Conj(widen(den))
		cross += real(widen(num) * conj)
		weight += real(widen(den) * conj)
		size = math.Max(size, magnitude(s[n])+magnitude(s[n+m]))
	}
	if !(math.Sqrt(weight) > roundingNoise*size) {
		return 0, false
	}
	return alphaOf(cross/weight, m)
}

// A Point is one term of an [Average]: a formula ([FormulaPeak], [FormulaZero]
// or [FormulaTurner]) at position N with a spacing and a weight.
type Point struct {
	Formula    Formula
	N, Spacing int
	Weight     float64
}

// Average returns the weighted mean of |α| over points. It leaves out those
// that are indeterminate, and scales the other weights to sum to one.
func Average[S Sample](s []S, points []Point) (alpha float64, ok bool) {
	var sum, weight, size float64
	for _, p := range points {
		if a, ok := alphaAt(s, p.Formula, p.N, p.Spacing); ok {
			sum += p.Weight * a
			weight += p.Weight
			size += math.Abs(p.Weight)
		}
	}
	if !(math.Abs(weight) > roundingNoise*size) || !finite(sum/weight) {
		return 0, false
	}
	return sum / weight, true
}
