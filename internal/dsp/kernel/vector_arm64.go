//go:build !purego

package kernel

// Every arm64 processor has NEON.
const vector = true

// These are the kernels that take the most time as plain loops. The others are in forward.go.

//go:noescape
func admitVector(dst, src []float32, faintest, loudest float32) (unusable uint32)

//go:noescape
func halveVector(dst, src []float32)

//go:noescape
func spreadVector(x []float32, origin float32) (sum, squares float32)

//go:noescape
func resonateVector(last, before, coef *[Lanes]float64, x []float32, window []float64)

//go:noescape
func resonate3Vector(last, before, coef *float64, a, b, c []float32, window []float64)

//go:noescape
func butterflies1Vector(dst, src, twiddle []float32, run int)

//go:noescape
func butterflies2Vector(dst, src, twiddle []float32, run int)

//go:noescape
func butterflies4Vector(dst, src, twiddle []float32, run int)

// A NEON register holds four numbers, so one loop serves every run from 4 up.
func butterflies8Vector(dst, src, twiddle []float32, run int) {
	butterflies4Vector(dst, src, twiddle, run)
}

//go:noescape
func resampleVector(dst, src, filters []float32, start, step uint64)

//go:noescape
func combineVector(dst, x, matrix []float32)
