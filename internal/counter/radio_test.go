package counter

import (
	"math/rand/v2"
	"testing"

	"github.com/nift/nift/estimator"
)

// receive counts a second and a half of a carrier beside a DC spike that is twice as strong. It ends at a time.
func receive(config Config, hz, until float64) *result {
	config.IQ, config.Gate, config.SilenceDB = true, 0.5, -80
	r, random := newResult(config), rand.New(rand.NewPCG(1, 1))
	block := make([]float32, 2*int(config.Rate/200))
	for n := 0.0; n < 1.5*config.Rate; {
		for i := 0; i < len(block); i, n = i+2, n+1 {
			z := complex(0.1+0.03*random.NormFloat64(), 0.05+0.03*random.NormFloat64())
			if n < until*config.Rate {
				z += 0.05 * turn(wrap(hz*n/config.Rate))
			}
			block[i], block[i+1] = float32(real(z)), float32(imag(z))
		}
		r.Write(block, &estimator.Reading{State: estimator.StateTone}, 0) // the tracker reads the spike
	}
	r.Close()
	return r
}

func TestTheCarrierIsCountedAndNotTheSpike(t *testing.T) {
	for rate, hz := range map[float64]float64{48000: -130.5, 1024000: 400123.4} {
		r := receive(Config{Rate: rate}, hz, 9)
		r.wantNoEvent(t)
		if r.states() != "ttt" {
			t.Errorf("at %g Hz the gates are %s", rate, r.states())
		}
		near(t, "the carrier", r.Report().Stats.Mean(), hz, 0.02)
	}
}

func TestACentreGivesTheTrueCarrier(t *testing.T) {
	const centre = 100e6
	config := Config{Rate: 48000, CentreHz: centre, MinHz: 20, Expect: centre, Tolerance: Tolerance{50, PPM}}
	r := receive(config, 4000, 0.7)
	r.only(t, Dropout, 33600, 100)
	if r.states() != "tnn" || r.gates[0].Outside {
		t.Errorf("the gates are %+v", r.gates)
	}
	near(t, "the carrier", r.gates[0].Hz, centre+4000, 0.02)
}
