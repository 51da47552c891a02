package estimator

import (
	"math"
	"math/cmplx"

	"github.com/nift/nift/estimator/internal/lines"
	"github.com/nift/nift/estimator/internal/onset"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// A Partial is one sinusoid in a sound.
type Partial struct {
	// Hz is its mean frequency, and SigmaHz one standard deviation of that.
	Hz, SigmaHz float64
	// Amplitude is 1 at full scale.
	Amplitude float64
}

// A PartialMeter measures every partial that has sounded since the last attack,
// for chords and for notes whose partials are not harmonic. It allocates
// nothing after [NewPartialMeter], and is not safe for concurrent use.
type PartialMeter struct {
	rate     float64
	history  *pyramid.Pyramid
	onsets   *onset.Detector
	finder   *lines.Finder
	stride   int   // samples between looks for an attack
	attack   int64 // when the last was, by the history's count
	partials []Partial
}

// mostPartials is more than six strings have under 5 kHz, side lobes included.
const mostPartials = 1024

// NewPartialMeter returns a meter for a sample rate, or an error that says what is wrong with that.
func NewPartialMeter(rate float64) (*PartialMeter, error) {
	const lowestRate = 2000 // Hz; a coarser level would save nothing
	c, err := Config{Rate: rate}.resolved()
	if err != nil {
		return nil, err
	}
	keep := make([]int, 1+max(onset.Level(rate), int(math.Log2(rate/lowestRate))))
	for l := range keep {
		keep[l] = lines.Longest
	}
	history := pyramid.New(keep)
	return &PartialMeter{
		rate: rate, history: history, onsets: onset.New(history, rate), finder: lines.New(),
		stride: updateStride(c), partials: make([]Partial, 0, mostPartials),
	}, nil
}

// Write consumes samples. One that a [Tracker] would count as lost makes a gap.
func (m *PartialMeter) Write(samples []float32) {
	for len(samples) > 0 {
		n := min(len(samples), m.stride-int(m.history.Count(0)%int64(m.stride)))
		if !m.history.Write(samples[:n]) {
			for kernel.Usable(samples[n-1]) {
				n--
			}
			m.Gap()
		} else if now := m.history.Count(0); now%int64(m.stride) == 0 && m.onsets.Update() {
			m.attack = now
		}
		samples = samples[n:]
	}
}

// Gap says that samples were lost. It counts as an attack.
func (m *PartialMeter) Gap() {
	m.history.Reset()
	m.onsets.Reset()
	m.attack = 0
}

// Age returns the seconds since the last attack.
func (m *PartialMeter) Age() float64 { return float64(m.history.Count(0)-m.attack) / m.rate }

// Measure returns the partials up to topHz in the newest seconds of sound, in order of frequency.
// They are valid until the next call. span is the seconds that it used: none from before the last
// attack, and fewer where topHz is high. Partials under 2.5/span Hz apart may show as one.
func (m *PartialMeter) Measure(seconds, topHz float64) (partials []Partial, span float64) {
	// The pyramid leaves aliases in the upper half of a coarser level.
	level := max(0, min(int(math.Log2(m.rate/(4*topHz))), m.history.Levels()-1))
	rate := m.rate / float64(int(1)<<level)
	n := int(min(min(seconds, m.Age())*rate, lines.Longest))
	m.partials = m.partials[:0]
	if n < lines.Shortest || !(topHz > 0) {
		return nil, 0
	}
	m.finder.Find(m.history.Last(level, n), 2*math.Pi*min(topHz/rate, 0.5), func(l lines.Line) {
		if p, ok := measureLine(&l, rate); ok && len(m.partials) < mostPartials {
			m.partials = append(m.partials, p)
		}
	})
	return m.partials, float64(n) / rate
}

// measureLine applies the signed formula, which is exact for a decaying tone too. It fails for a side
// lobe, which turns at the frequency of its main lobe.
func measureLine(l *lines.Line, rate float64) (p Partial, ok bool) {
	const mostBins = 0.8 // between a peak and its measured frequency
	turn, ok := Signed(l.Tone[:], 1, 1)
	spacing, middle := float64(l.Spacing), l.Tone[1]
	off := math.Remainder(turn-l.Alpha*spacing, 2*math.Pi) / spacing
	// For one tone, the middle moment is the geometric mean of the others. Two that beat leave a remainder.
	amplitude, beating := cmplx.Abs(middle), cmplx.Abs(l.Tone[0]*l.Tone[2]/(middle*middle)-1)
	const noiseGain = 0.5 // bins of error where the noise is as strong as the line
	sigma := math.Hypot(noiseGain*l.Bin*math.Sqrt(l.Noise)/amplitude, beating/spacing)
	toHz := rate / (2 * math.Pi)
	return Partial{(l.Alpha + off) * toHz, sigma * toHz, amplitude / spectrum.Response(math.Abs(off/l.Bin))},
		ok && math.Abs(off) < mostBins*l.Bin
}
