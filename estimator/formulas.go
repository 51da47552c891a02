package estimator

import (
	"math"
	"math/cmplx"
)

// Sample is a real or a complex sample.
type Sample interface{ float64 | complex128 }

// Peak returns |α| from the samples at n and n±m. On a real tone it is best at
// peaks, and indeterminate at zero crossings.
//
//	cos(αm) = (S[n+m] + S[n−m]) / 2S[n]
func Peak[S Sample](s []S, n, m int) (alpha float64, ok bool) {
	return alphaAt(s, FormulaPeak, n, m)
}

// Zero returns |α| from the samples at n±m and n±2m. On a real tone it is best
// at zero crossings, and indeterminate at peaks. It is blind to DC.
//
//	cos(αm) = (S[n+2m] − S[n−2m]) / 2(S[n+m] − S[n−m])
func Zero[S Sample](s []S, n, m int) (alpha float64, ok bool) {
	return alphaAt(s, FormulaZero, n, m)
}

// Turner returns |α| from the samples at n−m, n, n+m and n+2m. It behaves as
// [Zero] does, centred on n + m/2.
//
//	cos(αm) = ((S[n+2m] − S[n−m]) / (S[n+m] − S[n]) − 1) / 2
func Turner[S Sample](s []S, n, m int) (alpha float64, ok bool) {
	return alphaAt(s, FormulaTurner, n, m)
}

// Signed returns α of a complex tone, with its sign, from the samples at n and
// n±m. It takes the cosine from [Peak], and so covers −π < αm ≤ π.
//
//	sin(αm) = (S[n+m] − S[n−m]) / 2iS[n]
func Signed(s []complex128, n, m int) (alpha float64, ok bool) {
	cos, ok := cosineAt(s, FormulaPeak, n, m)
	if !ok {
		return 0, false
	}
	sin := real((s[n+m] - s[n-m]) / (2i * s[n]))
	if !finite(sin) || sin == 0 && cos == 0 {
		return 0, false
	}
	return math.Atan2(sin, cos) / float64(m), true
}

// Hybrid returns |α| from [Peak] or [Zero], whichever suits the phase at n, and
// says which. It has no bad phase. It reads the samples from n−2m to n+2m.
func Hybrid[S Sample](s []S, n, m int) (alpha float64, used Formula, ok bool) {
	if !reaches(len(s), FormulaZero, n, m) {
		return 0, FormulaNone, false
	}
	used = byPhase(s, n, m)
	alpha, ok = alphaAt(s, used, n, m)
	if !ok {
		return 0, FormulaNone, false
	}
	return alpha, used, true
}

// byPhase picks the formula that magnifies noise less, which is the one with the
// larger denominator: 2M·|cos φ| for peak against 4M·|sin φ·sin αm| for zero.
func byPhase[S Sample](s []S, n, m int) Formula {
	const noisier = 1.2 // zero's terms carry 1 to 1.3 times the noise of peak's, by the spacing
	if noisier*magnitude(s[n]) >= magnitude(s[n+m]-s[n-m]) {
		return FormulaPeak
	}
	return FormulaZero
}

// terms returns cos(αm) by peak, zero or turner as a fraction, undivided.
func terms[S Sample](s []S, f Formula, n, m int) (num, den S) {
	switch f {
	case FormulaZero:
		return s[n+2*m] - s[n-2*m], 2 * (s[n+m] - s[n-m])
	case FormulaTurner:
		step := s[n+m] - s[n]
		return s[n+2*m] - s[n-m] - step, 2 * step
	default:
		return s[n+m] + s[n-m], 2 * s[n]
	}
}

// reach returns how many spacings f reads before and after its position, and
// zeros if f is not one of peak, zero and turner.
func (f Formula) reach() (before, after int) {
	switch f {
	case FormulaPeak:
		return 1, 1
	case FormulaZero:
		return 2, 2
	case FormulaTurner:
		return 1, 2
	default:
		return 0, 0
	}
}

// reaches reports whether f at n with spacing m stays inside length samples.
func reaches(length int, f Formula, n, m int) bool {
	before, after := f.reach()
	return before > 0 && m > 0 && n >= 0 && n < length && m <= n/before && m <= (length-1-n)/after
}

// roundingNoise is the share of the samples' size under which a denominator is
// taken for zero. Above it, float64 rounding leaves about seven digits.
const roundingNoise = 1e-9

func cosineAt[S Sample](s []S, f Formula, n, m int) (cos float64, ok bool) {
	if !reaches(len(s), f, n, m) {
		return 0, false
	}
	size := 0.0
	before, after := f.reach()
	for j := -before; j <= after; j++ {
		size = math.Max(size, magnitude(s[n+j*m]))
	}
	num, den := terms(s, f, n, m)
	if !(magnitude(den) > roundingNoise*size) { // also where a sample is NaN or infinite
		return 0, false
	}
	cos = real(widen(num / den))
	return cos, finite(cos)
}

func alphaAt[S Sample](s []S, f Formula, n, m int) (alpha float64, ok bool) {
	cos, ok := cosineAt(s, f, n, m)
	if !ok {
		return 0, false
	}
	return alphaOf(cos, m)
}

// alphaOf solves cos(αm) = cos.
func alphaOf(cos float64, m int) (alpha float64, ok bool) {
	if !within(cos, -1-roundingNoise, 1+roundingNoise) {
		return 0, false
	}
	return math.Acos(max(-1, min(1, cos))) / float64(m), true
}

func magnitude[S Sample](v S) float64 { return cmplx.Abs(widen(v)) }

// widen needs a type switch because Go has no conversion from real to complex.
func widen[S Sample](v S) (z complex128) {
	switch v := any(v).(type) {
	case float64:
		z = complex(v, 0)
	case complex128:
		z = v
	}
	return z
}

func finite(v float64) bool { return within(v, -math.MaxFloat64, math.MaxFloat64) }
