package bench

import (
	"fmt"
	"math"

	"github.com/nift/nift/internal/dsp"
)

// mostNegative is how many frames below zero a latency may be. Two channels of one interface differ by less.
const mostNegative = 1

// sumUp fills in the figures of the round trip.
func (r *LoopbackReport) sumUp(t *take) {
	m := t.impulses[0]
	r.Impulse, r.Trips, r.Dropouts, r.Clipped = m, t.trips(0), t.dropouts, t.clipped
	trips := spreadOf(r.Trips)
	r.RoundTrip, r.RoundTripMS, r.Jitter = trips.Median, r.inMS(trips.Median), trips.StdDev
	r.RoundTripError = standardError(trips, m.standardError)
	r.Inverted, r.PolarityClear, r.GainDB = m.gain < 0, m.polarityClear, Figure(dsp.Decibels(m.gain*m.gain))
	r.Later, r.Earlier = m.later, m.earlier
}

func (r *LoopbackReport) inMS(frames Figure) Figure { return 1000 * frames / Figure(r.Settings.Rate) }

// standardError joins the scatter of the measurements with an error that all of them share.
func standardError(s Spread, shared float64) Figure {
	return Figure(math.Hypot(float64(s.StdDev)/math.Sqrt(float64(s.Count)), shared))
}

// subtract takes the interface's own delay from the round trip, and judges what is left against the limit.
func (r *LoopbackReport) subtract(t *take) error {
	s := r.Settings
	r.Subtracted, r.Latency, r.LatencyError = s.Subtract.inFrames(s.Rate), r.RoundTrip, r.RoundTripError
	switch {
	case s.Reference > 0:
		if err := r.subtractReference(t); err != nil {
			return err
		}
	case s.Subtract.given():
		r.Latency -= r.Subtracted
		if r.Latency < -mostNegative {
			return fmt.Errorf("--subtract %v is more than the whole round trip of %s: "+
				"measure the interface again at this rate and buffer size", s.Subtract, r.RoundTripText())
		}
	}
	r.LatencyMS, r.Limit = r.inMS(r.Latency), s.Limit.inFrames(s.Rate)
	if s.Limit.given() {
		// The slack lets a latency that is shown as 256.000 frames meet a limit of 256.
		slack := math.Pow10(-r.precision(r.LatencyError).decimals(1)) / 2
		r.Passed = new(r.Latency <= r.Limit+Figure(slack))
	}
	return nil
}

// subtractReference subtracts window by window, so that any drift or jump of the interface cancels.
func (r *LoopbackReport) subtractReference(t *take) error {
	s, reference, differences := r.Settings, t.impulses[1], t.trips(1)
	r.Subtracted = Median(differences)
	for i, trip := range r.Trips {
		differences[i] = trip - differences[i]
	}
	spread := spreadOf(differences)
	r.Latency = spread.Median
	r.LatencyError = standardError(spread, math.Hypot(r.Impulse.standardError, reference.standardError))
	if r.Latency < -mostNegative {
		return fmt.Errorf("the reference on input %d comes %s ms later than input %d: swap --channel and --reference-channel",
			s.Reference, r.precision(r.LatencyError).ms(-r.Latency), s.Channel)
	}
	return nil
}

func (r *LoopbackReport) precision(standardError Figure) precision {
	return precision{standardError, r.Settings.Rate}
}

// RoundTripText gives the round trip in frames and in ms, with the digits that are known.
func (r *LoopbackReport) RoundTripText() string {
	return r.precision(r.RoundTripError).both(r.RoundTrip)
}

// Verdict returns an error if the latency is over its limit.
func (r *LoopbackReport) Verdict() error {
	if r.Passed == nil || *r.Passed {
		return nil
	}
	return fmt.Errorf("FAIL: the latency of %s is over the limit of %v",
		r.precision(r.LatencyError).both(r.Latency), r.Settings.Limit)
}
