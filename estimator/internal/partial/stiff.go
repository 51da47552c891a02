package partial

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

// ownStray is how far a real string's partials lie from any line, and how far they wander while it rings.
const ownStray = 1 * dsp.Cent

// A stringFit is the stiff string that is nearest to a note's partials. Partial k's frequency over k is the
// first's times √(1 + B(k² − 1)), very nearly, so its square is a line in k². Arrays start at the first partial.
type stringFit struct {
	first   float64       // the offset of its first partial
	stretch [Most]float64 // how sharp each of the others is of that, as a share
	// misfit is the variance of first that follows from how far the partials are from the string's.
	misfit float64
	// sharp is how far each partial was found to be above the first.
	// An unknown partial takes the stretch of the last known one, because a line through a few low partials may be far
	// out at a high one.
	sharp [Most]float64
	// foreign is near 1 for a partial that does not fit the string, and otherwise near 0.
	// belief is near 1 for one that fits and is steady.
	foreign, belief [Most]float64
}

// abscissa returns k² − 1 for the partial at an index.
func abscissa(index int) float64 { return float64(index * (index + 2)) }

// ordinate returns the square of a partial's frequency over k, in units of the level that all have in common.
func (o *offset) ordinate() float64 { return (1 + o.mean) * (1 + o.mean) }

// count returns what the partial at an index counts for in the fundamental: its power over √k, as far as it is
// believed. The low partials then lead, so that little is extrapolated.
func (f *stringFit) count(w *weights, index int) float64 {
	k := float64(index + 1)
	return w.weight[index] / (k * k * math.Sqrt(k)) * f.belief[index]
}

// fit fits the string to the offsets that are known, of which there must be one.
func (f *stringFit) fit(offsets *[Most]offset, w *weights) {
	const (
		passes   = 2            // the second is without the partials that the first has left out
		unsteady = 2 * dsp.Cent // the error at which a partial counts for half
	)
	var calm [Most]float64
	for k := range w.count {
		if o := &offsets[k]; o.known() {
			calm[k] = 1 / (1 + o.variance()/(unsteady*unsteady))
		}
	}
	f.belief = calm
	var firsts [Most]float64 // what each partial says of the first
	for range passes {
		f.fitStiffness(offsets, w)
		for k := range w.count {
			firsts[k] = (1+offsets[k].mean)/(1+f.stretch[k]) - 1
		}
		agreed := consensus(firsts[:w.count], &calm, w)
		for k := range w.count {
			f.belief[k] = calm[k] * agreement(firsts[k]-agreed)
		}
	}
	f.fitFirst(firsts[:w.count], w)
	below := 0.0 // the stretch of the last partial that was known
	for k := range f.sharp {
		f.sharp[k], f.foreign[k] = below, 0
		if calm[k] > 0 {
			f.sharp[k], f.foreign[k] = offsets[k].mean-f.first, 1-f.belief[k]/calm[k]
			below = f.stretch[k]
		}
	}
}

// agreement is near 1 for partials that say the same within a few cents, as a real string's do.
// It is near 0 beyond that.
func agreement(apart float64) float64 {
	const limit = 11 * dsp.Cent // at which it is a quarter
	square := apart * apart * (1 / (limit * limit))
	far := 1 + square*square
	return 1 / (far * far)
}

// consensus returns the value with which the most partials agree. A low one has more say than a high one,
// so where only two disagree the lower wins. Loudness gives no more say, once a partial is clear.
func consensus(values []float64, calm *[Most]float64, w *weights) (best float64) {
	const clearShare = 0.03 // of the power
	var say, votes [Most]float64
	for k, value := range values {
		if calm[k] == 0 {
			continue
		}
		say[k] = calm[k] * min(1, w.power[k]/clearShare) / math.Sqrt(float64(k+1))
		votes[k] = say[k]
		for j, other := range values[:k] {
			if say[j] > 0 {
				agreed := agreement(other - value)
				votes[k] += say[j] * agreed
				votes[j] += say[k] * agreed
			}
		}
	}
	most := 0.0
	for k, value := range values {
		if votes[k] > most {
			best, most = value, votes[k]
		}
	}
	return best
}

// fitStiffness finds the line's slope by weighted least squares, in which all clear partials count much the same.
// The slope is never negative, and it is left out unless it stands clear of its own error.
func (f *stringFit) fitStiffness(offsets *[Most]offset, w *weights) {
	const (
		leastSpread = 0.05 // in k². With less there is really one partial, and the last stiffness stands
		clearSigmas = 3.2
	)
	var counts [Most]float64
	var line dsp.Line
	for k, weight := range w.weight[:w.count] {
		counts[k] = math.Sqrt(weight) * f.belief[k]
		if counts[k] > 0 {
			line.Add(abscissa(k), offsets[k].ordinate(), counts[k])
		}
	}
	variance := 0.0 // of line.XY
	for k, count := range counts[:w.count] {
		if count > 0 {
			variance += 4 * dsp.Square(count*(abscissa(k)-line.X)) * (offsets[k].variance() + ownStray*ownStray)
		}
	}
	if line.XX <= leastSpread*line.Weight {
		return
	}
	stiffness := 0.0
	if doubt := clearSigmas * clearSigmas * variance / (line.XY * line.XY); line.XY > 0 && doubt < 1 {
		cube := doubt * doubt * doubt
		slope := line.Slope() * (1 - cube*cube) // it comes in without a jump, but soon in full
		stiffness = slope / (line.Y - slope*line.X)
	}
	for k := range f.stretch {
		f.stretch[k] = math.Sqrt(1+stiffness*abscissa(k)) - 1
	}
}

// fitFirst finds the first partial from what each says of it.
func (f *stringFit) fitFirst(firsts []float64, w *weights) {
	var sum, total float64
	for k, first := range firsts {
		sum += f.count(w, k) * first
		total += f.count(w, k)
	}
	f.first, f.misfit = sum/total, 0
	for k, first := range firsts {
		off := f.count(w, k) / total * (first - f.first)
		f.misfit += off * off
	}
}
