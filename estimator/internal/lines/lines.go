// Package lines finds the spectral lines in a long window, far closer together
// than a short spectrum can part. It isolates each as a complex tone at three
// moments, for the signed formula to measure.
package lines

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"github.com/nift/nift/internal/dsp"
)

const (
	shortestBits, longestBits = 6, 15
	// The three windows are one part in spacings of their length apart. The formula is then
	// sure of its branch for four bins each way.
	spacings = 8
	// Longest is the most samples that Find uses.
	Longest = 1<<longestBits + 2<<longestBits/spacings
	// Shortest is the fewest.
	Shortest = 1 << shortestBits
	// A line stands leastProminence (13 dB) over the noise, and within dynamicRange (70 dB) of the strongest.
	leastProminence, dynamicRange = 20, 1e-7
	// The noise is judged in blocks of floorBins, from the quietest floorShare of each.
	floorBins, floorShare = 48, 0.25
)

// A Line is a peak of the spectrum.
type Line struct {
	// Tone is its complex amplitude at three moments, Spacing samples apart.
	Tone    [3]complex128
	Spacing int
	// Alpha is roughly its frequency, in radians a sample, and Bin is 2π over the window's length.
	Alpha, Bin float64
	// Noise is the power in Tone that is not the line's.
	Noise float64
}

// A Finder allocates nothing after New.
type Finder struct {
	outer, middle []complex128
	power         dsp.Spectrum
}

// New returns a Finder.
func New() *Finder {
	const n = 1 << longestBits
	return &Finder{outer: make([]complex128, n), middle: make([]complex128, n), power: make(dsp.Spectrum, n/2)}
}

// Find gives found each line of x under top radians a sample, in order. x has from Shortest to Longest samples.
func (f *Finder) Find(x []float32, top float64, found func(Line)) {
	m := len(x) / (spacings + 2)
	width := min(len(x)-2*m, 1<<longestBits)
	size := f.transform(x[len(x)-width-2*m:], width, m)
	step := 2 * math.Pi / float64(size)
	power := f.power[:min(size/2, int(top/step)+2)]
	power.Fill(f.middle)
	least, noise := dynamicRange*slices.Max(power), power.Floor(0, min(floorBins, len(power)), floorShare)
	for k := 2; k < len(power)-1; k++ {
		if k%floorBins == 0 && k+floorBins <= len(power) {
			noise = power.Floor(k, floorBins, floorShare)
		}
		if power[k] > max(least, leastProminence*noise) && power.IsPeak(k) {
			// The first and last windows were the real and imaginary parts of one transform.
			a, b := f.outer[k], cmplx.Conj(f.outer[size-k])
			tone := [3]complex128{(a + b) / 2, f.middle[k], (a - b) / 2i}
			found(Line{tone, m, float64(k) * step, 2 * math.Pi / float64(width), noise})
		}
	}
}

// transform takes the three spectra, and returns their size.
func (f *Finder) transform(x []float32, width, m int) int {
	size := 1 << max(shortestBits, bits.Len(uint(width-1)))
	for n := range width { // a real tone is two complex ones, each of half its amplitude
		f.outer[n] = complex(2*float64(x[n]), 2*float64(x[n+2*m]))
		f.middle[n] = complex(2*float64(x[n+m]), 0)
	}
	dsp.Transform(f.outer[:size], width)
	dsp.Transform(f.middle[:size], width)
	return size
}
