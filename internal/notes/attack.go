package notes

import "slices"

const (
	// A fall counts for nearHops after it, and a dip for as long before its end, each by its weight against a rise.
	nearHops, fallWeight, dipWeight = 10, 0.3, 0.5
	// Each change is taken against its median over usualHops, since a bow or a breath is never steady.
	usualHops = 40
	// A rise peaks riseDelay after an attack, and a fall fallDelay after it, in seconds.
	riseDelay, fallDelay = 0.008, 0.03
	// A note had not begun while the sound was under quietShare (-30 dB) of its power.
	quietShare = 1e-3
	// keptHops cover the longest wait for a note's name.
	keptHops = 64
)

// An attack is a moment, and how much changed then. A strength of 1 is about 1 dB in every band.
type attack struct{ at, strength float64 }

// An attackFinder gives each hop a strength, by spectral flux as in Böck and Widmer's SuperFlux. It adds the
// fall and the dip that come with the rise, which are most of what shows when a bow or a tongue parts two notes.
type attackFinder struct {
	*spectrogram
	past [keptHops]hop // a ring
}

type hop struct {
	attack
	change           change
	fall, flux, peak float64
}

func newAttackFinder(rate float64) *attackFinder {
	return &attackFinder{spectrogram: newSpectrogram(rate)}
}

func (f *attackFinder) reset() {
	f.spectrogram.reset()
	clear(f.past[:])
}

// back returns the hop so many before the newest.
func (f *attackFinder) back(n int) *hop { return &f.past[(f.hops-n+keptHops)%keptHops] }

// add takes the hop that ends at a time.
func (f *attackFinder) add(samples []float32, at float64) {
	f.spectrogram.add(samples)
	c, now := f.change(), f.back(0)
	*now = hop{change: c, peak: f.peak}
	for part := range c {
		var usual [usualHops]float64
		for i := range usual {
			usual[i] = f.back(nearHops + i).change[part]
		}
		slices.Sort(usual[:])
		c[part] /= 1 + usual[usualHops/2]
	}
	now.fall = c[fall]
	fallen := 0.0
	for i := range nearHops + 1 {
		fallen = max(fallen, f.back(i).fall)
	}
	now.flux, now.at = c[rise]+fallWeight*(fallen+c[fall]+c[loss]), at-fallDelay
	if now.flux > 0 {
		now.at += (fallDelay - riseDelay) * c[rise] / now.flux
	}
	for i := range nearHops {
		h := f.back(i)
		h.strength = max(h.strength, h.flux+dipWeight*c[dip])
	}
}

// strongest returns the strongest attack since a time. One that is only the end of an earlier peak does not count.
func (f *attackFinder) strongest(since float64) (best attack) {
	quiet := quietShare * f.peak
	for i := 0; i < keptHops-1 && f.back(i).at >= since && f.back(i).peak >= quiet; i++ {
		if h, before := f.back(i), f.back(i+1); h.strength > best.strength && (h.flux > before.flux || before.peak < quiet) {
			best = h.attack
		}
	}
	return best
}
