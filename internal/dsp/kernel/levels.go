package kernel

import "math"

// These kernels work on spectra in decibels.

// DBPerOctave is the level by which a power rises when it doubles.
const DBPerOctave = 3.0103

// A float's bits, read as a whole number, are close to its logarithm.
// mantissaBow is the height of the parabola that corrects them between powers of two.
const mantissaBow = 0.346

// Decibel returns 10·log10(power) to within 0.03, for a power that is positive and normal.
func Decibel(power float32) float32 {
	bits := int32(math.Float32bits(power))
	mantissa := float32(bits&(1<<23-1)) * 0x1p-23
	return DBPerOctave * (float32(bits-127<<23)*0x1p-23 + mantissaBow*mantissa*(1-mantissa))
}

// Decibels fills dst with the [Decibel] of each power, or of floor where that is greater.
func Decibels(dst, power []float32, floor float32) {
	n := whole(len(dst), 8)
	if n > 0 {
		decibelsVector(dst[:n], power[:n], floor)
	}
	decibelsPlain(dst[n:], power[n:], floor)
}

// MeanTaps is the number of elements that Mean averages.
const MeanTaps = 5

// Mean fills dst[i] with the mean of x[i], x[i+stride], and so on for [MeanTaps] elements.
func Mean(dst, x []float32, stride int) {
	n := whole(len(dst), 8)
	if n > 0 {
		meanVector(dst[:n], x[:n+(MeanTaps-1)*stride], stride)
	}
	meanPlain(dst[n:], x[n:], stride)
}

// Approach raises each of dst to floor, and then moves it a share of the way to the same element of x.
func Approach(dst, x []float32, floor, share float32) {
	n := whole(len(dst), 8)
	if n > 0 {
		approachVector(dst[:n], x[:n], floor, share)
	}
	approachPlain(dst[n:], x[n:], floor, share)
}

// Summits fills dst[i] with how far x[i+1] is above bottom, up to most, if it is a local maximum.
// The other elements become zero.
func Summits(dst, x []float32, bottom, most float32) {
	n := whole(len(dst), 8)
	if n > 0 {
		summitsVector(dst[:n], x[:n+2], bottom, most)
	}
	summitsPlain(dst[n:], x[n:], bottom, most)
}

// Ramp multiplies each of dst by slope·(a − b), limited to between 0 and 1.
func Ramp(dst, a, b []float32, slope float32) {
	n := whole(len(dst), 8)
	if n > 0 {
		rampVector(dst[:n], a[:n], b[:n], slope)
	}
	rampPlain(dst[n:], a[n:], b[n:], slope)
}

func decibelsPlain(dst, power []float32, floor float32) {
	for i, p := range power[:len(dst)] {
		dst[i] = Decibel(max(p, floor))
	}
}

func meanPlain(dst, x []float32, stride int) {
	for i := range dst {
		dst[i] = (x[i] + x[i+stride] + x[i+2*stride] + x[i+3*stride] + x[i+4*stride]) * (1.0 / MeanTaps)
	}
}

func approachPlain(dst, x []float32, floor, share float32) {
	for i, to := range x[:len(dst)] {
		from := max(dst[i], floor)
		dst[i] = from + share*(to-from)
	}
}

func summitsPlain(dst, x []float32, bottom, most float32) {
	for i := range dst {
		dst[i] = 0
		if v := x[i+1]; v > x[i] && v >= x[i+2] {
			dst[i] = min(max(v-bottom, 0), most)
		}
	}
}

func rampPlain(dst, a, b []float32, slope float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i, v := range dst {
		if v != 0 {
			dst[i] = v * min(max(slope*(a[i]-b[i]), 0), 1)
		}
	}
}
