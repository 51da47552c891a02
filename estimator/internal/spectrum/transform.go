package spectrum

import (
	"math"
	"math/bits"
	"sort"
	"sync"

	"github.com/nift/nift/estimator/internal/kernel"
)

// Shortest and Longest bound a window, in samples.
const (
	Shortest = 16
	Longest  = 2048
)

// The tables are shared by all transforms.
type tables struct {
	windows          [][]float32 // Hann, about four lengths an octave, scaled so that a peak is a variance
	shifts, twiddles [][]float32 // by the log of the transform's size
}

var sharedTables = sync.OnceValue(func() *tables {
	t := &tables{shifts: make([][]float32, bits.Len(Longest)), twiddles: make([][]float32, bits.Len(Longest))}
	for size := Shortest; size <= Longest; size *= 2 {
		t.shifts[bits.Len(uint(size))-1] = phasors(size/2, -math.Pi/float64(size))
		t.twiddles[bits.Len(uint(size))-1] = phasors(size/4, -4*math.Pi/float64(size))
		for eighths := 5; eighths <= 8; eighths++ {
			n := size * eighths / 8
			w := make([]float32, n)
			for i := range (n + 1) / 2 {
				v := (1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(n))) * math.Sqrt2 / float64(n)
				w[i], w[n-1-i] = float32(v), float32(v)
			}
			t.windows = append(t.windows, w)
		}
	}
	return t
})

// phasors returns exp(i·step·j) for j < n, as a complex vector of the kernels.
func phasors(n int, step float64) []float32 {
	z := make([]float32, 2*n)
	for j := range n {
		sin, cos := math.Sincos(step * float64(j))
		z[j], z[n+j] = float32(cos), float32(sin)
	}
	return z
}

// A Transform makes power spectra. It is the odd-frequency DFT, which takes n
// real samples through a complex FFT of n/2 points with nothing to untangle.
type Transform struct {
	*tables
	a, b []float32
}

// NewTransform returns a transform for windows of up to longest samples.
func NewTransform(longest int) Transform {
	return Transform{sharedTables(), make([]float32, Size(longest)), make([]float32, Size(longest))}
}

// Size returns the size of the transform for a window of n samples.
func Size(n int) int { return max(Shortest, 1<<bits.Len(uint(n-1))) }

// Fit returns the length of the longest window within n samples, for n ≥ [Shortest].
func (t *Transform) Fit(n int) int { return len(t.window(n)) }

func (t *Transform) window(n int) []float32 {
	return t.windows[sort.Search(len(t.windows), func(i int) bool { return len(t.windows[i]) > n })-1]
}

// Power fills dst with the lowest bins of the spectrum of x, whose length must
// be one that Fit returns. Bin j is at (j + ½)/Size(len(x)) cycles a sample.
func (t *Transform) Power(dst, x []float32) {
	size, window := Size(len(x)), t.window(len(x))
	half, order := size/2, bits.Len(uint(size))-1
	sum, _ := kernel.Spread(x, x[0])
	mean := x[0] + sum/float32(len(x))
	a, b := t.a[:size], t.b[:size]
	kernel.Taper(a[half:], x, window, mean)
	kernel.Taper(a[:len(x)-half], x[half:], window[half:], mean)
	clear(a[len(x)-half : half])
	kernel.Rotate(a, t.shifts[order])
	for run := 1; run < half; run *= 2 {
		kernel.Butterflies(b, a, t.twiddles[order], run)
		a, b = b, a
	}
	kernel.Unfold(dst, a)
}

// Response returns the most of a sinusoid's amplitude that a Hann window passes
// at so many bins from it, a bin being one over the window's length.
func Response(bins float64) float64 {
	const shoulder = 1.7 // where the envelope of the side lobes takes over
	if bins = math.Abs(bins); bins > shoulder {
		return 1 / (math.Pi * bins * (bins*bins - 1))
	}
	lobe := 1 - bins*bins/5.1 // cubed, within 0.02 of sinc(x)/(1 − x²)
	return lobe * lobe * lobe
}
