// Package harmonic groups spectral peaks into the harmonic series of notes, and
// says how salient each is.
package harmonic

import (
	"math"

	"github.com/nift/nift/estimator/internal/spectrum"
)

// A Scene is the peaks of a spectrum, each weighed by how tonal and how new it is.
type Scene struct {
	// MinHz and MaxHz bound a fundamental.
	MinHz, MaxHz float64
	// Tonal is the tonal power between the bounds, and Novel the part of it that
	// is not in the background.
	Tonal, Novel float64

	peaks   []spectrum.Peak
	weights [spectrum.MostPeaks]weight
	tried   [spectrum.MostPeaks]uint32 // a bit for each order at which the peak is in a series
}

// A weight is what one peak counts for.
type weight struct {
	tonal, novel       float64 // powers
	salience, loudness float64 // novel and tonal, compressed
	evidence           float64 // the log of how far it stands above what noise gives
	variance           float64 // of its frequency about a series, in Hz²
}

const (
	// halfTonal is the prominence at which a peak counts half (20 dB). A knock or
	// a body resonance is loud, but stands in noise of its own.
	halfTonal = 100
	// rumbleHz is the corner of a first-order high-pass on the weights.
	rumbleHz = 60
	// The peaks of noise reach chanceProminence (7 dB). Height above that is
	// evidence, and height above halfTonal counts twice.
	chanceProminence = 5
	// growth is how much an old partial may swell, as by beating, and be no new one.
	growth = 1.5
	// mistuning is the standard deviation of a real partial about its series (7 cents).
	mistuning = 0.004
	// A clean peak is placed to binError of a bin, and to noiseError·√(Floor/Power) more.
	binError, noiseError = 0.07, 0.55
)

// Weigh sets the scene to peaks, heard over a background of what sounded before.
func (c *Scene) Weigh(peaks, background []spectrum.Peak) {
	const reach = 3 // bins, beyond which a window passes too little to matter
	c.peaks, c.Tonal, c.Novel = peaks, 0, 0
	for i, p := range peaks {
		for len(background) > 0 && background[0].Hz < p.Hz-reach*p.Bin {
			background = background[1:]
		}
		old := 0.0 // the most amplitude that the background could give this peak
		for _, b := range background {
			if b.Hz > p.Hz+reach*p.Bin {
				break
			}
			old += math.Sqrt(b.Power) * spectrum.Response(max(0, math.Abs(b.Hz-p.Hz)-b.Bin/2)/p.Bin)
		}
		share, w := tonality(p)*p.Hz*p.Hz/(p.Hz*p.Hz+rumbleHz*rumbleHz), &c.weights[i]
		w.tonal, w.novel = share*p.Power, share*max(0, p.Power-growth*old*old)
		w.loudness = compress(w.tonal)
		if w.salience = w.loudness; old > 0 {
			w.salience = compress(w.novel)
		}
		w.evidence = max(0, logRatio(p.Power, chanceProminence*p.Floor)) + max(0, logRatio(p.Power, halfTonal*p.Floor))
		w.variance = p.Bin*p.Bin*(binError*binError+noiseError*noiseError*p.Floor/p.Power) + mistuning*mistuning*p.Hz*p.Hz
		if p.Hz >= c.MinHz && p.Hz <= c.MaxHz {
			c.Tonal, c.Novel = c.Tonal+w.tonal, c.Novel+w.novel
		}
	}
}

// tonality is 0 for a peak that is no higher than the noise, and near 1 for a clean sinusoid.
func tonality(p spectrum.Peak) float64 {
	return max(0, p.Power-p.Floor) / (p.Power + halfTonal*p.Floor)
}

// compress returns power^(5/16), which is about how loudness grows. Many weak
// partials then count for more than one strong one.
func compress(power float64) float64 {
	root := math.Sqrt(math.Sqrt(power))
	return root * math.Sqrt(math.Sqrt(root))
}

// logRatio returns ln(a/b) to within 0.06: a float's bits are close to its logarithm.
func logRatio(a, b float64) float64 {
	return float64(int64(math.Float64bits(a))-int64(math.Float64bits(b))) * (math.Ln2 / (1 << 52))
}
