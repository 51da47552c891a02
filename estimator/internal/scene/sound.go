package scene

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/blas/blas32"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// This file has the signal processing from which scenes are made.

// topHz is the highest frequency of a partial.
const topHz = 7900

// silentDB is the level of silence.
const silentDB = -140

func gain(db float64) float64 { return math.Exp(db * (math.Ln10 / 20)) }

func decibels(power float64) float64 { return max(silentDB, dsp.Decibels(power)) }

func semitones(n float64) float64 { return math.Exp2(n / 12) }

// hopsIn returns the number of hops in so many seconds.
func hopsIn(seconds float64) int { return int(seconds / hopSeconds) }

// perHop returns the values of a curve at the start of each of so many hops.
func perHop(hops int, c curve) []float64 {
	values := make([]float64, hops)
	for i := range values {
		values[i] = c(float64(i) * hopSeconds)
	}
	return values
}

func rms(x []float32) float64 { return math.Sqrt(kernel.Dot(x, x)/float64(len(x))) + 1e-12 }

func peak(x []float32) float64 {
	most := float32(1e-12)
	for _, v := range x {
		most = max(most, v, -v)
	}
	return float64(most)
}

// scale multiplies x by a factor in place, and returns it.
func scale(x []float32, factor float64) []float32 {
	for i := range x {
		x[i] *= float32(factor)
	}
	return x
}

// atLevel scales x to an RMS level in dB, and returns it.
func atLevel(x []float32, db float64) []float32 { return scale(x, gain(db)/rms(x)) }

// addAt adds factor times x to y from a sample on, as far as it fits.
func addAt(y []float32, at int, x []float32, factor float64) {
	y = y[min(at, len(y)):]
	y = y[:min(len(x), len(y))]
	blas32.Axpy(float32(factor), blas32.Vector{N: len(y), Inc: 1, Data: x}, blas32.Vector{N: len(y), Inc: 1, Data: y})
}

// shape multiplies x by an envelope, which is followed in straight lines of a millisecond.
func shape(x []float32, envelope curve) {
	const run = Rate / 1000
	from := envelope(0)
	for at := 0; at < len(x); at += run {
		to := envelope(float64(at+run) / Rate)
		for i := range min(run, len(x)-at) {
			x[at+i] *= float32(from + (to-from)*float64(i)/run)
		}
		from = to
	}
}

// smooth passes x through one low-pass pole at hz, and returns it.
func smooth(x []float32, hz float64) []float32 {
	pace, y := float32(1-math.Exp(-2*math.Pi*hz/Rate)), float32(0)
	for i, v := range x {
		y += pace * (v - y)
		x[i] = y
	}
	return x
}

// highPass passes x through a second-order Butterworth filter.
func highPass(x []float32, hz float64) {
	k := math.Tan(math.Pi * hz / Rate)
	b := 1 / (1 + math.Sqrt2*k + k*k)
	a1, a2 := 2*(k*k-1)*b, (1-math.Sqrt2*k+k*k)*b
	var s1, s2 float64
	for i, sample := range x {
		v := float64(sample) + 1e-20 // keeps the state from decaying into denormal numbers
		y := b*v + s1
		s1, s2 = s2-2*b*v-a1*y, b*v-a2*y
		x[i] = float32(y)
	}
}

// levels returns the level of x about each hop, in dB, over 28 ms.
func levels(x []float32) []float64 {
	powers := make([]float64, Hops)
	for i := range powers {
		powers[i] = kernel.Dot(x[i*Hop:][:Hop], x[i*Hop:]) / Hop
	}
	db := movingMean(powers, 3)
	for i, p := range db {
		db[i] = decibels(p)
	}
	return db
}

// movingMean returns the mean of the values within reach of each.
func movingMean(values []float64, reach int) []float64 {
	means := make([]float64, len(values))
	for i := range means {
		near := values[max(0, i-reach):min(len(values), i+reach+1)]
		for _, v := range near {
			means[i] += v
		}
		means[i] /= float64(len(near))
	}
	return means
}

const sineBits = 13

var sineTable = sync.OnceValue(func() *[1 << sineBits]float32 {
	var table [1 << sineBits]float32
	for i := range table {
		table[i] = float32(math.Sin(2 * math.Pi * float64(i) / float64(len(table))))
	}
	return &table
})

// addPartial adds a sinusoid at a ratio to a pitch. pitch and db have a value for each hop of x. phase is in turns.
func addPartial(x []float32, pitch []float64, ratio float64, db []float64, phase float64) {
	const turn, inaudible = 1 << 32, -110
	table, at := sineTable(), uint32(int64(phase*turn))
	amplitude := func(hop int) float32 {
		if db[hop] < inaudible || ratio*pitch[hop] > topHz {
			return 0
		}
		return float32(gain(db[hop]))
	}
	to := amplitude(0)
	for hop := range pitch {
		next := min(hop+1, len(pitch)-1)
		from := to
		to = amplitude(next)
		if from == 0 && to == 0 {
			continue
		}
		step := uint32(int64(ratio * pitch[hop] / Rate * turn))
		sweep := uint32(int64(ratio * (pitch[next] - pitch[hop]) / Rate * turn / Hop))
		size, growth := from, (to-from)/Hop
		block := x[hop*Hop:][:Hop]
		for i := range block {
			block[i] += size * table[at>>(32-sineBits)]
			at += step
			step += sweep
			size += growth
		}
	}
}

// fftSize leaves room after a scene for the longest echo.
const fftSize = 1 << 17

var twiddles = sync.OnceValue(func() []float32 { return spectrum.Twiddles(fftSize) })

// forward returns the Fourier transform of x, and a spare vector of the same size.
func forward(x []float32) (z, spare []float32) {
	z = make([]float32, 2*fftSize)
	copy(z, x)
	return spectrum.FFT(z, make([]float32, 2*fftSize), twiddles())
}

// inverse fills x with the start of the real signal whose transform is z.
func inverse(x, z, spare []float32) {
	scale(z[fftSize:], -1)
	z, _ = spectrum.FFT(z, spare, twiddles())
	copy(x, scale(z[:len(x)], 1.0/fftSize))
}

// equalize filters x by a curve from Hz to dB, and returns it.
func equalize(x []float32, db curve) []float32 {
	const run = 16 // bins of 0.12 Hz that share a gain
	z, spare := forward(x)
	for from := 0; from < fftSize/2; from += run {
		factor := float32(gain(db(float64(from+run/2) * Rate / fftSize)))
		for k := from; k < from+run; k++ {
			z[k] *= 2 * factor // the negative frequencies are dropped, and the real part is kept
			z[fftSize+k] *= 2 * factor
		}
	}
	clear(z[fftSize/2 : fftSize])
	clear(z[fftSize+fftSize/2:])
	inverse(x, z, spare)
	return x
}

// convolve filters x by an impulse response.
func convolve(x, response []float32) {
	z, spare := forward(x)
	by, _ := forward(response)
	kernel.Rotate(z, by)
	inverse(x, z, spare)
}
