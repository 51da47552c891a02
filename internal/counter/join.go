package counter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

// This file says what happened between two segments.

const (
	// A silence of up to clickSeconds, or clickSamples, is a click and no dropout.
	clickSeconds, clickSamples = 0.0002, 2
	// leastLevelChange, as a part of the amplitude, is half a decibel.
	leastLevelChange = 0.056
	// The count of cycles is carried across a break only if the phase is known to safeCycles. With more doubt, a whole
	// cycle could slip.
	safeCycles = 0.08
)

// join ends the broken segment and starts the next. It says whether the frequency and phase went on unchanged.
func (m *meter) join(at changepoint, after *waveform) (continues bool) {
	before := &m.before
	if at.begin-at.end > max(clickSamples, clickSeconds*m.rate) && m.isQuiet(before, at.end, at.begin) {
		m.dropBetween(at)
		if step, _ := changes(&before.trend, &after.trend, at); step {
			m.events.step(&before.trend, &after.trend, at)
		}
		return false
	}
	at = m.sharpen(at, after)
	if m.differs(after.at(at.begin).freq, before.at(at.end).freq) {
		m.changeTone(at, after)
		return false
	}
	step, jump := changes(&before.trend, &after.trend, at)
	click, clicked := m.findClick(after)
	// A wavering tone soon leaves its trend, so a click on one would look like a step or a jump.
	smooth := !step && !jump || clicked && (m.now.wavers(at.end) || m.next.wavers(at.begin))
	if !smooth && at.begin > at.end || before.phaseVar(at.end)+after.phaseVar(at.end) > dsp.Square(safeCycles) {
		m.dropBetween(at)
		m.events.compare(&before.trend, &after.trend, at)
		return false
	}
	swelled := math.Abs(swell(before.amplitude,
		after.amplitude)) > leastLevelChange+eventSigmas*math.Sqrt(max(m.now.swellNoise, m.next.swellNoise))
	switch {
	case !smooth:
		m.events.compare(&before.trend, &after.trend, at)
	case clicked && !swelled:
		at = click
		m.events.add(m.events.event(Click, at.end))
	}
	if swelled {
		m.events.add(m.events.event(Level, at.end))
	}
	m.finish(at.end)
	m.next.begin = at.begin
	// Carry the count of whole cycles across.
	whole := int64(math.Round(before.at(at.end).phase.minus(after.at(at.end).phase)))
	for i := range m.next.points {
		m.next.points[i].phase.whole += whole
	}
	m.next.last.phase.whole += whole
	return smooth
}

// dropBetween leaves a dropout between the two segments.
func (m *meter) dropBetween(at changepoint) {
	m.finish(at.end)
	m.dropOut(at.end)
	m.begin(at.begin)
}

// changeTone starts a new count. The gate gets no value, because the mean of two tones is the frequency of neither.
func (m *meter) changeTone(at changepoint, after *waveform) {
	m.events.step(&m.before.trend, &after.trend, at)
	m.finish(at.end)
	m.next.begin, m.next.end = at.begin, math.Inf(1)
	if at.begin-m.gates.opened.t <= edgeSlack {
		m.gates.opened = m.next.edgeAt(&m.demodulator, m.gates.opened.t, m.gates.length)
	} else {
		m.gates.hole(&m.demodulator, at.begin, NoTone)
	}
}

// findClick returns the span, between the segments, of the samples that neither predicts.
func (m *meter) findClick(after *waveform) (span changepoint, found bool) {
	const leastShare = 0.05 // of the amplitude
	least := max(dsp.Square(eventSigmas)*max(m.before.noise, after.noise), dsp.Square(leastShare*after.amplitude))
	for n, end := m.index(m.floor), m.index(m.next.points[0].t); n < end; n++ {
		if t := m.start() + float64(n); min(m.before.miss(m.at(n), t), after.miss(m.at(n), t)) > least {
			span.begin = t + 1
			if !found {
				span.end, found = t, true
			}
		}
	}
	return span, found
}

// sharpen moves a changepoint to where the phases of the two segments meet, unless the samples fit much worse there.
// The samples alone place a small step poorly, since both tones fit those near it.
func (m *meter) sharpen(at changepoint, after *waveform) changepoint {
	t := math.Round(crossing(&m.before.trend, &after.trend, at.end))
	if at.begin > at.end || !(t >= m.floor && t <= m.next.points[0].t+m.next.points[0].width/2) {
		return at
	}
	worse := 0.0
	for n, end := m.index(min(t, at.end)), m.index(max(t, at.end)); n < end; n++ {
		when := m.start() + float64(n)
		worse += m.before.miss(m.at(n), when) - after.miss(m.at(n), when)
	}
	if t < at.end {
		worse = -worse
	}
	if worse > dsp.Square(eventSigmas)*max(m.before.noise, after.noise, rounding16) &&
		math.Abs(t-at.end) > max(m.before.blur(), after.blur()) {
		return at
	}
	return changepoint{t, t}
}

// isQuiet says whether a span is well under a tone next to it.
func (m *meter) isQuiet(tone *waveform, from, to float64) bool {
	var l level
	l.add(&m.history, from, to)
	return l.powerAround(tone.dc, m.isIQ()) < dsp.Square(tone.amplitude)/4+4*tone.noise
}
