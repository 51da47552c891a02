// Package distortion measures the harmonics of a tone and the noise around it, as an audio analyzer does.
//
// It takes spectra through a window whose side lobes are under -150 dB. The tone and each harmonic then lie in a few
// bins, even while they drift, and all the other bins are noise.
package distortion

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/nift/nift/internal/dsp"
)

const (
	// Highest is the number of the last harmonic in THD. The fundamental is number 1.
	Highest = 10
	// FramesPerWindow is how many frames should begin within the length of one, so that every sample counts alike.
	FramesPerWindow = 6

	// THD+N and SNR cover the audio band.
	lowHz, highHz = 20, 20000
	// bandSlack keeps the second harmonic of 10 kHz in that band, whichever way a clock is off.
	bandSlack = 1.001

	// The window is exp(steepness·(√(1 − u²) − 1)), for u from -1 to 1. Its side lobes are near exp(-steepness).
	steepness = 18
	// Its main lobe reaches lobeBins each way, and 99.8% of the power is within coreBins.
	lobeBins, coreBins = 5.8, 3
	// In its spectrum, noise is alike over alikeBins.
	alikeBins = 3.4

	// A frame of shortestSeconds knows the noise to 0.2 dB. One of usualSeconds also parts a tone from its 50 Hz
	// sidebands. One of longestSeconds holds fewestCycles of 20 Hz, and still fits in a gate of a second.
	shortestSeconds, usualSeconds, longestSeconds = 0.09, 0.24, 0.96
	// fewestCycles in a frame leave some bins of noise between one harmonic and the next.
	fewestCycles = 18
	// floorBins is how many bins of noise around a harmonic say how much noise lies under it.
	floorBins = 64
)

// A Meter measures frames of a signal. It allocates nothing after [New].
type Meter struct {
	rate     float64
	window   []float64
	fft      *fourier.FFT
	padded   []float64
	spectrum []complex128
	power    []float64
	noise    []float64 // the bins that lie in no lobe
}

// New returns a meter of a signal at rate Hz.
func New(rate float64) *Meter {
	n := paddedLength(int(longestSeconds * rate))
	return &Meter{
		rate: rate, window: make([]float64, 0, n), fft: fourier.NewFFT(n), padded: make([]float64, n),
		spectrum: make([]complex128, n/2+1), power: make([]float64, n/2+1), noise: make([]float64, n/2+1),
	}
}

func paddedLength(n int) int { return 1 << bits.Len(uint(n)) }

// FrameLength returns the samples in a frame that suits a tone and a gate. It returns 0 if the tone is too low.
// The frequency is in cycles a sample, and the gate in samples.
func (m *Meter) FrameLength(freq, gate float64) int {
	length := max(shortestSeconds*m.rate, min(gate/2, usualSeconds*m.rate))
	for length*freq < fewestCycles {
		if length >= longestSeconds*m.rate {
			return 0
		}
		length = min(2*length, longestSeconds*m.rate)
	}
	return int(length)
}

// A lobe is the bins that a harmonic lies in, with or without their skirts. It includes first but not end.
type lobe struct{ first, end int }

func (l lobe) sum(power []float64) (sum float64) {
	for _, p := range power[l.first:l.end] {
		sum += p
	}
	return sum
}

func (l lobe) bins() float64 { return float64(l.end - l.first) }

func (l lobe) within(o lobe) lobe {
	first := max(l.first, o.first)
	return lobe{first, max(first, min(l.end, o.end))}
}

// A layout says where the harmonics of a tone lie in a spectrum.
type layout struct {
	low, high float64 // the fundamental's range, in bins
	padding   float64 // the bins of the spectrum in one bin of the window
	count     int     // of the harmonics under half the rate, with the fundamental
	band      lobe
}

func (l *layout) lobe(k int, reach float64) lobe {
	// A tone that moves has wider skirts than a steady one.
	reach = reach*l.padding + float64(k)*(l.high-l.low)/2
	return lobe{int(math.Ceil(float64(k)*l.low - reach)), int(float64(k)*l.high+reach) + 1}
}

