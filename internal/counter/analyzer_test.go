package counter

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nift/nift/internal/dsp"
)

// distorted is a tone with one harmonic.
func distorted(cycles func(float64) float64, k, db float64) sound {
	return func(t float64) float64 {
		angle := 2 * math.Pi * wrap(cycles(t))
		return math.Sin(angle) + gainOf(db)*math.Sin(k*angle+1)
	}
}

func TestDistortionOfEachGate(t *testing.T) {
	const noiseDB = -112
	for name, c := range map[string]struct {
		rate, gate float64
		cycles     func(float64) float64
		k, db      float64
		audible    bool
		unknown    int // gates at the start
	}{
		"1 kHz":          {48000, 1, steady(997), 3, -110, true, 0},
		"20 Hz":          {8000, 1, steady(20.1), 2, -60, true, 0},
		"short gates":    {44100, 0.02, steady(997), 10, -100, true, 4},
		"a drift":        {16000, 0.5, func(t float64) float64 { return 700*t + 20*t*t }, 9, -100, true, 0},
		"at 20 kHz":      {48000, 1, steady(10000.1), 2, -90, true, 0},
		"above the band": {192000, 0.5, steady(9000), 5, -90, false, 0},
	} {
		t.Run(name, func(t *testing.T) {
			dc := func(float64) float64 { return 0.3 }
			r := unguided(Config{Gate: c.gate, Distortion: true}, c.rate, max(1, 2*c.gate),
				distorted(c.cycles, c.k, c.db), dc, hiss(noiseDB, rand.New(rand.NewPCG(1, 1))))
			noise := dsp.Power(noiseDB) * (min(20000, c.rate/2) - 20) / (c.rate / 2)
			rest := noise
			if c.audible {
				rest += dsp.Power(c.db)
			}
			for _, g := range append(r.gates[c.unknown:], Gate{Distortion: r.Report().Distortion}) {
				near(t, "THD", g.Distortion.THD, c.db, 0.5)
				near(t, "the harmonic", g.Distortion.Harmonics[int(c.k)-2], c.db, 0.5)
				near(t, "THD+N", g.Distortion.THDN, dsp.Decibels(rest), 0.5)
				near(t, "SNR", g.Distortion.SNR, -dsp.Decibels(noise), 0.5)
			}
		})
	}
}

func TestDistortionThatCannotBeKnownIsNotGiven(t *testing.T) {
	for name, c := range map[string]struct {
		tone           sound
		bounded, noise bool
	}{
		"under the noise":     {distorted(steady(997), 3, -100), true, true},
		"above half the rate": {distorted(steady(5000), 1, -200), false, true},
		"too low":             {distorted(steady(15), 2, -40), false, false},
		"a fast sweep":        {distorted(func(t float64) float64 { return 200*t + 150*t*t }, 2, -40), false, false},
		"a dropout":           {distorted(steady(997), 2, -40).between(0, 0.8), false, false},
	} {
		r := unguided(Config{Gate: 1, MinHz: 10, Distortion: true}, 16000, 1, c.tone, hiss(-60, rand.New(rand.NewPCG(1, 1))))
		d := r.gates[0].Distortion
		if !math.IsNaN(d.THD) || !math.IsNaN(d.Harmonics[1]) || (d.THDUnder > -100 && d.THDUnder < -75) != c.bounded ||
			math.IsNaN(d.SNR) == c.noise {
			t.Errorf("%s gives %+v", name, d)
		}
	}
}

func TestAGateHasItsOwnDistortion(t *testing.T) {
	r := unguided(Config{Gate: 0.5, Distortion: true}, 16000, 1.5,
		distorted(steady(1000), 2, -40).between(0, 0.5), distorted(steady(1000), 2, -100).between(0.5, 9))
	near(t, "the first gate", r.gates[0].Distortion.THD, -40, 0.1)
	near(t, "the second gate", r.gates[1].Distortion.THD, -100, 0.1)
	r.ResetStats()
	if !math.IsNaN(r.Report().Distortion.THD) {
		t.Error("a reset keeps the distortion of the run")
	}
}

func TestAShortGateBorrowsNothingFromAnotherTone(t *testing.T) {
	r := unguided(Config{Gate: 0.02, Distortion: true}, 16000, 1.5,
		distorted(steady(1000), 2, -40).between(0, 0.7), distorted(steady(1500), 2, -100).between(0.7, 9))
	for _, g := range r.gates {
		if g.End > 0.71 && g.Distortion.THD > -99 {
			t.Errorf("the gate to %g s has a THD of %g dB", g.End, g.Distortion.THD)
		}
	}
}
