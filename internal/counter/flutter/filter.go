package flutter

import (
	"math"
	"math/cmplx"
)

// A section is a second-order filter, in transposed direct form II.
type section struct{ b0, b1, b2, a1, a2, s1, s2 float64 }

// A quadratic is c[0] + c[1]·s + c[2]·s², with s in units of a corner frequency.
type quadratic [3]float64

// The numerators of a low-pass and a high-pass section.
var lowPass, highPass = quadratic{1, 0, 0}, quadratic{0, 0, 1}

// bilinear returns the section for an analogue filter whose corner is at so many cycles a sample.
func bilinear(num, den quadratic, corner float64) section {
	k := 1 / math.Tan(math.Pi*corner)
	expand := func(c quadratic) (z0, z1, z2 float64) {
		return c[0] + c[1]*k + c[2]*k*k, 2 * (c[0] - c[2]*k*k), c[0] - c[1]*k + c[2]*k*k
	}
	b0, b1, b2 := expand(num)
	a0, a1, a2 := expand(den)
	return section{b0: b0 / a0, b1: b1 / a0, b2: b2 / a0, a1: a1 / a0, a2: a2 / a0}
}

// A cascade is up to three sections in a row.
type cascade struct {
	sections [3]section
	count    int
}

func (c cascade) then(s section) cascade {
	c.sections[c.count] = s
	c.count++
	return c
}

// with returns c followed by a Butterworth filter of even order.
func (c cascade) with(kind quadratic, order int, corner float64) cascade {
	for k := range order / 2 {
		c = c.then(bilinear(kind, quadratic{1, 2 * math.Sin(math.Pi*float64(2*k+1)/float64(2*order)), 1}, corner))
	}
	return c
}

func (c *cascade) next(x float64) float64 {
	for i := range c.sections[:c.count] {
		s := &c.sections[i]
		y := s.b0*x + s.s1
		s.s1, s.s2, x = s.b1*x-s.a1*y+s.s2, s.b2*x-s.a2*y, y
	}
	return x
}

// weighting returns the curve of AES6 at rate Hz, by FidelisAnalog's fit: three zeros at DC
// and one at 227.9 Hz, a triple pole at 0.6265 Hz and one at 11.32 Hz. It passes 4 Hz unchanged.
func weighting(rate float64) cascade {
	const low, pole, zero, unity = 0.6265, 11.32 / 0.6265, 227.9 / 0.6265, 4 / 0.6265 // in Hz, and then in units of that
	s := complex(0, unity)
	gain := 1 / cmplx.Abs(s*s*s*(1+s/zero)/((1+s)*(1+s)*(1+s)*(1+s/pole)))
	return cascade{}.then(bilinear(highPass, quadratic{1, 2, 1}, low/rate)).
		then(bilinear(quadratic{0, gain, gain / zero}, quadratic{1, 1 + 1/pole, 1 / pole}, low/rate))
}
