package counter

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nift/nift/internal/dsp"
)

// faintly counts a tone near 100 Hz at 2 kHz, in noise that hides it from a window of 80 ms.
func faintly(config Config, seconds float64, sounds ...sound) *result {
	config.Expect = 100
	return unguided(config, 2000, seconds, append(sounds, hiss(-10, rand.New(rand.NewPCG(5, 6))))...)
}

const faintDB = -22

func TestALongerGateFindsAFainterTone(t *testing.T) {
	for _, c := range []struct {
		gate, seconds float64
		states        string
	}{{0.2, 1, "nnnnn"}, {5, 16, "ttt"}, {25, 25, "t"}} {
		r := faintly(Config{Gate: c.gate}, c.seconds, sine(100.37, faintDB, rand.New(rand.NewPCG(1, 1))))
		if r.states() != c.states {
			t.Errorf("gates of %g s are %s", c.gate, r.states())
		} else if c.states[0] == 't' {
			r.wantNoEvent(t)
			r.wantCount(t, len(c.states), func(Gate) float64 { return 100.37 }, 200)
		}
	}
}

func TestTheSigmaOfAFaintToneIsItsError(t *testing.T) {
	r := faintly(Config{Gate: 2}, 120, sine(99.2, faintDB, rand.New(rand.NewPCG(1, 1))))
	sum := 0.0
	for _, g := range r.gates {
		sum += dsp.Square((g.Hz - 99.2) / g.SigmaHz)
	}
	near(t, "the error over sigma", math.Sqrt(sum/float64(len(r.gates))), 1, 0.25)
}

func TestAFaintToneMustLastThroughItsGate(t *testing.T) {
	tone := sine(100, faintDB, rand.New(rand.NewPCG(1, 1)))
	r := faintly(Config{Gate: 5}, 20, tone.between(0, 7), tone.between(8.5, 20))
	if r.states() != "tntt" {
		t.Fatalf("the gates are %s", r.states())
	}
	near(t, "the dropout", r.only(t, Dropout, 5*2000, 0).Duration, 5, 1e-9)
}

func TestWhatIsNotTakenForAFaintTone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		config Config
		sounds []sound
		want   float64 // Hz, or 0 for no tone
	}{
		"noise":                   {Config{}, nil, 0},
		"a tone out of bounds":    {Config{MinHz: 200}, []sound{sine(100, faintDB, random)}, 0},
		"one under the threshold": {Config{SilenceDB: faintDB + 3}, []sound{sine(100, faintDB, random)}, 0},
		"one out of reach":        {Config{}, []sound{sine(102.3, faintDB+3, random)}, 0},
		"a harmonic":              {Config{}, []sound{sine(50, 20, random), sine(100, faintDB, random)}, 50},
		"one 55 dB under a tone":  {Config{}, []sound{sine(637, faintDB+55, random), sine(100, faintDB, random)}, 637},
		"but one 30 dB under is":  {Config{}, []sound{sine(637, faintDB+30, random), sine(100, faintDB, random)}, 100},
	} {
		c.config.Gate = 4
		for _, g := range faintly(c.config, 12, c.sounds...).gates {
			if (g.State == Tone) != (c.want != 0) || math.Abs(g.Hz-c.want) > 0.1 {
				t.Errorf("%s: a gate is %v at %g Hz", name, g.State, g.Hz)
			}
		}
	}
}

func TestAShortDropoutOfAClearToneIsNotForgiven(t *testing.T) {
	r := signal{rate: 8000, seconds: 6, cycles: steady(1000), gain: muted(3, 3.005), snr: 10}.
		run(Config{Gate: 2, Expect: 1000})
	r.only(t, Dropout, 24000, 8)
	if r.states() != "tnt" {
		t.Errorf("the gates are %s", r.states())
	}
}

func TestAGateWithLostSamplesGetsNoFaintTone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sounds := []sound{sine(100, faintDB, random), hiss(-10, random)}
	r := newResult(Config{Rate: 2000, Gate: 4, Expect: 100, SilenceDB: -100})
	r.play(0, 6, sounds...)
	r.Break()
	r.play(6, 12, sounds...)
	r.Close()
	if r.states() != "tgt" {
		t.Errorf("the gates are %s", r.states())
	}
}

func TestNoiseNeverGivesAFaintTone(t *testing.T) {
	if r := faintly(Config{Gate: 0.5}, 60); r.Report().Stats.Count > 0 {
		t.Errorf("the gates are %s", r.states())
	}
}
