// Package resample brings a signal to the one rate at which the fitted models hear it.
package resample

import (
	"math"

	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
)

// Rate is that rate, in Hz.
const Rate = 16000

// Most is the most samples that one Read returns.
const Most = 2048

// A Resampler brings one level of a pyramid to the model's rate, and takes out DC and rumble.
type Resampler struct {
	source  *pyramid.Pyramid
	level   int
	filters []float32
	taps    int
	step    uint64 // from one output to the next, in units of kernel.OneSample

	// The next output's filter begins at the level's sample count start, plus fraction.
	start    int64
	fraction uint64
	highPass highPass
	out      []float32
}

// sourceLevel returns the level from which to resample, where ratio full-rate samples make one of the model's.
// It also returns that ratio at the level.
func sourceLevel(ratio float64) (level int, left float64) {
	// The pyramid's aliases are 35 dB down in the lowest third of a level's band.
	const leastRatio = 2.7
	for ratio/2 >= leastRatio {
		level++
		ratio /= 2
	}
	return level, ratio
}

// filterTaps returns the length of the low-pass filter: 16 samples at the lower rate, in whole vectors.
func filterTaps(ratio float64) int { return 8 * int(math.Ceil(2*max(1, ratio))) }

// Lookback returns the level that a resampler reads, and how many samples it needs kept there.
// ratio is the number of full-rate samples that make one of the model's.
func Lookback(ratio float64) (level, samples int) {
	level, ratio = sourceLevel(ratio)
	return level, int(ratio*Most) + 2*filterTaps(ratio)
}

// New returns a resampler of source, which must keep what [Lookback] asks.
func New(source *pyramid.Pyramid, ratio float64) Resampler {
	level, ratio := sourceLevel(ratio)
	r := Resampler{source: source, level: level, taps: filterTaps(ratio), out: make([]float32, Most+1)}
	r.step = uint64(ratio * kernel.OneSample)
	r.filters = Filters(ratio, r.taps)
	return r
}

// Filters returns low-pass filters of so many taps, with which [kernel.Resample] can lower a rate by ratio.
func Filters(ratio float64, taps int) []float32 {
	filters, phases := make([]float32, kernel.Phases*taps), kernel.Phases
	if ratio == math.Trunc(ratio) { // only the first phase is used, and the others would cost start-up time
		phases = 1
	}
	for phase := range phases {
		lowPass(filters[phase*taps:][:taps], float64(phase)/kernel.Phases, max(1, ratio))
	}
	return filters
}

// lowPass fills filter with a windowed sinc for a rate that is ratio times lower, delayed by a fraction of a sample.
func lowPass(filter []float32, fraction, ratio float64) {
	const passed = 0.94 // of the lower rate's band
	half, cutoff := float64(len(filter))/2, passed/ratio
	for i := range filter {
		t := float64(i) + 1 - half - fraction
		sinc := cutoff
		if t != 0 {
			sinc = math.Sin(math.Pi*cutoff*t) / (math.Pi * t)
		}
		filter[i] = float32(sinc * (1 + math.Cos(math.Pi*t/half)) / 2)
	}
}

// Restart makes the next output the one that ends so many of the model's samples ago.
func (r *Resampler) Restart(back int) {
	back = min(back, Most)
	r.start = r.source.Count(r.level) - int64(r.taps) - int64(uint64(back)*r.step/kernel.OneSample)
	r.fraction = 0
	r.highPass = highPass{}
}

// Read returns the samples that have become due, and at most the newest [Most] of them.
// They are valid until the next call.
func (r *Resampler) Read() []float32 {
	now := r.source.Count(r.level)
	if now-r.start > int64(r.taps)+int64(Most*r.step/kernel.OneSample) {
		r.Restart(Most - 1)
	}
	room := (now-r.start-int64(r.taps)+1)*kernel.OneSample - int64(r.fraction)
	if room <= 0 {
		return nil
	}
	out := r.out[:min(uint64(len(r.out)), (uint64(room)+r.step-1)/r.step)]
	kernel.Resample(out, r.source.Last(r.level, int(now-r.start)), r.filters, r.fraction, r.step)
	r.fraction += uint64(len(out)) * r.step
	r.start += int64(r.fraction / kernel.OneSample)
	r.fraction %= kernel.OneSample
	r.highPass.filter(out)
	return out
}

// A highPass has two zeros at DC and two poles at 60 Hz. The zero value is at rest.
type highPass struct {
	started           bool
	in, between, last float32
}

func (h *highPass) filter(x []float32) {
	const (
		pole = 1 - 2*math.Pi*60/Rate
		bias = 1e-20 // keeps the state from decaying into denormal numbers
	)
	if !h.started { // an offset that was there all along is no step
		h.started, h.in = true, x[0]
	}
	in, between, last := h.in, h.between+bias, h.last
	for i, v := range x {
		next := v - in + pole*between
		last = next - between + pole*last
		in, between, x[i] = v, next, last
	}
	h.in, h.between, h.last = in, between, last+bias
}
