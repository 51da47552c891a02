// Package stiff finds the partials of a stiff string among those of a sound.
// Partial k lies at k·F·√(1 + B·k²), where B is the string's inharmonicity.
package stiff

import (
	"math"
	"sort"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// Orders is the most partials in a series.
const Orders = 32

// Ratio returns partial k's frequency over the first's.
func Ratio(k, b float64) float64 { return k * math.Sqrt((1+b*k*k)/(1+b)) }

// A Fit is a string's pitch and stiffness. Since (f/k)² = F² + F²·B·k², it is a
// line in k², fitted by weighted least squares from a prior belief in B.
type Fit struct{ line dsp.Line }

// newFit starts from a belief that B is b ± sigma, for a string of about hz.
func newFit(hz, b, sigma float64) Fit {
	weight := 1 / dsp.Square(hz*hz*sigma)
	return Fit{dsp.Line{XX: weight, XY: weight * hz * hz * b}}
}

func (f *Fit) add(k, hz, variance float64) {
	y := dsp.Square(hz / k)
	f.line.Add(k*k, y, k*k/(4*y*variance))
}

// Hz returns the frequency of partial k, and its standard deviation.
func (f *Fit) Hz(k float64) (hz, sigma float64) {
	each := math.Sqrt(max(0, f.line.At(k*k)))
	return k * each, k * math.Sqrt(f.line.Variance(k*k)) / (2 * each)
}

// B returns the inharmonicity, and its standard deviation.
func (f *Fit) B() (b, sigma float64) {
	return f.line.Slope() / f.line.At(0), 1 / math.Sqrt(f.line.XX) / f.line.At(0)
}

// A Series is the partials of one string. The zero value means none.
type Series struct {
	Fit
	// Partial holds, for each order from the first, one more than its place among the sound's. 0 is none.
	Partial [Orders]int
	// Salience is how much of the sound it explains.
	Salience float64
}

// Count returns how many partials it has.
func (s *Series) Count() (n int) {
	for _, i := range s.Partial {
		n += min(i, 1)
	}
	return n
}

// Strongest returns the order and amplitude of its strongest partial, or zeros.
func (s *Series) Strongest(partials []estimator.Partial) (order int, amplitude float64) {
	for k, i := range s.Partial {
		if i > 0 && partials[i-1].Amplitude > amplitude {
			order, amplitude = k+1, partials[i-1].Amplitude
		}
	}
	return order, amplitude
}

// Fundamental measures the string by its first few partials. trust is as in [Search].
//
// Like the tracker, it takes the stiffness out of each partial, so that a string reads the same in a chord as alone.
// Partial k counts for its power times k, because the lowest are the most crowded.
func (s *Series) Fundamental(partials []estimator.Partial, count int, trust []float64) (hz, sigma float64) {
	b, _ := s.B()
	var sum, orders, weights float64
	for k, i := range s.Partial[:count] {
		if i > 0 {
			order := float64(k + 1)
			weight := trustOf(trust, i-1) * dsp.Square(partials[i-1].Amplitude) * order
			sum += weight * partials[i-1].Hz / Ratio(order, max(0, b))
			orders += weight * order
			weights += weight
		}
	}
	order := orders / weights
	_, sigma = s.Hz(order)
	return sum / weights, sigma / order
}

// A Search says what string to look for.
type Search struct {
	// The first partial is between LowHz and HighHz, and B is about B ± SigmaB.
	LowHz, HighHz, B, SigmaB float64
	// Gate is how many standard deviations a partial may be from where it is due.
	Gate float64
	// A partial under Weak of the strongest's amplitude may be some other sound's, and counts for less.
	Weak float64
	// Skip has a bit for each order, from the first, that is left out.
	Skip uint32
	// Trust, unless nil, says of each partial how surely it is no other string's, from 0 to 1.
	Trust []float64
}

const (
	// Each partial is tried as each order up to seedOrders.
	seedOrders = 8
	// A real partial strays from its series by strayShare (1 cent). The body's resonances
	// pull the first by pullShare, and partial k by 1/k² of that.
	strayShare, pullShare = 6e-4, 3e-3
	// A partial is not looked for where the gate is wider than widestGate of the spacing.
	widestGate = 0.25
)

// Stray returns the standard deviation of a real partial k about its series, in Hz.
func Stray(k int, hz float64) float64 { return hz * math.Hypot(strayShare, pullShare/float64(k*k)) }

// Best returns the most salient series among partials, which are in order of frequency. It does not allocate.
func (s *Search) Best(partials []estimator.Partial) (best Series) {
	for k := 1; k <= seedOrders; k++ {
		stretch := Ratio(float64(k), s.B)
		for i := From(partials, s.LowHz*stretch); i < len(partials) && partials[i].Hz < s.HighHz*stretch; i++ {
			if s.skips(k) || best.Partial[k-1] == i+1 {
				continue
			}
			if series := s.trace(partials, i, k); series.Salience > best.Salience {
				best = series
			}
		}
	}
	return best
}

// From returns the place of the first partial at or above hz.
func From(partials []estimator.Partial, hz float64) int {
	return sort.Search(len(partials), func(i int) bool { return partials[i].Hz >= hz })
}

// Around returns the partials that are within reach of hz.
func Around(partials []estimator.Partial, hz, reach float64) []estimator.Partial {
	return partials[From(partials, hz-reach):From(partials, hz+reach)]
}

// trace returns the series in which a seed is the partial of an order. Each that is found guides the next.
func (s *Search) trace(partials []estimator.Partial, seed, order int) Series {
	spacing := partials[seed].Hz / float64(order)
	series := Series{Fit: newFit(spacing, s.B, s.SigmaB)}
	strongest := 0.0
	take := func(i, k int, fitness float64) {
		p, trust := &partials[i], trustOf(s.Trust, i)
		strongest = max(strongest, p.Amplitude)
		series.add(float64(k), p.Hz,
			(dsp.Square(p.SigmaHz)+dsp.Square(Stray(k, p.Hz))*max(1, s.Weak*strongest/p.Amplitude))/trust)
		series.Partial[k-1], series.Salience = i+1, series.Salience+fitness*trust*math.Sqrt(p.Amplitude/float64(k))
	}
	take(seed, order, 1)
	for k := 1; k <= Orders; k++ {
		if k == order || s.skips(k) {
			continue
		}
		due, sigma := series.Hz(float64(k))
		variance := dsp.Square(sigma) + dsp.Square(Stray(k, due))
		if reach := s.Gate * math.Sqrt(variance); reach < widestGate*spacing {
			if i, fitness := s.match(partials, due, variance, 2*reach); fitness > 0 {
				take(i, k, fitness)
			}
		}
	}
	return series
}

// match returns the likeliest partial near where one is due, and how well it fits, from 0 to 1.
func (s *Search) match(partials []estimator.Partial, due, variance, reach float64) (found int, fitness float64) {
	most := 0.0
	for i := From(partials, due-reach); i < len(partials) && partials[i].Hz < due+reach; i++ {
		p := &partials[i]
		fits := 1 - dsp.Square(p.Hz-due)/(dsp.Square(s.Gate)*(variance+min(variance, dsp.Square(p.SigmaHz))))
		if weight := fits * trustOf(s.Trust, i) * p.Amplitude; weight > most {
			found, fitness, most = i, fits, weight
		}
	}
	return found, fitness
}

func (s *Search) skips(k int) bool { return s.Skip>>(k-1)&1 != 0 }

func trustOf(trust []float64, i int) float64 {
	if trust == nil {
		return 1
	}
	return trust[i]
}
