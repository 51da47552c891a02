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
	// The demodulator's own filter settles in bandSeconds.
	bandSeconds = 0.1
	// Wow is from wowHz to flutterHz, and flutter is above that.
	wowHz, flutterHz = 0.5, 6
	// SpeedSlack is the share by which a test tone may be off. One that is further off is some other tone.
	SpeedSlack = 0.1
	// The demodulator is tuned anew if the tone's mean leaves its frequency by the share retune.
	retune = 0.04
	// A tone that comes after a break is another one if its mean differs by otherTone. The two usual ones are 5% apart.
	otherTone = 0.025
	// A tone that falls to fade of its usual power over usualSeconds has dropped out.
	fade, usualSeconds = 0.1, 0.5
)

// Figures are 2-sigma deviations in percent. They are NaN until there has been enough tone.
type Figures struct {
	Weighted, Wow, Flutter float64
	// Seconds is how much tone they cover.
	Seconds float64
	// MeanHz is the frequency over that time. It is NaN until there has been any.
	MeanHz float64
}

// A Meter measures one signal, in fixed memory.
type Meter struct {
	rate, stepRate float64 // of samples, and of deviations
	stride, count  int     // samples from one deviation to the next, and so far
	testHz         float64

	hz          float64 // of the oscillator, or 0 while there is no tone
	tone        dsp.Oscillator
	i, q        cascade
	last        complex128
	age         float64 // seconds since the oscillator started
	usual, zero float64 // the tone's power, and its first deviation

	filters [figures]cascade
	speed   speed
	// The two newest blocks are kept apart, because they are dropped if the speed turns out to have been changing.
	older, previous, newest tally
}

// New returns a meter of a signal at rate Hz. Once it has measured a tone near testHz, it ignores those that are not.
func New(rate, testHz float64) *Meter {
	stride := max(1, int(rate/deviationRate))
	return &Meter{rate: rate, stride: stride, stepRate: rate / float64(stride), testHz: testHz}
}

// Reset forgets what has been measured.
func (m *Meter) Reset() { m.older, m.previous, m.newest = tally{}, tally{}, tally{} }

// Interrupt says that the next samples do not continue the last.
func (m *Meter) Interrupt() {
	if m.hz != 0 && m.isSettled() && m.speed.hasLeft() {
		m.previous, m.newest = tally{}, tally{}
	}
	m.hz = 0
}

func (m *Meter) isSettled() bool { return m.age > settleSeconds && m.speed.hasArrived }

func (m *Meter) isTestTone(hz float64) bool { return math.Abs(hz/m.testHz-1) < SpeedSlack }

// Write takes samples in which the tone is at about hz, or with 0 is absent.
func (m *Meter) Write(samples []float32, hz float64) {
	if !(math.Abs(hz-m.hz) < SpeedSlack*hz) {
		m.Interrupt()
		if hz == 0 || m.isTestTone(m.meanHz()) && !m.isTestTone(hz) {
			return
		}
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
	m.hz, m.age, m.usual, m.speed = hz, 0, 0, speed{}
	m.tone = dsp.NewOscillator(0, -2*math.Pi*hz/m.rate, 0)
	m.i = cascade{}.with(lowPass, 6, min(bandHz, bandShare*hz)/m.rate)
	m.q = m.i
	m.filters = [figures]cascade{
		weighting(m.stepRate),
		cascade{}.with(highPass, 2, wowHz/m.stepRate).with(lowPass, 4, flutterHz/m.stepRate),
		cascade{}.with(highPass, 4, flutterHz/m.stepRate),
	}
}

// take turns the next value of the demodulated tone into a deviation.
func (m *Meter) take(z complex128) {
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
	hz := m.hz * (1 + deviation)
	var filtered [figures]float64
	for k := range m.filters {
		filtered[k] = m.filters[k].next(deviation - m.zero)
	}
	m.speed.block.Add(0, hz, 1)
	if m.isSettled() {
		m.record(hz, &filtered)
	}
	if m.speed.block.Weight >= blockSeconds*m.stepRate {
		m.endBlock()
	}
}

// record counts a moment of steady tone. The figures are of one tone, so they start afresh if this is another.
func (m *Meter) record(hz float64, filtered *[figures]float64) {
	if !m.speed.isRecorded && math.Abs(m.speed.steady.Y/m.meanHz()-1) > otherTone {
		m.Reset()
	}
	m.speed.isRecorded = true
	m.newest.add(m.recorded()+0.5, hz, filtered)
}

func (m *Meter) endBlock() {
	mean := m.speed.block.Y
	switch {
	case m.isSettled() && m.speed.hasLeft():
		m.Interrupt()
		return
	case math.Abs(mean/m.hz-1) > retune:
		m.start(mean)
		return
	}
	if m.speed.next() {
		m.age = bandSeconds // the filters must forget the spin-up
	}
	m.older.join(&m.previous)
	m.previous, m.newest = m.newest, tally{}
}

func (m *Meter) recorded() float64 { return m.older.count + m.previous.count + m.newest.count }

// meanHz weights each moment t by t·(T − t), where T is all the time recorded.
// A plain mean would be moved by the part of a cycle of wow that is left over at each end.
func (m *Meter) meanHz() float64 {
	var sum, weight float64
	for _, t := range [...]*tally{&m.older, &m.previous, &m.newest} {
		sum += m.recorded()*t.hz[0] - t.hz[1]
		weight += m.recorded()*t.times[0] - t.times[1]
	}
	return sum / weight
}

// Figures returns those of the steady tone since the last Reset.
func (m *Meter) Figures() Figures {
	const twoSigma = 0.95
	all := m.older
	all.join(&m.previous)
	all.join(&m.newest)
	seconds := all.count / m.stepRate
	percent := func(k int) float64 {
		if seconds < leastSeconds {
			return math.NaN()
		}
		return 100 * all.quantile(k, twoSigma)
	}
	return Figures{percent(0), percent(1), percent(2), seconds, m.meanHz()}
}
