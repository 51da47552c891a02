package bench

import (
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/nift/nift/internal/dsp"
)

const (
	// longestSeconds is the longest delay that is looked for. A longer search would not keep up with the input.
	longestSeconds = 8
	// edgeSeconds more are searched, so that an arrival at the longest delay is seen whole.
	edgeSeconds = 0.002
	// searchSeconds of input go into each search. A wire then stands 39 dB over the noise, and a room 24 to 29 dB.
	searchSeconds = 1
	// The response is measured from leadSeconds before the first strong arrival that the search heard, to
	// tailSeconds after the last. That takes in a direct sound that it missed, and a jump in the delay.
	leadSeconds, tailSeconds = 0.25, 0.5
)

// A sketch is the rough impulse response that one search gives.
type sketch struct {
	arrivals
	samples  []complex128
	firstLag int     // the delay of samples[0], in frames
	gainDB   float64 // of the strongest arrival
}

// search looks for the probe in a window that starts at a frame, at every delay that is possible by then.
func search(p *probe, heard []float32, start int64, rate float64) sketch {
	lead := int(leadSeconds * rate)
	lags := lead + int(min(start+int64(len(heard)), int64((longestSeconds+edgeSeconds)*rate)))
	c := newCorrelator(p, len(heard), lags)
	r := c.correlate(heard, start, -lead)
	wire := c.wireHeight(start)
	a := newArrivals(r.envelope(c.work)[:lags], r.rms())
	return sketch{a, c.work[:lags], -lead, dsp.Decibels(dsp.Square(a.strongest / wire))}
}

// windowNeeded returns the seconds of input in which the strongest arrival is twice as high as it needs to be.
func (s sketch) windowNeeded() float64 {
	return searchSeconds * dsp.Square(2*clearOfNoise*s.noise/s.strongest)
}

// pattern returns the arrivals that are clear of the noise, as c would give them from a first lag.
func (s sketch) pattern(c *correlator, firstLag int) response {
	clear(c.work)
	for i := range c.lags() {
		if at := i + firstLag - s.firstLag; at >= 0 && at < len(s.samples) && s.envelope[at] > clearOfNoise*s.noise {
			c.work[i] = s.samples[at]
		}
	}
	r := c.empty()
	copy(r.bins, fourier.CoefficientsRadix2(c.work)[r.low:])
	return r
}

// strongestDelay returns the delay of the strongest arrival, in frames.
func (s sketch) strongestDelay() int { return s.firstLag + slices.Index(s.envelope, s.strongest) }
