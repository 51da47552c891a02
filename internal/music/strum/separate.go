package strum

import (
	"cmp"
	"math"
	"slices"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
)

const (
	// reachCents is how far out of tune a string is looked for.
	reachCents = 100
	// The inharmonicity of wound and plain strings is about usualB, within sigmaB.
	usualB, sigmaB = 5e-5, 1e-4
	// Among so many partials the gate is narrow, and a weak one must not turn a series away from the strong.
	gateSigmas, weakShare = 3, 0.3
	// Strings whose frequencies are within multipleShare of a whole ratio share partials.
	multipleShare = 0.01
	// A partial within sharedBins of another string's is trusted this little.
	sharedBins, sharedTrust = 1, 0.05
	// A string is heard if leastLow of its first lowOrders are over faintShare (-50 dB) of all the power. Two
	// such among its first pitchOrders must be its own, and one of those over clearShare (-32 dB).
	leastLow, lowOrders, pitchOrders, faintShare, clearShare = 3, 5, 8, 1e-5, 6e-4
	// A partial under localShare (-17 dB) of a neighbour is no sign of a string: a loud one has such side lines.
	localShare = 0.02
	// mostPartials is as many as a meter gives.
	mostPartials = 1024
)

// A separator gives each string its partials. It works upwards, and fits each as a stiff string,
// leaving out the partials that a higher one would share. The fit says where those lie, so that
// a string is heard and measured by what the others do not explain. A second pass lets the
// higher strings take back what a lower one has borrowed.
type separator struct {
	partials     []estimator.Partial
	total, reach float64              // the power of them all, and the Hz within which two may be one
	claims       [mostPartials]uint16 // a bit for each string that a partial may be of
	trust        [mostPartials]float64
	heard        [MostStrings]heard
}

// heard is a string's pitch in Hz. Without power there is none.
type heard struct{ hz, sigma, power float64 }

// separate returns what is heard of the strings that should be at hz, in partials from a window of span seconds.
func (s *separator) separate(hz []float64, partials []estimator.Partial, span float64) []heard {
	s.partials, s.total, s.reach = partials[:min(len(partials), mostPartials)], 0, sharedBins/span
	for i, p := range s.partials {
		s.claims[i], s.total = 0, s.total+p.Amplitude*p.Amplitude
	}
	var places [MostStrings]int
	upwards := places[:len(hz)]
	for i := range upwards {
		upwards[i] = i
	}
	slices.SortStableFunc(upwards, func(a, b int) int { return cmp.Compare(hz[a], hz[b]) })
	for range 2 {
		for _, i := range upwards {
			s.heard[i] = s.findString(hz[i], sharedOrders(hz[i], hz), 1<<i)
		}
	}
	keepFundamental(s.heard[:len(hz)], upwards)
	return s.heard[:len(hz)]
}

// keepFundamental leaves only the lowest string if all others are multiples of it. One
// pluck, whose partials may be split or stray from their series, is then the likelier cause.
func keepFundamental(strings []heard, upwards []int) {
	first := slices.IndexFunc(upwards, func(i int) bool { return strings[i].power > 0 })
	if first < 0 {
		return
	}
	lowest, rest := strings[upwards[first]].hz, upwards[first+1:]
	if !slices.ContainsFunc(rest,
		func(i int) bool { return strings[i].power > 0 && multiple(strings[i].hz/lowest) == 0 }) {
		for _, i := range rest {
			strings[i] = heard{}
		}
	}
}

// multiple returns the whole number over 1 that a ratio is near, or 0.
func multiple(ratio float64) int {
	if n := math.Round(ratio); n > 1 && math.Abs(ratio/n-1) < multipleShare {
		return int(n)
	}
	return 0
}

// sharedOrders returns a bit for each partial of a string that a higher one has too.
func sharedOrders(hz float64, all []float64) (orders uint32) {
	for _, other := range all {
		n := multiple(other / hz)
		for k := n; n > 0 && k <= stiff.Orders; k += n {
			orders |= 1 << (k - 1)
		}
	}
	return orders
}

// findString looks for one string, and claims its partials with its bit.
func (s *separator) findString(hz float64, shared uint32, bit uint16) heard {
	for i := range s.partials {
		s.claims[i], s.trust[i] = s.claims[i]&^bit, 1
		if s.claims[i] != 0 {
			s.trust[i] = sharedTrust
		}
	}
	reach := dsp.Ratio(reachCents)
	search := stiff.Search{
		LowHz: hz / reach, HighHz: hz * reach, B: usualB, SigmaB: sigmaB, Gate: gateSigmas, Weak: weakShare, Skip: shared,
		Trust: s.trust[:],
	}
	series := search.Best(s.partials)
	if series.Salience == 0 || !s.isString(&series) {
		return heard{}
	}
	for k := 1; k <= 2*stiff.Orders; k++ {
		for from, to := s.near(&series, k); from < to; from++ {
			s.claims[from] |= bit
		}
	}
	return s.weigh(&series)
}

// near returns the places of the partials that partial k of a series could be, or be hidden by.
func (s *separator) near(series *stiff.Series, k int) (from, to int) {
	hz, sigma := series.Hz(float64(k))
	reach := max(s.reach, 2*math.Hypot(sigma, stiff.Stray(k, hz)))
	return stiff.From(s.partials, hz-reach), stiff.From(s.partials, hz+reach)
}

func (s *separator) share(i int) float64 {
	return s.partials[i].Amplitude * s.partials[i].Amplitude / s.total
}

// isString says whether a series is more than some partials of others that fall in line.
func (s *separator) isString(series *stiff.Series) bool {
	low, own, strongest := 0, 0, 0.0
	for k, i := range series.Partial[:pitchOrders] {
		present := i > 0 && s.share(i-1) > faintShare
		if present && s.trust[i-1] == 1 && s.share(i-1) > localShare*s.loudestAround(i-1, k+1) {
			own, strongest = own+1, max(strongest, s.share(i-1))
		}
		for from, to := s.near(series, k+1); from < to; from++ {
			present = present || s.share(from) > faintShare
		}
		if present && k < lowOrders {
			low++
		}
	}
	return low >= leastLow && own >= 2 && strongest > clearShare
}

// loudestAround returns the share of the strongest partial within half a spacing of one that has an order.
func (s *separator) loudestAround(i, order int) (most float64) {
	hz := s.partials[i].Hz
	half := hz / float64(2*order)
	for j := stiff.From(s.partials, hz-half); j < len(s.partials) && s.partials[j].Hz < hz+half; j++ {
		most = max(most, s.share(j))
	}
	return most
}

// weigh returns what is heard of a series.
func (s *separator) weigh(series *stiff.Series) (h heard) {
	h.hz, h.sigma = series.Fundamental(s.partials, pitchOrders, s.trust[:])
	for _, i := range series.Partial[:pitchOrders] {
		if i > 0 {
			h.power += dsp.Square(s.partials[i-1].Amplitude)
		}
	}
	return h
}
