package counter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

const (
	// windowSeconds is the usual width of a window. It is short enough to follow sweeps and tell events apart, and long
	// enough to keep mains hum out of a 1 kHz tone.
	windowSeconds = 0.01
	mostCycles    = 64 // so that a guide 1% off still finds the tone
	// A radio's carrier may have more, up to leastIQSeconds of them. A shorter window would let too much noise in.
	leastIQSeconds = 0.0025
	fewestCycles   = 2  // the shortest Hann window with a null on every harmonic
	fewestSamples  = 32 // enough to tell a tone from noise

	// A surprise is how far a point's phase is from the prediction. One of surpriseSigmas ends a smooth segment.
	surpriseSigmas = 7
	// However clean the signal, a surprise under leastPhaseSurprise cycles does not end a segment. Nor does a change of
	// amplitude under the share leastSwell.
	leastPhaseSurprise, leastSwell = 2e-5, 1e-3
	// However noisy the signal, a surprise of mostPhaseSurprise cycles ends it, so that no whole cycle can slip.
	mostPhaseSurprise = 0.25
	// A tone is not counted if its phase has more noise than mostPhaseNoise cycles.
	mostPhaseNoise = 0.02
	// With under safePhaseNoise, no chance of the noise loses the count.
	safePhaseNoise = mostPhaseNoise / 4
	// leastShare is the part of the power that a fundamental must have, to be counted for its harmonics.
	leastShare = 0.003

	noiseMemory = 128 // points; the noise is then known to about 7%
	chirpMemory = 4   // points
	// surpriseGain is the variance of a surprise over that of a point's phase:
	// a second difference of half-overlapping windows, less its running mean.
	surpriseGain = 6.8
	// rounding16 is the power of rounding to 16 bits.
	rounding16 = 1.0 / (12 << 30)
)

// A demodulator measures the phase of a tone in windows of the history.
type demodulator struct {
	history
	passband
	rate     float64
	longest  float64 // samples in the longest window
	quietest float64 // amplitude under which there is no tone
}

// window returns a width that holds whole periods of freq. It is near wish samples, and has at least fewest.
func (l *demodulator) window(freq, wish, fewest float64) float64 {
	freq = math.Abs(freq)
	most := float64(mostCycles)
	if l.isIQ() {
		most = max(most, math.Round(leastIQSeconds*l.rate*freq))
		wish = max(wish, fewest)
		if freq*l.rate*windowSeconds < 1 {
			return wish // near 0 Hz there are no periods to wait for
		}
	} else {
		// Near half the rate, a tone and its image take long to tell apart.
		fewest = max(fewest, fewestCycles/max(1-2*freq, 1/l.longest))
	}
	cycles := max(min(math.Round(wish*freq), most), math.Ceil(fewest*freq-0.01), fewestCycles)
	return min(cycles/freq, l.longest)
}

func (l *demodulator) usualWindow(freq float64) float64 {
	return l.window(freq, windowSeconds*l.rate, fewestSamples)
}

// trackingWindow returns the usual window, scaled for the passband.
func (l *demodulator) trackingWindow(freq float64) float64 {
	if l.scale < 1 {
		return l.window(freq, l.scale*windowSeconds*l.rate, fewestSamples)
	}
	usual := l.usualWindow(freq)
	return usual * max(1, min(l.scale, math.Floor(l.longest/usual)))
}

// isTone says whether p stands far enough out of the rest to count its cycles.
func (l *demodulator) isTone(p *point) bool {
	if p.amplitude < l.quietest || dsp.Square(p.amplitude)/2 < l.share()*p.rest {
		return false
	}
	return l.isIQ() || p.freq > 0 && p.freq < 0.5
}

// A predictor steps along a smooth segment of tone, half a window at a time,
// forwards or backwards. It learns how well it can predict the next point.
type predictor struct {
	last       point
	slope, mid float64 // the frequency over the last step, and that step's middle
	chirp      float64
	phaseNoise float64 // mean square surprise, in cycles²
	swellNoise float64 // mean square relative change of amplitude
	seen       float64 // surprises in those means
	leakage    leakage
}

// variance returns that of the phase of a point, in cycles².
// It is never under that of 16-bit rounding, whose errors can repeat with the tone and so go unseen.
func (f *predictor) variance() float64 {
	return max(f.phaseNoise/surpriseGain, f.leakage.variance, f.last.variance(min(f.last.rest, rounding16)))
}

// disturbance returns the variance of the phase or of the amplitude, whichever is more.
// Another sound moves both, but over a few points it may show in only one.
func (f *predictor) disturbance() float64 {
	const swellGain = 5.0 / 3 // of a first difference of half-overlapping windows
	return max(f.variance(), f.swellNoise/swellGain/dsp.Square(2*math.Pi))
}

// isDisturbed says whether the tone moves more than it would if all else in its window were white noise.
func (f *predictor) isDisturbed() bool {
	const chance = 10 // for a variance from few points
	return f.disturbance() > chance*f.last.variance(max(f.last.rest, rounding16))
}

// doubt widens a limit while the noise is known from only a few points.
func (f *predictor) doubt() float64 { return 1 + 6/f.seen }

// expect returns the phaseModel and window of the next point; direction is ±1.
func (f *predictor) expect(l *demodulator, direction float64) (phaseModel, float64) {
	c := f.last.phaseModel
	c.freq, c.chirp = f.slope+f.chirp*(c.t-f.mid), f.chirp
	c = c.at(c.t + direction*f.last.width/2)
	return c, l.trackingWindow(c.freq)
}

// accepts says whether p, measured on phaseModel c, continues the segment.
func (f *predictor) accepts(l *demodulator, c phaseModel, p *point) bool {
	limit := surpriseSigmas * f.doubt()
	surprise := math.Abs(p.phase.minus(c.phase))
	return l.isTone(p) && f.variance() < dsp.Square(2*mostPhaseNoise) &&
		surprise < min(leastPhaseSurprise+limit*math.Sqrt(surpriseGain*f.variance()), mostPhaseSurprise) &&
		math.Abs(swell(f.last.amplitude, p.amplitude)) < min(leastSwell+limit*math.Sqrt(f.swellNoise), 0.5)
}

// take moves on to p, measured on phaseModel c.
func (f *predictor) take(c phaseModel, p *point) {
	f.seen = min(f.seen+1, noiseMemory)
	f.phaseNoise += (dsp.Square(p.phase.minus(c.phase)) - f.phaseNoise) / f.seen
	f.swellNoise += (dsp.Square(swell(f.last.amplitude, p.amplitude)) - f.swellNoise) / f.seen
	slope, mid := p.phase.minus(f.last.phase)/(p.t-f.last.t), (p.t+f.last.t)/2
	f.chirp += ((slope-f.slope)/(mid-f.mid) - f.chirp) / chirpMemory
	f.last, f.slope, f.mid = *p, slope, mid
}

// restart puts the predictor on p, having come from its neighbour.
func (f *predictor) restart(from, p *point) {
	f.last, f.slope, f.mid = *p, p.phase.minus(from.phase)/(p.t-from.t), (p.t+from.t)/2
}

// swell returns the change of amplitude from a to b, as a part of the larger.
func swell(a, b float64) float64 { return (b - a) / max(a, b) }
