package bench

import (
	"cmp"
	"slices"

	"github.com/nift/nift/internal/dsp"
)

const (
	// strongDB is how far under the strongest arrival another still counts. In a studio and a concert hall the
	// direct sound is about 10 dB under it. The side lobes of an arrival are 23 dB under that arrival.
	strongDB = -15
	// faintDB is how far under the strongest an earlier arrival is worth a mention. Crosstalk is weaker still.
	faintDB = -30
	// clearOfNoise is the least height of an arrival, as a multiple of the noise's RMS.
	// The envelope of noise reaches it at one lag in 10¹¹.
	clearOfNoise = 5
	// leastDip is how far the envelope must fall after a peak, as a multiple of the noise's RMS.
	// A smaller dip may be noise on the rise to a later peak.
	leastDip = 2
	// apartSeconds is the least time between the arrivals that are listed. Closer peaks are one sound that rings.
	apartSeconds = 0.001
	// mostLater keeps the list short, as a hall has hundreds of reflections.
	mostLater = 5
)

// arrivals finds the peaks in the envelope of an impulse response.
type arrivals struct {
	envelope  []float64
	noise     float64 // RMS
	strongest float64
}

func newArrivals(envelope []float64, noise float64) arrivals {
	return arrivals{envelope, noise, slices.Max(envelope)}
}

// heard says whether any arrival is clear of the noise. It is false for silence and for NaN.
func (a arrivals) heard() bool { return a.strongest > clearOfNoise*a.noise }

// distinct says whether every strong arrival is clear of the noise, so that none can be missed or made up.
func (a arrivals) distinct() bool { return a.strongest*dsp.Amplitude(strongDB) > clearOfNoise*a.noise }

// least returns the height that is so many dB from the strongest, or else the least that is clear of the noise.
func (a arrivals) least(db float64) float64 {
	return max(a.strongest*dsp.Amplitude(db), clearOfNoise*a.noise)
}

// span returns the first and the last lag at which the envelope is strong. An arrival must have been heard.
func (a arrivals) span() (first, last int) {
	least := a.least(strongDB)
	last = len(a.envelope) - 1
	for a.envelope[first] < least {
		first++
	}
	for a.envelope[last] < least {
		last--
	}
	return first, last
}

// first returns the lag of the first strong peak.
func (a arrivals) first() int {
	top, _ := a.span()
	for i := top; i < len(a.envelope) && a.envelope[i] >= a.envelope[top]-leastDip*a.noise; i++ {
		if a.envelope[i] > a.envelope[top] {
			top = i
		}
	}
	return top
}

// summit returns where a peak lies between whole lags, by a parabola.
func (a arrivals) summit(lag int) float64 {
	if lag == 0 || lag == len(a.envelope)-1 {
		return float64(lag)
	}
	before, top, after := a.envelope[lag-1], a.envelope[lag], a.envelope[lag+1]
	return float64(lag) + (after-before)/(2*(2*top-before-after))
}

// peaks returns the lags, from one up to another, that are within db of the strongest and are the highest for
// apart frames each way. It keeps the highest few, in order of time.
func (a arrivals) peaks(from, to int, db float64, apart, few int) (lags []int) {
	least := a.least(db)
	for i := from; i < to; i++ {
		v, around := a.envelope[i], a.envelope[max(0, i-apart):min(i+apart+1, len(a.envelope))]
		if v >= least && v == slices.Max(around) {
			lags = append(lags, i)
		}
	}
	slices.SortFunc(lags, func(i, j int) int { return cmp.Compare(a.envelope[j], a.envelope[i]) })
	return slices.Sorted(slices.Values(lags[:min(len(lags), few)]))
}
