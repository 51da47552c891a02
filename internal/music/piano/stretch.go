package piano

import (
	"math"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
)

// A Stretch says how wide octaves are tuned.
type Stretch string

// The stretches.
const (
	Narrow Stretch = "narrow"
	Usual  Stretch = "usual"
	Wide   Stretch = "wide"
)

// Stretches lists them.
var Stretches = []Stretch{Narrow, Usual, Wide}

// octaveType returns ρ for the octave above a key: the lower note's partial 2ρ is to meet the upper's partial ρ.
//
//	ρ = treble + (bass − treble)·(1 − erf((key − 60)/25))/2
func (s Stretch) octaveType(key float64) float64 {
	const middleKey, widthKeys = 60, 25
	bass, treble := 4.5, 1.0 // the paper's mean over its tuners
	switch s {
	case Narrow:
		bass = 3
	case Wide:
		bass, treble = 5.5, 1.3
	}
	return treble + (bass-treble)*math.Erfc((key-middleKey)/widthKeys)/2
}

// widening returns the cents by which the first partials of the octave above a key exceed 2:1.
func (s Stretch) widening(b *curve, key float64) float64 {
	rho := s.octaveType(key)
	return dsp.Cents(stiff.Ratio(2*rho, b.at(key)) / stiff.Ratio(rho, b.at(key+octave)) / 2)
}

// cents returns how far each key's first partial is from equal temperament.
// The octave from A3 to A4 is set first. Each of its semitones takes a share of the widening, in proportion to that of
// the octave centred on it. All other keys follow by octaves.
func (s Stretch) cents(b *curve) (cents [Keys]float64) {
	const top, bottom = keyA4 - Lowest, keyA4 - octave - Lowest
	for i := top - 1; i >= bottom; i-- {
		cents[i] = cents[i+1] - s.widening(b, float64(Lowest+i)+0.5-octave/2)
	}
	scale := -s.widening(b, Lowest+bottom) / cents[bottom]
	for i := bottom; i < top; i++ {
		cents[i] *= scale
	}
	for i := top + 1; i < Keys; i++ {
		cents[i] = cents[i-octave] + s.widening(b, float64(Lowest+i-octave))
	}
	for i := bottom - 1; i >= 0; i-- {
		cents[i] = cents[i+octave] - s.widening(b, float64(Lowest+i))
	}
	return cents
}
