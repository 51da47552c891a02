// Package kernel holds the estimator's hot loops. The plain Go loops in this
// file specify them. Vector code runs instead on processors with AVX2 and FMA,
// and for the costliest loops on arm64, unless the purego build tag is set.
package kernel

const (
	// Lags is the number of lags that Differences covers.
	Lags = 64
	// Lanes is the number of frequencies that Resonate covers.
	Lanes = 16
	// HalveTaps is the length of Halve's filter.
	HalveTaps = 7

	// faintest is -200 dBFS. Samples under it become zero, so that no square of
	// a sample is denormal.
	faintest = 1e-10
	// Loudest admits floats scaled like 32-bit integers, yet keeps float32 sums
	// of squares finite.
	Loudest = 1e12
)

// Usable reports whether v is finite and small enough to compute with.
func Usable(v float32) bool { return v >= -Loudest && v <= Loudest }

func admitPlain(dst, src []float32) bool {
	usable := true
	for i, v := range src {
		if v > -faintest && v < faintest {
			v = 0
		}
		usable = usable && Usable(v)
		dst[i] = v
	}
	return usable
}

func halvePlain(dst, src []float32) {
	for i := range dst {
		s := src[2*i : 2*i+HalveTaps]
		dst[i] = 0.5*s[3] + 9.0/32*(s[2]+s[4]) - 1.0/32*(s[0]+s[6])
	}
}

func spreadPlain(x []float32, origin float32) (sum, squares float32) {
	for _, v := range x {
		v -= origin
		sum += v
		squares += v * v
	}
	return sum, squares
}

func dotPlain(a, b []float32) float64 {
	sum := 0.0
	for i, v := range a {
		sum += float64(v) * float64(b[i])
	}
	return sum
}

func momentsPlain(a, b, c, d []float32, sign float64) (nn, nd, dd float64) {
	b, c, d = b[:len(a)], c[:len(a)], d[:len(a)]
	for i, v := range a {
		num := float64(v) + sign*float64(b[i])
		den := float64(c[i]) + sign*float64(d[i])
		nn += num * num
		nd += num * den
		dd += den * den
	}
	return nn, nd, dd
}

func differencesPlain(d *[Lags]float32, x []float32) {
	now := x[Lags:]
	for j := 0; j < Lags; j += 4 {
		x0, x1, x2, x3 := x[j:][:len(now)], x[j+1:][:len(now)], x[j+2:][:len(now)], x[j+3:][:len(now)]
		var s0, s1, s2, s3 float32
		for n, v := range now {
			e0, e1, e2, e3 := v-x0[n], v-x1[n], v-x2[n], v-x3[n]
			s0, s1, s2, s3 = s0+e0*e0, s1+e1*e1, s2+e2*e2, s3+e3*e3
		}
		d[Lags-1-j] += s0
		d[Lags-2-j] += s1
		d[Lags-3-j] += s2
		d[Lags-4-j] += s3
	}
}

func minimaPlain(sums, d *[Lags]float32, ceiling float32) (found uint64) {
	sum := float32(0)
	for i, v := range d {
		sum += v
		sums[i] = sum
		if i > 0 && i < Lags-1 && v*float32(i+1) < ceiling*sum && v < d[i-1] && v <= d[i+1] {
			found |= 1 << i
		}
	}
	return found
}

func resonatePlain(last, before, coef []float64, x []float32, window []float64) {
	window = window[:len(x)]
	for k := 0; k < len(last); k += 4 {
		c0, c1, c2, c3 := coef[k], coef[k+1], coef[k+2], coef[k+3]
		var a0, a1, a2, a3, b0, b1, b2, b3 float64
		for n, sample := range x {
			v := float64(sample) * window[n]
			a0, b0 = v-b0+c0*a0, a0
			a1, b1 = v-b1+c1*a1, a1
			a2, b2 = v-b2+c2*a2, a2
			a3, b3 = v-b3+c3*a3, a3
		}
		last[k], last[k+1], last[k+2], last[k+3] = a0, a1, a2, a3
		before[k], before[k+1], before[k+2], before[k+3] = b0, b1, b2, b3
	}
}
