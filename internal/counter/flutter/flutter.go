// Package flutter measures how the frequency of a test tone varies, as a wow
// and flutter meter does. It demodulates the tone, filters the deviation, and
// gives the 2-sigma figure of AES6: the 95th percentile of the magnitude.
package flutter

import (
	"math"
	"math/cmplx"

	"github.com/nift/nift/internal/dsp"
)

const (
	// bandHz is how far each way the demodulator reaches: past the 200 Hz of the
	// weighting, and far short of rumble. A low tone gets bandShare of its frequency.
	bandHz, bandShare = 300, 0.25
	// deviationRate is about how often the deviation is taken, in Hz.
	deviationRate = 4000
	// The filters take settleSeconds to forget their start, and the standard asks for leastSeconds more.
	settleSeconds, leastSeconds = 2, 5
	// Wow is from wowHz to flutterHz, and flutter is above that.
	wowHz, flutterHz = 0.5, 6
	// retune is the share by which a tone may leave the demodulator's frequency.
	retune = 0.03
	// A tone that falls to fade of its usual power over usualSeconds has dropped out.
	fade, usualSeconds = 0.1, 0.5
)

// Figures are 2-sigma deviations in percent. They are NaN until there has been enough tone.
type Figures struct {
	Weighted, Wow, Flutter float64
	// Seconds is how much tone they cover.
	Seconds float64
}

// A Meter measures one signal, in fixed memory.
type Meter struct {
	rate, stepRate float64 // of samples, and of deviations
	stride, count  int     // samples from one deviation to the next, and so far

	hz          float64 // of the oscillator, or 0 while there is no tone
	tone        dsp.Oscillator
	i, q        cascade
	last        complex128
	age         float64 // seconds since the oscillator started
	usual, zero float64 // the tone's power, and its first deviation

	filters    [3]cascade // weighted, wow and flutter
	deviations [3]histogram
}

// New returns a meter of a signal at rate Hz.
func New(rate float64) *Meter {
	stride := max(1, int(rate/deviationRate))
	return &Meter{rate: rate, stride: stride, stepRate: rate / float64(stride)}
}

// Reset forgets what has been measured.
func (m *Meter) Reset() { m.deviations = [3]histogram{} }

// Interrupt says that the next samples do not continue the last.
func (m *Meter) Interrupt() { m.hz = 0 }

// Write takes samples in which the tone is at about hz, or with 0 is absent.
func (m *Meter) Write(samples []float32, hz float64) {
	if !(math.Abs(hz-m.hz) <= retune*hz) {
		m.start(hz)
	}
	for _, x := range samples {
		if m.hz == 0 {
			return
		}
		tone := m.tone.Next()
		z := complex(m.i.next(float64(x)*real(tone)), m.q.next(float64(x)*imag(tone)))
		m.count++
		if m.count == m.stride {
			m.count = 0
			m.take(z)
		}
	}
	m.tone.Tune(-2 * math.Pi * m.hz / m.rate)
}

func (m *Meter) start(hz float64) {
	m.hz, m.age, m.usual = hz, 0, 0
	m.tone = dsp.NewOscillator(0, -2*math.Pi*hz/m.rate, 0)
	m.i = cascade{}.with(lowPass, 6, min(bandHz, bandShare*hz)/m.rate)
	m.q = m.i
	m.filters = [3]cascade{
		weighting(m.stepRate),
		cascade{}.with(highPass, 2, wowHz/m.stepRate).with(lowPass, 4, flutterHz/m.stepRate),
		cascade{}.with(highPass, 4, flutterHz/m.stepRate),
	}
}

// take turns the next value of the demodulated tone into a deviation.
func (m *Meter) take(z complex128) {
	const bandSeconds = 0.1 // for the demodulator's own filter to settle
	deviation := cmplx.Phase(z*cmplx.Conj(m.last)) * m.stepRate / (2 * math.Pi * m.hz)
	power := dsp.Norm(z)
	m.last, m.age = z, m.age+1/m.stepRate
	if m.age < bandSeconds {
		m.usual, m.zero = power, deviation
		return
	}
	if !(power > fade*m.usual) {
		m.Interrupt()
		return
	}
	m.usual += (power - m.usual) / (usualSeconds * m.stepRate)
	for k := range m.filters {
		if v := m.filters[k].next(deviation - m.zero); m.age > settleSeconds {
			m.deviations[k].add(math.Abs(v))
		}
	}
}

// Figures returns those of all the tone since the last Reset.
func (m *Meter) Figures() Figures {
	const twoSigma = 0.95
	seconds := float64(m.deviations[0].count) / m.stepRate
	percent := func(k int) float64 {
		if seconds < leastSeconds {
			return math.NaN()
		}
		return 100 * m.deviations[k].quantile(twoSigma)
	}
	return Figures{percent(0), percent(1), percent(2), seconds}
}

// A histogram counts magnitudes under 1, in bins that are half a percent wide.
type histogram struct {
	bins  [binsPerNeper * 21]int64 // down to 1e-9
	count int64
}

const binsPerNeper = 200

func (h *histogram) add(v float64) {
	h.bins[int(max(0, min(-binsPerNeper*math.Log(v), float64(len(h.bins)-1))))]++
	h.count++
}

func (h *histogram) quantile(share float64) float64 {
	above := (1 - share) * float64(h.count)
	for i, n := range h.bins {
		above -= float64(n)
		if above < 0 {
			return math.Exp(-(float64(i+1) + above/float64(n)) / binsPerNeper)
		}
	}
	return 0
}
