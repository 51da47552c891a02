package bench

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/nift/nift/internal/dsp"
)

// A correlator compares windows of input with the probe, over a range of lags.
// The probe is white in its band, so their correlation is the loop's impulse response.
type correlator struct {
	probe  *probe
	window int // frames
	work   []complex128

	sent     []float32 // a stretch of the probe, which the next window mostly shares
	sentFrom int64
}

// newCorrelator covers at least so many lags.
func newCorrelator(p *probe, window, lags int) *correlator {
	n := powerOfTwo(window + lags)
	c := &correlator{probe: p, window: window, work: make([]complex128, n), sent: make([]float32, n)}
	p.fill(c.sent, 0)
	return c
}

// powerOfTwo returns the first one that is n or more.
func powerOfTwo(n int) int { return 1 << bits.Len(uint(n-1)) }

// lags returns how many lags it covers.
func (c *correlator) lags() int { return len(c.work) - c.window }

// empty returns a response of nothing.
func (c *correlator) empty() response {
	low, high := c.band(len(c.work))
	return response{bins: make([]complex128, high-low), low: low, size: len(c.work)}
}

// band returns the bins of the probe's band in a transform of n samples.
func (c *correlator) band(n int) (low, high int) {
	return int(c.probe.low * float64(n)), int(c.probe.high * float64(n))
}

// taper weights bin i of a band. With square edges, each arrival would have side lobes only 13 dB under it,
// and one of them would pass for an earlier arrival. These are 23 dB under it.
func taper(i, bins int) float64 { return math.Sin(math.Pi * (float64(i) + 0.5) / float64(bins)) }

// correlate returns the response in a window that starts at a frame. Its lag 0 is a delay of firstLag frames.
func (c *correlator) correlate(heard []float32, start int64, firstLag int) response {
	r, hann := c.empty(), dsp.NewHann(c.window)
	for i, v := range heard {
		c.work[i] = complex(float64(v)*hann.Next(), 0)
	}
	clear(c.work[len(heard):])
	copy(r.bins, fourier.CoefficientsRadix2(c.work)[r.low:])

	// What was sent before the window goes at the end, since the transform is circular.
	c.slideTo(start - int64(firstLag+c.lags()))
	for i, v := range c.sent {
		c.work[(i+c.window)&(r.size-1)] = complex(float64(v), 0)
	}
	for i, v := range fourier.CoefficientsRadix2(c.work)[r.low:][:len(r.bins)] {
		r.bins[i] *= cmplx.Conj(v) * complex(taper(i, len(r.bins))/float64(r.size), 0)
	}
	return r
}

// slideTo makes c.sent start at a frame.
func (c *correlator) slideTo(frame int64) {
	kept := 0
	if ahead := frame - c.sentFrom; ahead >= 0 && ahead < int64(len(c.sent)) {
		kept = copy(c.sent, c.sent[ahead:])
	}
	c.probe.fill(c.sent[kept:], frame+int64(kept))
	c.sentFrom = frame
}

// wireHeight returns the height of the arrival that a plain wire gives, for a window that was played at a frame.
func (c *correlator) wireHeight(start int64) (height float64) {
	n := powerOfTwo(c.window)
	played, z, hann := make([]float32, c.window), c.work[:n], dsp.NewHann(c.window)
	c.probe.fill(played, start)
	clear(z)
	for i, v := range played {
		z[i] = complex(float64(v)*math.Sqrt(max(0, hann.Next())), 0)
	}
	low, high := c.band(n)
	for i, v := range fourier.CoefficientsRadix2(z)[low:high] {
		height += taper(i, high-low) * dsp.Norm(v) / float64(n)
	}
	return height
}
