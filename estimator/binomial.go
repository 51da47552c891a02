package estimator

import "math"

// Binomial returns |α| from the member (x, k) of the binomial family at n, with
// spacing d and θ = αd:
//
//	q = (x + cos θ)^k / (x + cos θ)^(k−1) = x + cos θ
//
// Both powers are expanded into cosines of multiples of θ, and each cos(jθ)
// comes from feed at spacing jd: [FormulaPeak], [FormulaZero] or
// [FormulaTurner]. Only θ need be under π, not jθ. Any x and any k ≥ 1 will do;
// x = 0 and x = 1 are the published cases. It is indeterminate where feed is,
// and where (x + cos θ)^(k−1) vanishes.
func Binomial[S Sample](s []S, feed Formula, n, d int, x float64, k int) (alpha float64, ok bool) {
	if k < 1 || d < 1 || k > len(s)/d {
		return 0, false
	}
	var room [2][highestOrder + 1]float64 // enough that the usual orders do not allocate
	lower := append(room[0][:0], 1)
	for range k - 1 {
		lower = timesBinomial(lower, x)
	}
	upper := timesBinomial(append(room[1][:0], lower...), x)

	num, den, size := upper[0], lower[0], math.Abs(lower[0])
	for j := 1; j <= k; j++ {
		if upper[j] == 0 && (j == k || lower[j] == 0) {
			continue
		}
		cos, ok := cosineAt(s, feed, n, j*d)
		if !ok {
			return 0, false
		}
		num += 2 * upper[j] * cos
		if j < k {
			den += 2 * lower[j] * cos
			size += 2 * math.Abs(lower[j])
		}
	}
	if math.Abs(den) <= roundingNoise*size {
		return 0, false
	}
	return alphaOf(num/den-x, d)
}

// timesBinomial convolves a symmetric sequence with (½, x, ½), in place. The
// sequence is given from its middle outwards.
func timesBinomial(half []float64, x float64) []float64 {
	half = append(half, 0)
	inner := half[1]
	for j, here := range half {
		outer := 0.0
		if j+1 < len(half) {
			outer = half[j+1]
		}
		half[j] = x*here + (inner+outer)/2
		inner = here
	}
	return half
}