// Measure returns the powers in a frame, in which the tone's frequency stays between low and high cycles a sample.
// It returns none if the harmonics cannot be told apart, as in a fast sweep.
func (m *Meter) Measure(frame []float32, low, high float64) Powers {
	if !(0 < low && low <= high && high < 0.5) { // the range is not known
		return Powers{}
	}
	n := float64(paddedLength(len(frame)))
	l := layout{low: low * n, high: high * n, padding: n / float64(len(frame))}
	l.band = lobe{int(math.Ceil(lowHz / m.rate * n)), int(min(highHz/m.rate, 0.5) * n)}
	for l.count < Highest && l.lobe(l.count+1, lobeBins).end <= int(n/2) {
		l.count++
	}
	if l.count == 0 || l.lobe(l.count-1, lobeBins).end >= l.lobe(l.count, lobeBins).first {
		return Powers{}
	}
	m.transform(frame)
	return m.share(&l)
}

// transform sets the power spectrum of a frame without its DC.
func (m *Meter) transform(frame []float32) {
	n := paddedLength(len(frame))
	if len(m.window) != len(frame) {
		m.setWindow(len(frame))
		m.fft.Reset(n)
	}
	var sum, weight float64
	for i, w := range m.window {
		sum, weight = sum+w*float64(frame[i]), weight+w
	}
	for i, w := range m.window {
		m.padded[i] = w * (float64(frame[i]) - sum/weight)
	}
	clear(m.padded[len(frame):n])
	scale := 1 / float64(n*len(frame)) // so that frames of any length can be added
	for k, z := range m.fft.Coefficients(m.spectrum[:n/2+1], m.padded[:n]) {
		m.power[k] = scale * dsp.Norm(z)
	}
}

func (m *Meter) setWindow(length int) {
	m.window = m.window[:length]
	for i := range m.window {
		u := float64(2*i+1)/float64(length) - 1
		m.window[i] = math.Exp(steepness * (math.Sqrt(1-u*u) - 1))
	}
}

// share divides the spectrum among the tone, its harmonics and the noise.
func (m *Meter) share(l *layout) Powers {
	p := Powers{frames: 1}
	// The noise under a harmonic is judged from the bins around its place among those that are free.
	var places [Highest + 1]int
	free, from := m.noise[:0], l.band.first
	for k := 1; k <= l.count; k++ {
		wide := l.lobe(k, lobeBins)
		free = append(free, m.power[from:max(from, wide.first)]...)
		places[k], from = len(free), max(from, wide.end)
	}
	free = append(free, m.power[from:paddedLength(len(m.window))/2]...)
	if len(free) < floorBins {
		return Powers{}
	}
	from = l.band.first
	for k := 1; k <= l.count; k++ {
		wide, floor := l.lobe(k, lobeBins), floorAt(free, places[k])
		p.noise += lobe{from, wide.first}.within(l.band).sum(m.power) + floor*wide.within(l.band).bins()
		from = wide.end
		p.addHarmonic(l, k, m.power, floor)
		if k > 1 && float64(k)*l.low <= bandSlack*float64(l.band.end) {
			p.audible += wide.sum(m.power) - floor*wide.bins()
		}
	}
	p.noise += lobe{from, l.band.end}.within(l.band).sum(m.power)
	return p
}

// floorAt returns the mean power of the noise around a place in free. A spur among those bins counts for little.
func floorAt(free []float64, place int) (mean float64) {
	const most = 6 // times the floor; cutting noise off there takes 0.01 dB from it
	first := max(0, min(place-floorBins/2, len(free)-floorBins))
	limit := most * dsp.Spectrum(free).Floor(first, floorBins, 0.5)
	for _, p := range free[first : first+floorBins] {
		mean += min(p, limit) / floorBins
	}
	return mean
}
