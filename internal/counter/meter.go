package counter

import "math"

const (
	// patienceSeconds is how long the guide gets to name a new tone. The meter
	// then goes back for it, so no signal is missed.
	patienceSeconds = 0.5
	// unsurePoints at the end of a segment may hold the start of a change that
	// has not yet shown.
	unsurePoints = 3
	// A guide that is further off than guideSlack for guideSeconds has heard
	// another fundamental.
	guideSlack, guideSeconds = 0.3, 0.3
	// edgeWindows is how far the first point that is kept can lie from the first
	// sample, if no point before it was refused.
	edgeWindows = 1.5
	// partialRatio is just under that of the second harmonic.
	partialRatio = 1.9
)

// A meter keeps count of a tone's cycles. It cuts the signal into smooth
// segments, finds the sample at which each begins and ends, and hands them
// and the holes between them to the gates.
type meter struct {
	demodulator
	gates          gates
	events         *eventLog
	changeDetector changeDetector

	now, next segment // next only lends its memory to acquire
	state     meterState
	// While the state is not following, no sample from floor on has been
	// given to the gates.
	floor float64
	tried float64 // when acquiring was last tried

	before    waveform // of now, while broken
	brokeAt   float64  // the end of the window that broke it
	silentAt  float64  // when the tone that has dropped out ended, or -1
	resumedAt float64  // when samples began, or resumed after a loss

	guide              float64 // cycles a sample
	guidedAt, agreedAt float64 // when it last had a tone, and last agreed with now
}

type meterState uint8

const (
	searching meterState = iota
	following
	broken // the segment has ended, and what comes after is not yet known
)

// advance deals with the samples that have been added.
func (m *meter) advance() {
	if m.state == following {
		m.follow()
	}
	if m.state == following {
		return
	}
	width := m.trackingWindow(m.guide)
	if m.end()-m.guidedAt < width*acquireWindows && m.end()-m.tried >= width/2 && m.search() {
		return
	}
	patience := m.patience(width)
	if m.state == broken && m.end()-m.brokeAt > m.patience(max(width, m.now.last.width)) {
		m.giveUp(true)
	}
	if m.state == searching && m.end()-m.floor > patience {
		m.floor = math.Floor(m.end() - patience)
		m.gates.hole(&m.history, m.floor, NoTone)
	}
}

func (m *meter) patience(width float64) float64 {
	return patienceSeconds*m.rate + (acquireWindows+1)*width
}

// steer takes the tracker's reading, in cycles a sample.
func (m *meter) steer(freq float64) {
	// A reading far above one that has only just been made may be of a partial,
	// or of the ringing after an edge. The lower stays the guide for a while.
	if freq > partialRatio*m.guide && m.guide > 0 && !m.isIQ() && m.end()-m.guidedAt < fewestCycles/m.guide {
		return
	}
	if m.state != following || math.Abs(freq-m.now.slope) <= guideSlack*math.Abs(freq)+1/m.now.last.width ||
		m.end()-m.guidedAt > m.now.last.width+windowSeconds*m.rate {
		m.agreedAt = m.end()
	}
	m.guide, m.guidedAt = freq, m.end()
}

func (m *meter) follow() {
	s := &m.now
	for {
		c, width := s.expect(&m.demodulator, 1)
		if c.t+width/2 > m.end() {
			return
		}
		p := m.fit(c, width)
		if !s.accepts(&m.demodulator, c, &p) || m.guidedAt-m.agreedAt > guideSeconds*m.rate+acquireWindows*width {
			m.breakOff(c.t + width/2)
			return
		}
		s.take(c, &p)
		s.add(p)
		m.changeDetector.watch(s, m.events)
		m.gates.tone(&m.demodulator, s, s.points[len(s.points)-1-unsurePoints].t)
	}
}

// breakOff ends the segment somewhere before the time given.
func (m *meter) breakOff(at float64) {
	s := &m.now
	s.trim(math.Inf(-1), s.points[len(s.points)-unsurePoints].t+s.last.width/2+1)
	last := &s.points[len(s.points)-1]
	m.before = m.learn(s.trendNear(last.t), last)
	m.state, m.floor, m.brokeAt = broken, max(math.Ceil(last.t-last.width/2), s.begin), at
}

// search tries to begin a segment with the newest samples.
func (m *meter) search() bool {
	m.tried = m.end()
	floor := max(m.floor, m.start())
	past := floor
	if m.state == broken {
		past = m.brokeAt - m.trackingWindow(m.guide)
	}
	s := &m.next
	var found bool
	if s.points, s.predictor, found = m.acquire(m.guide, max(floor, past), s.points); !found {
		return false
	}
	s.points = m.reachBack(s.points, s.predictor, floor)
	// The earliest points may hold a trace of what came before.
	s.trim(s.points[0].t+1, math.Inf(1))
	first := &s.points[0]
	after := m.learn(s.trendNear(first.t), first)
	if m.state == broken {
		m.join(m.findChangepoint(&m.before, &after, floor, first.t+first.width/2), &after)
	} else {
		at := m.findChangepoint(nil, &after, floor, first.t).begin
		// The first samples of a low tone may be too near zero to tell from silence.
		if (at-m.resumedAt)*math.Abs(first.freq) < 0.25 && at-m.resumedAt < first.width/2 || m.waversFromStart(&after, at) {
			at = m.resumedAt
		}
		m.begin(at)
	}
	s.end = math.Inf(1)
	s.trim(s.begin, s.end)
	m.now, m.next = m.next, m.now
	m.state, m.agreedAt, m.changeDetector = following, m.end(), changeDetector{}
	return true
}

