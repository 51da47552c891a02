// Package spectrum makes power spectra and finds their peaks. It places the peaks
// only roughly: the formulas make the measurement.
package spectrum

import (
	"math"
	"math/bits"

	"github.com/nift/nift/internal/dsp/kernel"
)

// A Window is a taper, with the tables that its transform needs. It never changes, so transforms may share it.
type Window struct {
	weights          []float32 // scaled so that a sinusoid's peak is its variance
	shifts, twiddles []float32
}

// NewWindow returns a window of n samples with the shape sin²(π·t^lean), for t from 0 to 1.
// A lean of 1 gives a Hann window, and a greater one moves the weight towards the newest samples.
func NewWindow(n int, lean float64) *Window {
	w := &Window{weights: make([]float32, n)}
	sum := 0.0
	for i := range w.weights {
		t := (float64(i) + 0.5) / float64(n)
		v := math.Sin(math.Pi * math.Pow(t, lean))
		w.weights[i] = float32(v * v)
		sum += v * v
	}
	for i := range w.weights {
		w.weights[i] *= float32(math.Sqrt2 / sum)
	}
	bins := w.Bins()
	w.shifts = phasors(bins, -math.Pi/float64(2*bins))
	w.twiddles = Twiddles(bins)
	return w
}

// Len returns the window's length in samples.
func (w *Window) Len() int { return len(w.weights) }

// Bins returns the number of bins under half the sample rate. It is a power of two.
func (w *Window) Bins() int { return 1 << bits.Len(uint(w.Len()-1)) / 2 }

// phasors returns exp(i·step·j) for j < n, as a complex vector of the kernels.
func phasors(n int, step float64) []float32 {
	z := make([]float32, 2*n)
	for j := range n {
		sin, cos := math.Sincos(step * float64(j))
		z[j], z[n+j] = float32(cos), float32(sin)
	}
	return z
}

// Twiddles returns the table that [FFT] needs for n points, where n is a power of two.
func Twiddles(n int) []float32 { return phasors(n/2, -2*math.Pi/float64(n)) }

// FFT transforms z, which holds the real parts and then the imaginary ones. It overwrites both
// z and spare, which is as long. It returns the one that holds the result, and then the other.
// It is many times as quick as gonum's, which serves the rest of nift: see BenchmarkFFT.
func FFT(z, spare, twiddles []float32) (result, free []float32) {
	for run := 1; run < len(z)/2; run *= 2 {
		kernel.Butterflies(spare, z, twiddles, run)
		z, spare = spare, z
	}
	return z, spare
}

// A Transform makes power spectra. It is the odd-frequency DFT, which takes n
// real samples through a complex FFT of n/2 points with nothing to untangle.
type Transform struct {
	*Window
	z, spare []float32
}

// NewTransform returns a transform through a window.
func NewTransform(w *Window) Transform {
	return Transform{w, make([]float32, 2*w.Bins()), make([]float32, 2*w.Bins())}
}

// Power fills dst with the lowest bins of the spectrum of x − offset, where x is as long as the window.
// Bin j is at (j + ½)/(2·Bins) cycles a sample.
func (t *Transform) Power(dst, x []float32, offset float32) {
	half := t.Bins()
	kernel.Taper(t.z[half:], x, t.weights, offset)
	kernel.Taper(t.z[:len(x)-half], x[half:], t.weights[half:], offset)
	clear(t.z[len(x)-half : half])
	kernel.Rotate(t.z, t.shifts)
	result, _ := FFT(t.z, t.spare, t.twiddles)
	kernel.Unfold(dst, result)
}

// Response returns the most of a sinusoid's amplitude that a Hann window passes
// at so many bins from it, a bin being one over the window's length.
func Response(bins float64) float64 {
	const shoulder = 1.7 // where the envelope of the side lobes takes over
	bins = math.Abs(bins)
	if bins > shoulder {
		return 1 / (math.Pi * bins * (bins*bins - 1))
	}
	lobe := 1 - bins*bins/5.1 // cubed, within 0.02 of sinc(x)/(1 − x²)
	return lobe * lobe * lobe
}
