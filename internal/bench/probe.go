package bench

import (
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/nift/nift/internal/dsp"
)

const (
	// probeSeconds is the least time before the probe repeats, and so bounds
	// the delay that can be told.
	probeSeconds = 2.5
	// windowsInProbe gives a measurement every 170 ms at 48 kHz.
	windowsInProbe = 16
	// The probe stays clear of coupling capacitors and anti-alias filters,
	// whose delay depends on frequency.
	probeLowHz, probeHighHz = 200, 16000
	probeHighShare          = 1.0 / 3 // of the rate
	// leastProminence is a true echo's correlation, as a multiple of the RMS over
	// all lags. Other sounds reach about 5, and a wire 25 to 60.
	leastProminence = 10
	// newtonSteps take a peak from half a sample away to rounding error.
	newtonSteps = 5
)

// A probe is repeating noise with a flat band and nothing outside it, so that
// its correlation with an echo is known exactly between samples too.
type probe struct {
	samples   []float32
	low, high int          // bins of the band
	spectrum  []complex128 // of samples, up to high
	window    int          // the samples in each measurement

	work, cross []complex128
}

func newProbe(rate, peak float64) *probe {
	n := 1 << bits.Len(uint(probeSeconds*rate))
	p := &probe{
		low: int(probeLowHz / rate * float64(n)), high: int(min(probeHighHz/rate, probeHighShare) * float64(n)),
		samples: make([]float32, n), window: n / windowsInProbe, work: make([]complex128, n),
	}
	random := rand.New(rand.NewPCG(0, 0))
	for k := p.low; k < p.high; k++ {
		p.work[k] = dsp.Phasor(2 * math.Pi * random.Float64())
	}
	fourier.CoefficientsRadix2(p.work)
	var largest float64
	for _, v := range p.work {
		largest = max(largest, math.Abs(real(v)))
	}
	for i, v := range p.work {
		p.samples[i] = float32(real(v) * peak / largest)
		p.work[i] = complex(float64(p.samples[i]), 0)
	}
	fourier.CoefficientsRadix2(p.work)
	p.spectrum, p.cross = append(p.spectrum, p.work[:p.high]...), make([]complex128, p.high)
	return p
}

// at returns the sample to play at a frame.
func (p *probe) at(frame int64) float32 { return p.samples[frame&int64(len(p.samples)-1)] }

// An echo is the probe as it came back.
type echo struct {
	delay float64 // frames
	gain  float64 // negative if inverted
}

// find looks for the probe in a window of input that starts at a frame.
func (p *probe) find(heard []float32, start int64) (e echo, found bool) {
	n := len(p.samples)
	clear(p.work)
	hann := dsp.NewHann(p.window)
	for i, v := range heard {
		p.work[(start+int64(i))%int64(n)] = complex(float64(v)*hann.Next(), 0)
	}
	fourier.CoefficientsRadix2(p.work)
	for k := p.low; k < p.high; k++ {
		p.cross[k] = cmplx.Conj(p.work[k]) * p.spectrum[k]
	}
	clear(p.work[copy(p.work, p.cross):])
	fourier.CoefficientsRadix2(p.work) // its real part is now the correlation at each lag

	var lag int
	var peak, power float64
	for i, v := range p.work {
		r := real(v) * real(v)
		power += r / float64(n)
		if r > peak {
			lag, peak = i, r
		}
	}
	if !(peak > leastProminence*leastProminence*power) { // also for silence and NaN
		return echo{}, false
	}
	if lag > n-p.window { // a delay of nothing may round to just under it
		lag -= n
	}
	delay, height := p.refine(float64(lag))
	var sent float64
	hann = dsp.NewHann(p.window)
	for i := range p.window {
		sent += hann.Next() * dsp.Square(float64(p.at(start+int64(i-lag))))
	}
	return echo{delay, 2 * height / float64(n) / sent}, true
}

// refine climbs the correlation r(τ) = Re Σ cross[k]·exp(−iω[k]τ) to its peak.
func (p *probe) refine(lag float64) (delay, height float64) {
	const longestStep = 0.5 // samples
	bin := 2 * math.Pi / float64(len(p.samples))
	for range newtonSteps {
		var slope, curve float64
		height = 0
		turn := dsp.NewOscillator(-bin*float64(p.low)*lag, -bin*lag, 0)
		for k := p.low; k < p.high; k++ {
			v, omega := p.cross[k]*turn.Next(), bin*float64(k)
			height, slope, curve = height+real(v), slope+omega*imag(v), curve-omega*omega*real(v)
		}
		lag -= max(-longestStep, min(slope/curve, longestStep))
	}
	return lag, height
}
