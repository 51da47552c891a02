package kernel

// These kernels search a power spectrum, so no element may be negative.

// MaximaWidth is the most elements that Maxima tests.
const MaximaWidth = 64

// Greatest returns the greatest element of x, or 0.
func Greatest(x []float32) float32 {
	n := whole(len(x), 8)
	if n == 0 {
		return greatestPlain(x)
	}
	return max(greatestVector(x[:n]), greatestPlain(x[n:]))
}

// Maxima returns bit i for each local maximum x[i+1] that is above least. It
// tests up to [MaximaWidth] elements, and never the first or the last.
func Maxima(x []float32, least float32) uint64 {
	if vector && len(x) >= MaximaWidth+2 {
		return maximaVector(x, least)
	}
	return maximaPlain(x, least)
}

func greatestPlain(x []float32) (most float32) {
	for _, v := range x {
		if v > most {
			most = v
		}
	}
	return most
}

func maximaPlain(x []float32, least float32) (found uint64) {
	for i := range min(len(x)-2, MaximaWidth) {
		if v := x[i+1]; v > least && v > x[i] && v >= x[i+2] {
			found |= 1 << i
		}
	}
	return found
}
