package counter

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nift/nift/internal/dsp"
)

// mostHarmonics is the number of harmonics in a waveform. They explain 99% of a square wave's power.
const mostHarmonics = 40

// A waveform predicts the samples of a tone next to where it was measured.
type waveform struct {
	trend
	iq        bool
	dc        complex128
	harmonics [mostHarmonics]complex128
	count     int
	amplitude float64 // of the fundamental
	width     float64 // of the window
	noise     float64 // power that it leaves unexplained
}

// learn returns the waveform of a segment's tone in the window of p.
// inward is 1 if the rest of the segment comes after p, and -1 if it comes before.
func (l *demodulator) learn(in *segment, p *point, inward float64) waveform {
	t := in.trendNear(p.t)
	w := waveform{trend: t, width: p.width, iq: l.isIQ(), dc: p.dc, count: 1, amplitude: p.amplitude, noise: p.rest}
	if !w.iq {
		// The last harmonic must be two bins away from its own alias.
		w.count = max(1, int(min((0.5-1/p.width)/p.freq, mostHarmonics)))
	}
	oscillator, window, from, to := l.heterodyne(t.at(p.t), p.width)
	for n := from; n < to; n++ {
		weight, tone := window.Next(), oscillator.Next()
		term := complex(2*weight*(float64(l.i[n])-real(p.dc))/p.width, 0)
		for k := range w.count {
			term *= cmplx.Conj(tone)
			w.harmonics[k] += term
		}
	}
	w.harmonics[0] = complex(p.amplitude, 0)
	share := 2 * hannBandwidth / p.width // of white noise, that each harmonic takes in
	for _, h := range w.harmonics[1:w.count] {
		w.noise -= dsp.Norm(h) / 2
	}
	w.noise = min(p.rest, max(0, w.noise)/max(1-share*float64(w.count-1), share))
	// A harmonic counts if its power is well above what noise would put there.
	const standsOut = 4
	for k := 1; k < w.count; k++ {
		if dsp.Norm(w.harmonics[k])/2 < standsOut*share*w.noise {
			w.harmonics[k] = 0
		}
	}
	// Another tone can pass for a harmonic in one window, but drifts off in the next.
	if slices.ContainsFunc(w.harmonics[1:w.count], func(h complex128) bool { return h != 0 }) {
		from, to := l.index(p.t+(inward-1)*p.width/2), l.index(p.t+(inward+1)*p.width/2)
		missed := 0.0
		for n := from; n < to; n++ {
			missed += w.miss(l.at(n), l.start()+float64(n)) / float64(to-from)
		}
		// The waveform will predict samples further away than these, and the error grows with the square of the distance.
		w.noise = max(w.noise, missed, dsp.Square(unsurePoints+1)*(missed-2*w.noise))
		if w.noise > p.rest {
			w.count, w.noise, w.harmonics = 1, p.rest, [mostHarmonics]complex128{w.harmonics[0]}
		}
	}
	return w
}

// holeSigmas is how clearly the samples must favour a hole in the tone, in standard deviations.
const holeSigmas = 5

// isBuried says whether other sounds are so loud that single samples cannot show where the tone stops.
func (w *waveform) isBuried() bool {
	return w != nil && holeSigmas*holeSigmas*w.noise > dsp.Square(w.amplitude)/2*w.width/8
}

// findFade is findChangepoint for a buried tone. It measures the tone's amplitude in windows, and the hole is where
// that is under half.
func (l *demodulator) findFade(before, after *waveform, from, to float64) changepoint {
	some := cmp.Or(before, after)
	isThere := func(w *waveform, t float64) bool {
		return w != nil && l.fit(w.at(t), w.width).amplitude > w.amplitude/2
	}
	hole := changepoint{math.Inf(1), math.Inf(-1)}
	for t := max(from, l.start()+some.width/2); t <= min(to, l.end()-some.width/2); t += some.width / 8 {
		if !isThere(before, t) && !isThere(after, t) {
			hole = changepoint{min(hole.end, math.Round(t)), math.Round(t + some.width/8)}
		}
	}
	at := math.Round((from + to) / 2)
	switch {
	case hole.begin > hole.end:
		return hole
	case before == nil:
		at = math.Ceil(from)
	case after == nil:
		at = math.Floor(min(to, l.end()))
	}
	return changepoint{at, at}
}

// blur returns the width in samples of a sharp edge in the waveform, which has only mostHarmonics to draw it.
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
		return dsp.Norm(x - sum - w.dc)
	}
	return dsp.Square(real(x) - real(sum) - real(w.dc))
}

// A changepoint is where one segment of tone ends and the next begins. Any samples
// between the two have no tone.
type changepoint struct{ end, begin float64 }

// findChangepoint splits the samples between two times into those that before
// predicts best, then those nearest to silence, then those that after predicts
// best. Either waveform may be nil.
func (l *demodulator) findChangepoint(before, after *waveform, from, to float64) changepoint {
	if before.isBuried() || after.isBuried() {
		return l.findFade(before, after, from, to)
	}
	some := cmp.Or(before, after)
	// A hole costs toll, so that noise or one stray sample cannot make one.
	// Each sample in it costs bias, so that a zero crossing counts as tone.
	toll := holeSigmas*holeSigmas*some.noise + dsp.Square(some.amplitude)/2
	bias := 1e-6 * dsp.Square(some.amplitude)

	// This is a Viterbi search. Each of three costs is that of the best path which ends in its state.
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
		inHole += min(dsp.Norm(x), dsp.Norm(x-some.dc)) + bias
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
