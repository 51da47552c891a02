package bench

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

const (
	// The measured band stays clear of coupling capacitors and anti-alias filters,
	// whose delay depends on frequency.
	probeLowHz, probeHighHz = 200, 16000
	probeHighShare          = 1.0 / 3 // of the rate
	// probeCycles is the length of the probe's low-pass filter, in cycles of its cutoff.
	// It is enough to keep the power out of the range above hearing.
	probeCycles = 8
	// probeCrest is the probe's peak over its RMS. Fewer than one sample in ten thousand is cut to that peak.
	probeCrest = 4
)

// A probe is noise that never repeats, so a long delay cannot be taken for a short one.
// Each sample depends on its frame alone, so the listener can work out what the player played.
type probe struct {
	low, high float64 // the band, in cycles a frame
	taps      []float32
	peak      float32
}

func newProbe(rate, peak float64) *probe {
	p := &probe{low: probeLowHz / rate, high: min(probeHighHz/rate, probeHighShare), peak: float32(peak)}
	reach := int(probeCycles / p.high / 2)
	hann, power := dsp.NewHann(2*reach+1), 0.0
	for k := -reach; k <= reach; k++ {
		tap := hann.Next() * sinc(2*p.high*float64(k))
		p.taps = append(p.taps, float32(tap))
		power += tap * tap * whitePower
	}
	for i := range p.taps {
		p.taps[i] *= float32(peak / probeCrest / math.Sqrt(power))
	}
	return p
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// fill writes the samples that start at a frame, which may be negative. It allocates nothing.
func (p *probe) fill(out []float32, start int64) {
	clear(out)
	for at := 1 - len(p.taps); at < len(out); at++ {
		v, reached := white(start+int64(at)), out[max(at, 0):min(at+len(p.taps), len(out))]
		for i, tap := range p.taps[max(-at, 0):][:len(reached)] {
			reached[i] += v * tap
		}
	}
	for i, v := range out {
		out[i] = max(-p.peak, min(v, p.peak))
	}
}

// whitePower is the variance of white.
const whitePower = 1.0 / 3

// white returns a frame's sample of white noise, from -1 to 1. Its hash is that of SplitMix64.
func white(frame int64) float32 {
	x := uint64(frame) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return float32(int32(x>>32)) / (1 << 31)
}
