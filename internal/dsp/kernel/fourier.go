package kernel

// These kernels make and compare power spectra. A complex vector is one slice:
// all the real parts, and then all the imaginary ones.

// Taper fills dst with (x − origin)·window.
func Taper(dst, x, window []float32, origin float32) {
	n := whole(len(dst), 8)
	if n > 0 {
		taperVector(dst[:n], x[:n], window[:n], origin)
	}
	taperPlain(dst[n:], x[n:], window[n:], origin)
}

// Rotate multiplies the complex vector z by another, element by element.
func Rotate(z, by []float32) {
	if len(z) > 0 && whole(len(z), 16) == len(z) {
		rotateVector(z, by[:len(z)])
		return
	}
	rotatePlain(z, by)
}

// Butterflies is one stage of Stockham's FFT of n complex points, where n and
// run are powers of two and run is under n. twiddle holds exp(−2πi·j/n) for
// j < n/2. The stages with run = 1, 2, 4, … n/2 leave the transform in order.
func Butterflies(dst, src, twiddle []float32, run int) {
	dst, twiddle = dst[:len(src)], twiddle[:len(src)/2]
	switch {
	case whole(len(src), 32) == 0:
		butterfliesPlain(dst, src, twiddle, run)
	case run == 1:
		butterflies1Vector(dst, src, twiddle, run)
	case run == 2:
		butterflies2Vector(dst, src, twiddle, run)
	case run == 4:
		butterflies4Vector(dst, src, twiddle, run)
	default:
		butterflies8Vector(dst, src, twiddle, run)
	}
}

// Unfold fills dst with the powers of the complex vector z, taken in turn from
// its start and from its end: |z[0]|², |z[n−1]|², |z[1]|², |z[n−2]|², …
func Unfold(dst, z []float32) {
	if len(dst) > 0 && 2*len(dst) <= len(z) && whole(len(dst), 16) == len(dst) {
		unfoldVector(dst, z)
		return
	}
	unfoldPlain(dst, z)
}

// Greater raises each of dst to the same element of x, where that is greater.
func Greater(dst, x []float32) {
	n := whole(len(dst), 8)
	if n > 0 {
		greaterVector(dst[:n], x[:n])
	}
	greaterPlain(dst[n:], x[n:])
}

// Excess returns Σ max(0, a − scale·b) and Σ a.
func Excess(a, b []float32, scale float32) (over, total float32) {
	n := whole(len(a), 8)
	over, total = excessPlain(a[n:], b[n:], scale)
	if n == 0 {
		return over, total
	}
	o, t := excessVector(a[:n], b[:n], scale)
	return over + o, total + t
}

func taperPlain(dst, x, window []float32, origin float32) {
	x, window = x[:len(dst)], window[:len(dst)]
	for i := range dst {
		dst[i] = (x[i] - origin) * window[i]
	}
}

func rotatePlain(z, by []float32) {
	n := len(z) / 2
	for i := range n {
		z[i], z[n+i] = z[i]*by[i]-z[n+i]*by[n+i], z[i]*by[n+i]+z[n+i]*by[i]
	}
}

func butterfliesPlain(dst, src, twiddle []float32, run int) {
	n := len(src) / 2
	half := n / 2
	for i := range half {
		j := i &^ (run - 1)
		re, im := src[i]-src[half+i], src[n+i]-src[n+half+i]
		dst[i+j], dst[n+i+j] = src[i]+src[half+i], src[n+i]+src[n+half+i]
		dst[i+j+run], dst[n+i+j+run] = re*twiddle[j]-im*twiddle[half+j], re*twiddle[half+j]+im*twiddle[j]
	}
}

func unfoldPlain(dst, z []float32) {
	n := len(z) / 2
	for i := range dst {
		j := i / 2
		if i%2 == 1 {
			j = n - 1 - j
		}
		dst[i] = z[j]*z[j] + z[n+j]*z[n+j]
	}
}

func greaterPlain(dst, x []float32) {
	for i, v := range x[:len(dst)] {
		dst[i] = max(v, dst[i])
	}
}

func excessPlain(a, b []float32, scale float32) (over, total float32) {
	for i, v := range a {
		over, total = over+max(0, v-scale*b[i]), total+v
	}
	return over, total
}
