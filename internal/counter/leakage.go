package counter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

const (
	// The leakage is probed once in probeEvery points, and averaged over probeMemory probes.
	probeEvery  = 8
	probeMemory = noiseMemory / probeEvery
	// Each probe is goldenStep of the way on from the last, so that no beat can keep time with them.
	goldenStep = math.Phi - 1
)

// leakage is the variance that other tones give the phase.
// A tone that beats a whole number of times between two points moves them all alike, so the predictor cannot see it.
// It shows only in windows that lie between the points.
type leakage struct {
	variance, probes, place float64
}

// probe measures the phase between the middle two of four points, against the cubic through all.
func (k *leakage) probe(l *demodulator, points []point) {
	k.place = math.Mod(k.place+goldenStep, 1)
	a, b := &points[1], &points[2]
	t, cycles := a.t+k.place*(b.t-a.t), 0.0
	for i := range points {
		term := points[i].phase.minus(a.phase)
		for j := range points {
			if j != i {
				term *= (t - points[j].t) / (points[i].t - points[j].t)
			}
		}
		cycles += term
	}
	c := phaseModel{t, a.phase.plus(cycles), a.freq + k.place*(b.freq-a.freq), a.chirp}
	k.probes = min(k.probes+1, probeMemory)
	k.variance += (dsp.Square(l.fit(c, a.width).phase.minus(c.phase))/2 - k.variance) / k.probes
}
