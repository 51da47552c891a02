// Package estimate holds the value that every measuring stage returns, and the
// rule that chooses between spans.
package estimate

import "math"

// An Estimate is a frequency measured over the newest Span samples. Alpha and
// its standard deviation Sigma are in radians a sample. The zero value means
// that nothing was measured.
type Estimate struct {
	Alpha, Sigma, Span float64
}

// Valid reports whether something was measured.
func (e Estimate) Valid() bool { return e.Span > 0 }

// Cycles returns the span in cycles.
func (e Estimate) Cycles() float64 { return e.Span * math.Abs(e.Alpha) / (2 * math.Pi) }

// Reach is how many standard deviations a longer span may stray from a shorter
// one. A dozen spans are compared, with variances that are themselves
// estimates; at 4, a steady tone is cut short in about 0.2% of readings.
const Reach = 4

// A Choice takes estimates over ever longer spans, and keeps the most precise
// one that agrees with all the shorter ones. After a change only the short
// spans agree, and on a steady tone all do, so no smoothing filter is needed.
// The zero value is ready for use.
type Choice struct {
	Best Estimate
	// Slack is added to Reach, for a signal that is known to have been steady.
	Slack     float64
	low, high float64 // what every estimate so far allows
}

// Offer adds the next longer estimate, and reports whether it agrees.
func (c *Choice) Offer(e Estimate) bool {
	reach := (Reach + c.Slack) * e.Sigma
	low, high := e.Alpha-reach, e.Alpha+reach
	if !c.Best.Valid() {
		c.Best, c.low, c.high = e, low, high
		return true
	}
	if e.Sigma >= c.Best.Sigma {
		return high >= c.low && low <= c.high
	}
	if e.Alpha < c.low-e.Sigma || e.Alpha > c.high+e.Sigma {
		return false
	}
	// σ assumes white noise, so it misses wander and slow beats. Those show in how far the value moves as the span grows.
	// Noise alone moves it by about 2σ.
	e.Sigma = min(max(e.Sigma, math.Abs(e.Alpha-c.Best.Alpha)/3), c.Best.Sigma)
	c.Best, c.low, c.high = e, max(c.low, low), min(c.high, high)
	return true
}
