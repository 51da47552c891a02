package kernel

import "math"

// These kernels serve the model that chooses the note.

const (
	// Phases is the number of filters that Resample chooses from, for each fraction of a sample.
	Phases    = 1 << phaseBits
	phaseBits = 7
	// OneSample is one sample in the positions that Resample takes.
	OneSample = 1 << 32
)

// Resample fills dst[i] with the product of one filter and the samples of src from position
// start + i·step. The position's fraction picks the filter. filters holds [Phases] of them in a row.
func Resample(dst, src, filters []float32, start, step uint64) {
	taps := len(filters) / Phases
	if len(dst) > 0 && whole(taps, 8) == taps {
		last := (start + uint64(len(dst)-1)*step) / OneSample
		resampleVector(dst, src[:int(last)+taps], filters, start, step)
		return
	}
	resamplePlain(dst, src, filters, start, step)
}

// Mismatch compares a with b, which is first moved a fraction of a sample towards its next elements.
// It returns Σ(a − b)², Σa² and Σb². b is one longer than a.
func Mismatch(a, b []float32, fraction float32) (apart, powerA, powerB float32) {
	n := whole(len(a), 8)
	apart, powerA, powerB = mismatchPlain(a[n:], b[n:], fraction)
	if n == 0 {
		return apart, powerA, powerB
	}
	x, y, z := mismatchVector(a[:n], b[:n+1], fraction)
	return apart + x, powerA + y, powerB + z
}

// SievePeaks is the number of peaks that Sieve takes.
const SievePeaks = 16

// A peak counts as harmonic k while it is within sieveSlope·k of k, and never further than sieveReach.
const sieveSlope, sieveReach = 0.04, 0.3

// SieveReach returns how far from k a peak's ratio to the pitch may be, if it is to count as harmonic k.
func SieveReach(k float32) float32 { return min(sieveSlope*k, sieveReach) }

// SieveSums are sums over the peaks that pass a harmonic sieve.
type SieveSums struct {
	All, Odd float32 // their weights, and those of the odd harmonics
	Salience float32 // their weights over √k
	Tuning   float32 // the same, each times its ratio to the pitch over k
}

// Sieve passes peaks through a harmonic sieve. A peak's weight falls linearly with its distance
// from the nearest harmonic of pitch. The harmonics are those of a string with the given stiffness.
func Sieve(sums *SieveSums, hz, weight *[SievePeaks]float32, pitch, stiffness float32) {
	if vector {
		sieveVector(sums, hz, weight, pitch, stiffness)
		return
	}
	sievePlain(sums, hz, weight, pitch, stiffness)
}

// Combine adds to dst the sum of x[i] times row i of a matrix, whose rows are as long as dst.
// It is quickest where len(dst) is a multiple of 32.
func Combine(dst, x, matrix []float32) {
	n := whole(len(x), 2)
	if n == 0 || whole(len(dst), 32) != len(dst) {
		combinePlain(dst, x, matrix)
		return
	}
	combineVector(dst, x[:n], matrix[:n*len(dst)])
	combinePlain(dst, x[n:], matrix[n*len(dst):])
}

// Clamp limits each of x to between low and high.
func Clamp(x []float32, low, high float32) {
	n := whole(len(x), 8)
	if n > 0 {
		clampVector(x[:n], low, high)
	}
	clampPlain(x[n:], low, high)
}

func resamplePlain(dst, src, filters []float32, start, step uint64) {
	taps := len(filters) / Phases
	for i := range dst {
		at := start + uint64(i)*step
		phase := int(at % OneSample / (OneSample / Phases))
		x := src[at/OneSample:][:taps]
		var sum float32
		for j, tap := range filters[phase*taps:][:taps] {
			sum += tap * x[j]
		}
		dst[i] = sum
	}
}

func mismatchPlain(a, b []float32, fraction float32) (apart, powerA, powerB float32) {
	b = b[:len(a)+1]
	for i, u := range a {
		v := b[i] + fraction*(b[i+1]-b[i])
		apart += (u - v) * (u - v)
		powerA += u * u
		powerB += v * v
	}
	return apart, powerA, powerB
}

func sievePlain(sums *SieveSums, hz, weight *[SievePeaks]float32, pitch, stiffness float32) {
	sqrt := func(v float32) float32 { return float32(math.Sqrt(float64(v))) }
	*sums = SieveSums{}
	inverse := 1 / pitch
	for i, w := range weight {
		if w == 0 {
			continue
		}
		ratio := hz[i] * inverse
		ratio /= sqrt(1 + stiffness*ratio*ratio)
		k := float32(max(1, int(ratio+0.5)))
		w *= 1 - max(ratio-k, k-ratio)/SieveReach(k)
		if w <= 0 {
			continue
		}
		sums.All += w
		sums.Odd += w * float32(int(k)&1)
		sums.Salience += w / sqrt(k)
		sums.Tuning += w / sqrt(k) * ratio / k
	}
}

func combinePlain(dst, x, matrix []float32) {
	for i, v := range x {
		if v == 0 {
			continue
		}
		for j, w := range matrix[i*len(dst):][:len(dst)] {
			dst[j] += v * w
		}
	}
}

func clampPlain(x []float32, low, high float32) {
	for i, v := range x {
		x[i] = min(max(v, low), high)
	}
}
