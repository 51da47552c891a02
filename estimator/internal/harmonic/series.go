package harmonic

import "math"

// orders is the most partials in a series.
const orders = 32

// A Series is the peaks that one note would explain. The zero value means none.
type Series struct {
	// Hz is the first partial's frequency, fitted to them all.
	Hz float64
	// Salience is the harmonic sum of what is novel in them, and Loudness that of the whole.
	Salience, Loudness float64
	// Power is theirs in all, Tonal and Novel as in [Scene].
	Power, Tonal, Novel float64
	// Evidence is how much likelier they are from a note than from noise, as a logarithm.
	// In NovelEvidence a peak that was there before counts half: it may be shared.
	Evidence, NovelEvidence float64

	peak [orders]uint8 // for each partial from the first, one more than its index among the peaks
}

// Found reports whether there is a series.
func (s *Series) Found() bool { return s.Hz > 0 }

// members returns a bit for each peak in the series.
func (s *Series) members() (set uint64) {
	for _, i := range s.peak {
		if i != 0 {
			set |= 1 << (i - 1)
		}
	}
	return set
}

// orderWeights fall as k^−0.35, so that a lower octave with no odd partials has
// 78% of a note's salience.
var orderWeights = func() (w [orders]float64) {
	const rolloff = 0.35
	for k := range w {
		w[k] = math.Pow(float64(k+1), -rolloff)
	}
	return w
}()

// A stiffFit is a Kalman filter for a stiff string, whose partial k is at about
// k·(a + b·k²) Hz. aa, ab and bb are the covariance of a and b.
type stiffFit struct{ a, b, aa, ab, bb float64 }

// newStiffFit starts from partial k at hz, which has the given variance.
func newStiffFit(k, hz, variance float64) stiffFit {
	// The prior for the inharmonicity B covers wound and plain strings up to
	// trebleHz. Above that a piano's strings grow stiffer with pitch.
	const mean, deviation, trebleHz = 1.5e-4, 2.5e-4, 400
	first, x := hz/k, k*k
	scale := first * max(1, first/trebleHz) / 2
	b, bb := mean*scale, deviation*scale*deviation*scale
	return stiffFit{first - b*x, b, variance/x + bb*x*x, -bb * x, bb}
}

// predict returns where partial k should be, and the variance of that.
func (f *stiffFit) predict(k float64) (hz, variance float64) {
	x := k * k
	return k * (f.a + f.b*x), x * (f.aa + x*(2*f.ab+x*f.bb))
}

// update takes partial k, found off Hz from its prediction with that total variance.
func (f *stiffFit) update(k, off, variance float64) {
	x := k * k
	ga, gb, gain := f.aa+f.ab*x, f.ab+f.bb*x, x/variance
	off *= gain / k
	*f = stiffFit{f.a + ga*off, f.b + gb*off, f.aa - ga*ga*gain, f.ab - ga*gb*gain, f.bb - gb*gb*gain}
}

// trace returns the series in which the peak seed is partial order. It works
// down from there and then up, and each partial found guides the next.
func (c *Scene) trace(seed, order int) (s Series) {
	const (
		// widestGap is the most orders from one partial to the next. Beyond that,
		// a peak near a multiple is more likely another sound.
		widestGap = 3
		// missCost is the evidence that each missing partial takes away.
		missCost = 1.5
	)
	s.peak[order-1], s.Evidence = uint8(seed+1), c.weights[seed].evidence
	fit := newStiffFit(float64(order), c.peaks[seed].Hz, c.weights[seed].variance)
	for step := -1; step <= 1; step += 2 {
		next, last, evidence := seed+step, order, s.Evidence
		for k := order + step; k >= 1 && k <= orders && (k-last)*step <= widestGap; k += step {
			hz, variance := fit.predict(float64(k))
			var found int
			if found, next = c.match(next, step, hz, variance, fit.a); found < 0 {
				continue
			}
			evidence += c.weights[found].evidence - missCost*float64((k-last)*step-1)
			s.peak[k-1], s.Evidence, last = uint8(found+1), max(s.Evidence, evidence), k
			fit.update(float64(k), c.peaks[found].Hz-hz, variance+c.weights[found].variance)
		}
		if step < 0 {
			s.Evidence = evidence - missCost*float64(last-1)
		}
	}
	s.Hz, s.NovelEvidence = fit.a+fit.b, s.Evidence
	for k, i := range s.peak {
		if i != 0 {
			w := &c.weights[i-1]
			c.tried[i-1] |= 1 << k
			s.Salience, s.Loudness = s.Salience+w.salience*orderWeights[k], s.Loudness+w.loudness*orderWeights[k]
			s.Power, s.Tonal, s.Novel = s.Power+c.peaks[i-1].Power, s.Tonal+w.tonal, s.Novel+w.novel
			if w.novel == 0 {
				s.NovelEvidence -= w.evidence / 2
			}
		}
	}
	return s
}

// match returns the strongest peak within 3σ of hz, and within a quarter of the
// spacing of the partials, or −1. It looks from peak i on, by step, and also
// returns where it stopped.
func (c *Scene) match(i, step int, hz, variance, spacing float64) (found, next int) {
	found = -1
	for most := 0.0; i >= 0 && i < len(c.peaks); i += step {
		off, w := (c.peaks[i].Hz-hz)*float64(step), &c.weights[i]
		if 4*off > spacing {
			break
		}
		if 4*off >= -spacing && off*off < 9*(variance+w.variance) && w.tonal > most {
			found, most = i, w.tonal
		}
	}
	return found, i
}