// begin starts the next segment after a hole.
func (m *meter) begin(at float64) {
	m.next.begin = at
	if m.gates.startAt(at) {
		return
	}
	if at > m.resumedAt {
		m.gates.hole(&m.history, at, NoTone)
	}
	m.endDropout(at)
}

func (m *meter) endDropout(at float64) {
	if m.silentAt >= 0 {
		m.events.close(Dropout, at)
		m.silentAt = -1
	}
}

// join ends the broken segment and starts the next.
func (m *meter) join(at changepoint, after *waveform) {
	before, hole := &m.before, at.begin > at.end
	if hole && m.isQuiet(before, at.end, at.begin) {
		m.finish(at.end)
		m.dropOut(at.end)
		m.begin(at.begin)
		m.events.compare(&before.trend, &after.trend, at, false)
		return
	}
	at = m.sharpen(at, after)
	m.events.compare(&before.trend, &after.trend, at, true)
	m.finish(at.end)
	m.next.begin = at.begin
	if at.begin > at.end {
		m.gates.hole(&m.history, at.begin, NoTone)
		if at.begin-at.end > acquireWindows*m.now.last.width {
			m.dropOut(at.end)
			m.endDropout(at.begin)
		}
		return
	}
	// Carry the count of whole cycles across.
	whole := int64(math.Round(before.at(at.end).phase.minus(after.at(at.end).phase)))
	for i := range m.next.points {
		m.next.points[i].phase.whole += whole
	}
	m.next.last.phase.whole += whole
}

// sharpen moves a changepoint to where the phases of the two segments meet, if that
// is as good a place: there the frequency stepped with no jump. The samples
// alone place a small step poorly, since both tones fit them near it.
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
	if worse > square(eventSigmas)*max(m.before.noise, after.noise, rounding16) &&
		math.Abs(t-at.end) > max(m.before.blur(), after.blur()) {
		return at
	}
	return changepoint{t, t}
}

// isQuiet says whether a span is well under a tone next to it.
func (m *meter) isQuiet(tone *waveform, from, to float64) bool {
	var l level
	l.add(&m.history, from, to)
	return l.power(m.isIQ()) < square(tone.amplitude)/4+4*tone.noise
}

// waversFromStart says whether the next segment began with the samples, though
// tone predicts them only from at on: a wavering tone soon strays from any trend.
func (m *meter) waversFromStart(tone *waveform, at float64) bool {
	first := &m.next.points[0]
	return first.t-m.resumedAt <= edgeWindows*first.width && m.next.wavers(first.t) &&
		((at-m.resumedAt)*math.Abs(first.freq) < 1 || !m.isQuiet(tone, m.resumedAt, at))
}

func (m *meter) finish(at float64) {
	m.now.end = at
	m.now.trim(math.Inf(-1), at)
	m.gates.tone(&m.demodulator, &m.now, min(at+edgeSlack, m.end()))
	m.state, m.floor = searching, at
}

func (m *meter) dropOut(at float64) {
	m.silentAt = at
	m.events.open(Dropout, at)
}

// giveUp ends the broken segment with no tone to follow it. Unless the wait
// for one was a full one, only silence counts as a dropout.
func (m *meter) giveUp(waited bool) {
	last := m.end()
	if waited {
		last = m.brokeAt + m.now.last.width
	}
	at := m.findChangepoint(&m.before, nil, m.floor, last).end
	m.finish(at)
	if at < m.end() && (waited || m.isQuiet(&m.before, at, m.end())) {
		m.dropOut(at)
	}
}

// waversToEnd says whether a wavering tone lasts to the newest sample. It keeps
// the unsure points, since the trend of older ones would not reach that far.
func (m *meter) waversToEnd() bool {
	last := &m.now.last
	tone := m.learn(m.now.trendNear(last.t), last)
	return m.now.wavers(last.t) && m.findChangepoint(&tone, nil, last.t, m.end()).end == m.end()
}

// flush settles all the samples so far, because no more will follow on.
// Those that were too few to judge go to the gates as unjudged.
func (m *meter) flush(unjudged GateState) {
	if m.state != following && m.end()-m.guidedAt < m.patience(0) {
		m.search()
	}
	switch m.state {
	case following:
		if m.waversToEnd() {
			m.finish(m.end())
			break
		}
		// The last samples lie in no window, or only in its faint edge.
		m.breakOff(m.end())
		fallthrough
	case broken:
		m.giveUp(false)
	}
	if m.floor < m.end() {
		if m.silentAt >= 0 || m.floor > m.resumedAt && m.floor != m.now.end {
			unjudged = NoTone
		}
		m.gates.hole(&m.history, m.end(), unjudged)
	}
	m.endDropout(m.end())
}

// lose skips samples that never reached us.
func (m *meter) lose(n int64) {
	m.flush(Lost)
	m.events.lose(m.end(), float64(n))
	m.skip(n)
	m.gates.hole(&m.history, m.end(), Lost)
	m.floor, m.resumedAt = m.end(), m.end()
}
