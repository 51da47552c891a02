package counter

import (
	"math"
	"math/cmplx"

	"github.com/nift/nift/internal/dsp"
)

// A phase is a number of cycles. Whole ones are counted apart, so it is as
// fine after weeks as at the start.
type phase struct {
	whole int64
	part  float64
}

func (p phase) plus(cycles float64) phase {
	cycles += p.part
	whole := math.Round(cycles)
	return phase{p.whole + int64(whole), cycles - whole}
}

func (p phase) minus(q phase) float64 { return float64(p.whole-q.whole) + (p.part - q.part) }

// wrap returns the part of cycles that lies within half a cycle of zero.
func wrap(cycles float64) float64 { return cycles - math.Round(cycles) }

func turn(cycles float64) complex128 { return dsp.Phasor(2 * math.Pi * cycles) }

// A phaseModel is the phase of a tone near one time, as a parabola.
type phaseModel struct {
	t     float64 // samples
	phase phase
	freq  float64 // cycles a sample
	chirp float64 // change of freq a sample
}

// at returns the same parabola, with t as its origin.
func (c phaseModel) at(t float64) phaseModel {
	d := t - c.t
	return phaseModel{t, c.phase.plus(d * (c.freq + c.chirp*d/2)), c.freq + c.chirp*d, c.chirp}
}

// A point is the fundamental as one window of samples shows it.
type point struct {
	phaseModel         // only its phase is measured: its frequency and chirp were predicted
	width      float64 // of the window, in samples
	amplitude  float64
	dc         complex128
	rest       float64 // power of all else in the window: noise and harmonics
}

// hannBandwidth is the noise bandwidth of a Hann window, in bins.
const hannBandwidth = 1.5

// hannOverlap returns the correlation of white noise between two Hann windows
// that lie the given part of their width apart.
func hannOverlap(apart float64) float64 {
	if apart >= 1 {
		return 0
	}
	sin, cos := math.Sincos(2 * math.Pi * apart)
	return (1-apart)*(2+cos)/3 + sin/(2*math.Pi)
}

// variance returns that of p's phase, in cycles², under white noise of a power.
func (p *point) variance(noise float64) float64 {
	return 2 * hannBandwidth * noise / (p.width * p.amplitude * p.amplitude * 4 * math.Pi * math.Pi)
}

// heterodyne returns the tone that follows c, and a Hann window around c.t.
// Both begin at sample from of the history, and the window ends at sample to.
func (h *history) heterodyne(c phaseModel, width float64) (tone dsp.Oscillator, window dsp.Hann, from, to int) {
	from, to = h.index(c.t-width/2), h.index(c.t+width/2)
	first := c.at(h.start() + float64(from))
	tone = dsp.NewOscillator(2*math.Pi*first.phase.part, 2*math.Pi*first.freq, 2*math.Pi*first.chirp)
	return tone, dsp.NewHannAt(first.t-c.t+width/2, width), from, to
}

// fit measures the tone in a Hann window around c.t. Its phase is the one
// within half a cycle of c's. A window of two or more whole periods has a null
// on every harmonic, and being symmetric it reads the phase at its centre even
// if c.freq is a little off.
func (h *history) fit(c phaseModel, width float64) point {
	p := point{phaseModel: c, width: width}
	var z complex128
	if h.isIQ() {
		z, p.dc, p.rest = h.fitComplex(c, width)
	} else {
		z, p.dc, p.rest = h.fitReal(c, width)
	}
	p.amplitude = cmplx.Abs(z)
	if !(p.amplitude < math.MaxFloat64) {
		return point{phaseModel: c, width: width} // no samples, or no solution
	}
	p.phase = c.phase.plus(cmplx.Phase(z) / (2 * math.Pi))
	return p
}

// fitReal solves x ≈ a·cos + b·sin + dc by weighted least squares, which
// removes DC and the negative-frequency image exactly.
func (h *history) fitReal(c phaseModel, width float64) (z, dc complex128, rest float64) {
	oscillator, window, from, to := h.heterodyne(c, width)
	var sw, sc, ss, scc, scs, sx, sxc, sxs, sxx float64
	for _, sample := range h.i[from:to] {
		w, tone := window.Next(), oscillator.Next()
		x, cos, sin := float64(sample), real(tone), imag(tone)
		wc, wx := w*cos, w*x
		sw, sc, ss, scc, scs = sw+w, sc+wc, ss+w*sin, scc+wc*cos, scs+wc*sin
		sx, sxc, sxs, sxx = sx+wx, sxc+wx*cos, sxs+wx*sin, sxx+wx*x
	}
	cc, cs, sins := scc-sc*sc/sw, scs-sc*ss/sw, sw-scc-ss*ss/sw
	xc, xs := sxc-sx*sc/sw, sxs-sx*ss/sw
	det := cc*sins - cs*cs
	a, b := (xc*sins-xs*cs)/det, (xs*cc-xc*cs)/det
	return complex(a, -b), complex((sx-a*sc-b*ss)/sw, 0), max(0, sxx-sx*sx/sw-a*xc-b*xs) / sw
}

// fitComplex is fitReal for I and Q. It scales rest so that [point.variance] holds for both.
// It takes out DC only if the window holds a period, since a slower tone cannot be told from DC.
func (h *history) fitComplex(c phaseModel, width float64) (z, dc complex128, rest float64) {
	oscillator, window, from, to := h.heterodyne(c, width)
	var sw, sxx float64
	var sx, st complex128
	for n := from; n < to; n++ {
		w, tone := window.Next(), oscillator.Next()
		x := complex(float64(h.i[n]), float64(h.q[n]))
		weighted := complex(w*real(tone), -w*imag(tone))
		sw, sxx, z = sw+w, sxx+w*dsp.Norm(x), z+x*weighted
		sx, st = sx+complex(w*real(x), w*imag(x)), st+weighted
	}
	mean := complex(1/sw, 0)
	z, sx, st = z*mean, sx*mean, st*mean
	if math.Abs(c.freq)*width < 1 {
		return z, 0, max(0, sxx/sw-dsp.Norm(z)) / 4
	}
	apart := 1 - dsp.Norm(st) // the part of the tone that DC cannot explain
	z = (z - sx*st) / complex(apart, 0)
	return z, sx - z*cmplx.Conj(st), max(0, sxx/sw-dsp.Norm(sx)-apart*dsp.Norm(z)) / 4
}
