package piano

import (
	"math"
	"sync"

	"github.com/nift/nift/internal/music/tuning"
)

// FewestKeys are enough to fit the keyboard, if they are spread over it.
const FewestKeys = 5

// A Measurement is a key's inharmonicity and its standard deviation. Zero is none.
type Measurement struct{ B, Sigma float64 }

func (m Measurement) doubt() float64 { return m.Sigma / m.B }

// Measurements has one for each key, from the lowest.
type Measurements [Keys]Measurement

// Keep takes a measurement of a key, unless it has one that is as good.
func (all *Measurements) Keep(key int, m Measurement) {
	if old := &all[key-Lowest]; m.B > 0 && (old.B == 0 || m.doubt() < old.doubt()) {
		*old = m
	}
}

// Count returns how many keys are measured.
func (all *Measurements) Count() (n int) {
	for _, m := range all {
		if m.B > 0 {
			n++
		}
	}
	return n
}

// A Profile is what is known of one piano, and what follows from that.
type Profile struct {
	Stretch  Stretch
	Measured Measurements
	// A4 is the piano's overall pitch when it was measured, as the Hz of its A4. It is 0 if that is not known.
	A4 float64
	// B is each key's fitted inharmonicity, and Cents its first partial's target against equal temperament.
	B, Cents [Keys]float64
}

// Fit returns the profile of a piano. Where measurements are lacking, it is that of a typical one.
func Fit(measured Measurements, stretch Stretch) Profile {
	c := fitCurve(&measured)
	p := Profile{Stretch: stretch, Measured: measured, Cents: stretch.cents(&c)}
	for i := range p.B {
		p.B[i] = c.at(float64(Lowest + i))
	}
	return p
}

// Typical returns the profile of a piano that has not been measured. It must not be changed.
var Typical = sync.OnceValue(func() *Profile { return new(Fit(Measurements{}, Usual)) })

// Tune makes t aim at the profile's targets.
func (p *Profile) Tune(t *tuning.Tuning) {
	t.Stretch = tuning.Stretch{First: Lowest, Cents: p.Cents[:], Guessed: p.Measured.Count() < FewestKeys}
}

// equalHz returns a key's frequency in equal temperament, with A4 at 440 Hz.
func equalHz(key int) float64 { return 440 * math.Exp2(float64(key-keyA4)/octave) }
