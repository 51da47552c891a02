package counter

import (
	"math"
	"math/cmplx"
)

// mostHarmonics leave about 1% of a square wave's power unexplained.
const mostHarmonics = 40

// A waveform predicts the samples of a tone next to where it was measured.
type waveform struct {
	trend
	iq        bool
	dc        float64
	harmonics [mostHarmonics]complex128
	count     int
	amplitude float64 // of the fundamental
	noise     float64 // power that it leaves unexplained
}

// learn returns the waveform of the tone in the window of p.
func (l *demodulator) learn(t trend, p *point) waveform {
	w := waveform{trend: t, iq: l.isIQ(), dc: p.dc, count: 1, amplitude: p.amplitude, noise: p.rest}
	if !w.iq {
		// The last harmonic keeps two bins away from its own image.
		w.count = max(1, int(min((0.5-1/p.width)/p.freq, mostHarmonics)))
	}
	s, from, to := l.sweep(t.at(p.t), p.width)
	for n := from; n < to; n++ {
		weight, tone := s.next()
		term := complex(2*weight*(float64(l.i[n])-p.dc)/p.width, 0)
		for k := range w.count {
			term *= cmplx.Conj(tone)
			w.harmonics[k] += term
		}
	}
	w.harmonics[0] = complex(p.amplitude, 0)
	share := 2 * hannBandwidth / p.width // of white noise, that each harmonic takes in
	for _, h := range w.harmonics[1:w.count] {
		w.noise -= norm(h) / 2
	}
	w.noise = min(p.rest, max(0, w.noise)/max(1-share*float64(w.count-1), share))
	// A harmonic counts if its power is well above what noise would put there.
	const standsOut = 4
	for k := 1; k < w.count; k++ {
		if norm(w.harmonics[k])/2 < standsOut*share*w.noise {
			w.harmonics[k] = 0
		}
	}
	return w
}

// blur returns the samples over which an edge of the waveform is smeared for
// want of higher harmonics.
func (w *waveform) blur() float64 {
	if w.harmonics[mostHarmonics-1] == 0 && w.harmonics[mostHarmonics-2] == 0 {
		return 0
	}
	return 1 / (mostHarmonics * w.freq)
}

// miss returns the square of the error in predicting x at time t. With no
// waveform there is no prediction.
func (w *waveform) miss(x complex128, t float64) float64 {
	if w == nil {
		return math.Inf(1)
	}
	tone := turn(w.at(t).phase.part)
	var sum complex128
	for k := w.count - 1; k >= 0; k-- {
		sum = (sum + w.harmonics[k]) * tone
	}
	if w.iq {
		return norm(x - sum)
	}
	return square(real(x) - real(sum) - w.dc)
}

// A changepoint is where one segment of tone ends and the next begins. Any samples
// between the two have no tone.
type changepoint struct{ end, begin float64 }

// findChangepoint splits the samples between two times into those that before
// predicts best, then those nearest to silence, then those that after predicts
// best. Either waveform may be nil.
func (l *demodulator) findChangepoint(before, after *waveform, from, to float64) changepoint {
	some := before
	if some == nil {
		some = after
	}
	// A hole must explain more than noise or one stray sample could. The bias
	// gives a sample that fits both, such as a zero crossing, to the tone.
	const holeSigmas = 5
	toll := holeSigmas*holeSigmas*some.noise + square(some.amplitude)/2
	bias := 1e-6 * square(some.amplitude)

	// The least cost of the samples so far, ending in each of the three parts.
	first, last := l.index(from), l.index(to)
	start := l.start() + float64(first)
	inBefore, inHole, inAfter := 0.0, math.Inf(1), math.Inf(1)
	holeStart, best := start, changepoint{start, start}
	for n := first; n < last; n++ {
		t, x := l.start()+float64(n), l.at(n)
		if inBefore+toll <= inHole {
			inHole, holeStart = inBefore+toll, t
		}
		if inBefore < inAfter {
			inAfter, best = inBefore, changepoint{t, t}
		}
		if inHole < inAfter {
			inAfter, best = inHole, changepoint{holeStart, t}
		}
		inBefore += before.miss(x, t)
		inHole += min(norm(x), norm(x-complex(some.dc, 0))) + bias
		inAfter += after.miss(x, t)
	}
	end := l.start() + float64(last)
	switch {
	case inAfter <= min(inBefore, inHole):
		return best
	case inHole < inBefore:
		return changepoint{holeStart, end}
	}
	return changepoint{end, end}
}
