package kernel

//go:generate go run -C gen . -out ../vector_amd64.s -stubs ../vector_amd64.go -pkg kernel

// Each function here checks the lengths, gives the vector code as many whole
// steps as there are, and leaves the rest to the plain loop.

// whole returns the part of n that the vector code takes in steps of step,
// which is a power of two.
func whole(n, step int) int {
	if !vector {
		return 0
	}
	return n &^ (step - 1)
}

// Admit copies src to dst, with samples under -200 dBFS as zero, and reports
// whether all are [Usable].
func Admit(dst, src []float32) bool {
	n := whole(len(src), 8)
	usable := n == 0 || admitVector(dst[:n], src[:n], faintest, Loudest) == 0
	return admitPlain(dst[n:], src[n:]) && usable
}

// Halve low-passes src and keeps every second sample: dst[i] is centred on
// src[2i+3]. The filter is the maximally flat half-band one,
// (−1, 0, 9, 16, 9, 0, −1)/32.
//
// Unlike the other kernels it is called on input as it arrives, so a sample's
// value must not depend on where the input was cut. The vector code therefore
// does the odd samples at the end too.
func Halve(dst, src []float32) {
	const step = 8
	if !vector {
		halvePlain(dst, src)
		return
	}
	n := whole(len(dst), step)
	if n > 0 {
		halveVector(dst[:n], src[:2*n-2+HalveTaps])
	}
	if n < len(dst) {
		var in [2*step - 2 + HalveTaps]float32
		var out [step]float32
		copy(in[:], src[2*n:2*len(dst)-2+HalveTaps])
		halveVector(out[:], in[:])
		copy(dst[n:], out[:])
	}
}

// Spread returns Σ(x − origin) and Σ(x − origin)².
func Spread(x []float32, origin float32) (sum, squares float32) {
	n := whole(len(x), 32)
	sum, squares = spreadPlain(x[n:], origin)
	if n == 0 {
		return sum, squares
	}
	s, q := spreadVector(x[:n], origin)
	return sum + s, squares + q
}

// Dot returns Σ a·b over the length of a.
func Dot(a, b []float32) float64 {
	n := whole(len(a), 8)
	sum := dotPlain(a[n:], b[n:])
	if n == 0 {
		return sum
	}
	return sum + dotVector(a[:n], b[:n])
}

// Moments returns Σ num², Σ num·den and Σ den² over the length of a, where
// num = a + sign·b and den = c + sign·d. Peak, zero and turner all have that form.
func Moments(a, b, c, d []float32, sign float64) (nn, nd, dd float64) {
	n := whole(len(a), 4)
	nn, nd, dd = momentsPlain(a[n:], b[n:], c[n:], d[n:], sign)
	if n == 0 {
		return nn, nd, dd
	}
	x, y, z := momentsVector(a[:n], b[:n], c[:n], d[:n], sign)
	return nn + x, nd + y, dd + z
}

// Differences adds Σ (x[n] − x[n−lag])², over n ≥ [Lags], to d[lag−1] for each
// lag from 1 to Lags.
func Differences(d *[Lags]float32, x []float32) {
	if vector && len(x) > Lags {
		differencesVector(d, x)
		return
	}
	differencesPlain(d, x)
}

// Minima fills sums with the running sum of d. It returns a bit for each local
// minimum d[i] that is under ceiling times the mean of d[:i+1].
func Minima(sums, d *[Lags]float32, ceiling float32) uint64 {
	if vector {
		return minimaVector(sums, d, ceiling)
	}
	return minimaPlain(sums, d, ceiling)
}

// Resonate runs Goertzel's recurrence s[n] = x[n]·window[n] + coef·s[n−1] − s[n−2]
// from rest for each coef, and stores its last two values. It is quickest when
// len(x) is even.
func Resonate(last, before, coef *[Lanes]float64, x []float32, window []float64) {
	if vector && len(x) > 0 && len(x)%2 == 0 {
		resonateVector(last, before, coef, x, window[:len(x)])
		return
	}
	resonatePlain(last[:], before[:], coef[:], x, window)
}

// Resonate3 is [Resonate] for the windows that start at x[0], x[m] and x[2m],
// and for one half of the lanes: 0 or 1.
func Resonate3(last, before *[3][Lanes]float64, coef *[Lanes]float64, half int, x []float32, m int, window []float64) {
	lane, n := half*Lanes/2, len(window)
	if vector && n > 0 && n%2 == 0 {
		resonate3Vector(&last[0][lane], &before[0][lane], &coef[lane], x[:n], x[m:m+n], x[2*m:2*m+n], window)
		return
	}
	for i := range last {
		resonatePlain(last[i][lane:lane+Lanes/2], before[i][lane:], coef[lane:], x[i*m:i*m+n], window)
	}
}
