// Package piano measures a piano's strings, and works out the stretched scale that suits them.
// The models are those of Rigaud, David and Daudet (JASA, 2013).
package piano

import "math"

// The keyboard, by MIDI number.
const (
	Lowest        = 21
	Highest       = 108
	Keys          = Highest - Lowest + 1
	keyA4, octave = 69, 12
)

// A curve is the inharmonicity along a keyboard: one exponential for each bridge,
//
//	B = exp(c₀ + c₁·(key − bassKey)) + exp(c₂ + c₃·(key − trebleKey))
type curve [4]float64

// The keys in the middle of each bridge, where its level and slope are fitted apart.
const bassKey, trebleKey = 30, 72

var (
	// typical is the paper's: exp(−0.085·key − 5.8) + exp(0.0926·key − 13.64).
	typical = curve{-0.085*bassKey - 5.8, -0.085, 0.0926*trebleKey - 13.64, 0.0926}
	// spread is how far pianos differ from that, as standard deviations. Their trebles are much alike.
	spread = curve{1, 0.03, 0.3, 0.008}
)

// scatter is the standard deviation of a key's ln B about its piano's curve.
const scatter = 0.12

func (c *curve) bridges(key float64) (bass, treble float64) {
	return math.Exp(c[0] + c[1]*(key-bassKey)), math.Exp(c[2] + c[3]*(key-trebleKey))
}

func (c *curve) at(key float64) float64 {
	bass, treble := c.bridges(key)
	return bass + treble
}

// fitCurve returns the likeliest curve, by Gauss–Newton steps in one parameter at a time.
// Cauchy weights keep an odd string from bending it.
func fitCurve(measured *Measurements) curve {
	const sweeps, outlier = 200, 2.5 // standard deviations
	c := typical
	for step := range sweeps * len(c) {
		p := step % len(c)
		curvature := 1 / (spread[p] * spread[p])
		pull := (typical[p] - c[p]) * curvature
		for i, m := range measured {
			if m.B == 0 {
				continue
			}
			key := float64(Lowest + i)
			bass, treble := c.bridges(key)
			slope := curve{bass, bass * (key - bassKey), treble, treble * (key - trebleKey)}[p] / (bass + treble)
			residual, variance := math.Log(m.B/(bass+treble)), scatter*scatter+m.doubt()*m.doubt()
			weight := 1 / (variance + residual*residual/(outlier*outlier))
			pull, curvature = pull+weight*slope*residual, curvature+weight*slope*slope
		}
		c[p] += pull / curvature
	}
	return c
}
