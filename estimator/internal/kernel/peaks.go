package kernel

// These kernels search a power spectrum, so no element may be negative.

const (
	// TroughWidth is the number of elements in a group of Troughs.
	TroughWidth = 4
	// MaximaWidth is the most elements that Maxima tests.
	MaximaWidth = 64
)

// Greatest returns the greatest element of x, or 0.
func Greatest(x []float32) float32 {
	n := whole(len(x), 8)
	if n == 0 {
		return greatestPlain(x)
	}
	return max(greatestAVX2(x[:n]), greatestPlain(x[n:]))
}

// Troughs fills dst with the least of each group of [TroughWidth] elements of x.
func Troughs(dst, x []float32) {
	n := whole(len(dst), 8)
	if n > 0 {
		troughsAVX2(dst[:n], x[:TroughWidth*n])
	}
	troughsPlain(dst[n:], x[TroughWidth*n:])
}

// Maxima returns bit i for each local maximum x[i+1] that is above least. It
// tests up to [MaximaWidth] elements, and never the first or the last.
func Maxima(x []float32, least float32) uint64 {
	if vector && len(x) >= MaximaWidth+2 {
		return maximaAVX2(x, least)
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

func troughsPlain(dst, x []float32) {
	for i := range dst {
		group := x[TroughWidth*i:][:TroughWidth]
		dst[i] = min(group[0], group[1], group[2], group[3])
	}
}

func maximaPlain(x []float32, least float32) (found uint64) {
	for i := range min(len(x)-2, MaximaWidth) {
		if v := x[i+1]; v > least && v > x[i] && v >= x[i+2] {
			found |= 1 << i
		}
	}
	return found
}
