package synth

import (
	"math"
)

const (
	// maxHarmonics bounds the work a sample, and takes a 20 Hz tone to 20 kHz.
	maxHarmonics = 1024
	// nyquist is half the rate, in cycles a sample.
	nyquist = 0.5
	// fadeWidth is the band below nyquist, in cycles a sample, across which an
	// overtone fades out, so that it leaves a sweep without a click.
	fadeWidth = 0.025
	// sawPeak is Si(π), the bound on every partial sum of sin(kθ)/k.
	sawPeak = 1.851937051982466
)

// A Series holds the amplitude of sin(kθ) at index k-1.
type Series []float64

// Sine returns the series of a sine. Like the others, it rises through zero at
// phase 0, and is scaled so that no partial sum passes ±1.
func Sine() Series { return Series{1} }

// Saw returns the series of a sawtooth.
func Saw() Series {
	return seriesOf(func(k int) float64 { return float64(2*(k%2)-1) / (float64(k) * sawPeak) })
}

// Square returns the series of a square wave.
func Square() Series { return seriesOf(func(k int) float64 { return float64(k%2) / float64(k) }) }

// Triangle returns the series of a triangle wave.
func Triangle() Series {
	return seriesOf(func(k int) float64 {
		return float64(k%2*(2-k%4)) * 8 / (math.Pi * math.Pi * float64(k) * float64(k))
	})
}

func seriesOf(amplitude func(k int) float64) Series {
	b := make(Series, maxHarmonics)
	for i := range b {
		b[i] = amplitude(i + 1)
	}
	return b
}

// limit appends to dst the harmonics that fit below nyquist when the
// fundamental is at f cycles a sample.
func (b Series) limit(dst Series, f float64) Series {
	dst = append(dst, b[:int(min(float64(len(b)), nyquist/f))]...)
	for i := len(dst) - 1; i > 0; i-- {
		gain := (nyquist - float64(i+1)*f) / fadeWidth
		if gain >= 1 {
			break
		}
		dst[i] *= gain
	}
	return dst
}

// at sums the series at θ by Clenshaw's recurrence.
func (b Series) at(theta float64) float64 {
	if len(b) > longSeries {
		return b.atInLanes(theta)
	}
	sin, cos := math.Sincos(theta)
	var u, v float64
	for i := len(b) - 1; i >= 0; i-- {
		u, v = b[i]-v+2*cos*u, u
	}
	return u * sin
}

// longSeries is the harmonics past which atInLanes repays its setting up.
const longSeries = 32

// atInLanes gives the same sum sooner. Each step of the recurrence waits for
// the last, so it deals the harmonics out to four that run side by side, and
// leaves out the even ones if the shape has none. Over harmonics k, k+n, k+2n…
// the recurrence has the factor 2cos(nθ), and ends as u·sin(kθ) + v·sin((n−k)θ).
func (b Series) atInLanes(theta float64) float64 {
	const lanes = 4
	gap := 1
	if b[1] == 0 {
		gap = 2
	}
	n := lanes * gap
	sin, cos := math.Sincos(theta)
	sines := [2*lanes + 1]float64{1: sin} // of each multiple of θ
	for k := 2; k <= n; k++ {
		sines[k] = 2*cos*sines[k-1] - sines[k-2]
	}
	factor := 2 * math.Cos(float64(n)*theta)

	i := len(b) / n * n
	var top [2 * lanes]float64 // the last, incomplete round
	copy(top[:], b[i:])
	u0, u1, u2, u3 := top[0], top[gap], top[2*gap], top[3*gap]
	var v0, v1, v2, v3 float64
	for i -= n; i >= 0; i -= n {
		u0, v0 = b[i]-v0+factor*u0, u0
		u1, v1 = b[i+gap]-v1+factor*u1, u1
		u2, v2 = b[i+2*gap]-v2+factor*u2, u2
		u3, v3 = b[i+3*gap]-v3+factor*u3, u3
	}
	end := func(u, v float64, k int) float64 { return u*sines[k] + v*sines[n-k] }
	return end(u0, v0, 1) + end(u1, v1, 1+gap) + end(u2, v2, 1+2*gap) + end(u3, v3, 1+3*gap)
}

func (b Series) rms() float64 {
	var sum float64
	for _, a := range b {
		sum += a * a
	}
	return math.Sqrt(sum / 2)
}
