package counter

import "math"

const (
	// patienceSeconds is how long a new tone gets to be found. The meter
	// then goes back for it, so no signal is missed.
	patienceSeconds = 0.5
	// The last unsurePoints of a segment are held back, because a change may have begun in them unnoticed.
	unsurePoints = 3
	// If a tone was there from the first sample, its first point is within edgeWindows window widths of that.
	edgeWindows = 1.5
	// A reading that is partialRatio times the last may be the second harmonic.
	partialRatio = 1.9
)

// A meter keeps count of a tone's cycles. It cuts the signal into smooth
// segments, finds the sample at which each begins and ends, and hands them
// and the holes between them to the gates.
type meter struct {
	demodulator
	gates  gates
	events *eventLog
	trail  trail

	now, next segment // next is the segment that is being acquired
	state     meterState
	// While no tone is being followed, floor is the time of the first sample that the gates have not had.
	floor float64
	tried float64 // when acquiring was last tried

	before    waveform // the waveform at the end of the segment that broke
	brokeAt   float64  // the end of the window that broke it
	silentAt  float64  // when the tone that has dropped out ended, or -1
	resumedAt float64  // when samples began, or resumed after a loss

	// resumable says to look first for the tone of the segment that broke.
	resumable bool

	guide    float64 // the tracker's reading, in cycles a sample
	guidedAt float64 // when it last had a tone
	selector selector
	seen     sighting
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
	if m.search(false) {
		return
	}
	width := m.usualWindow(m.guide)
	if m.seen.freq != 0 {
		width = min(m.longest, widestScale*m.usualWindow(m.seen.freq))
	}
	patience := m.patience(width)
	if m.state == broken && m.end()-m.brokeAt > m.patience(max(width, m.now.last.width)) {
		m.giveUp(true)
	}
	if m.state == searching && m.end()-m.floor > patience {
		m.floor = math.Floor(m.end() - patience)
		m.hole(m.floor, NoTone)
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
		if beaten := m.isBeaten(); beaten || !s.accepts(&m.demodulator, c, &p) {
			m.breakOff(c.t + width/2)
			m.resumable = !beaten &&
				(s.passband != usualPassband || m.selector.isUnbeatable(&s.last) && m.differs(m.guide, s.slope))
			return
		}
		s.take(c, &p)
		s.points = appendPoint(s.points, &p)
		s.added++
		if s.added%probeEvery == 0 && len(s.points) >= fewestPoints+unsurePoints {
			s.leakage.probe(&m.demodulator, s.points[len(s.points)-fewestPoints-unsurePoints:][:fewestPoints])
		}
		m.trail.add(p)
		m.trail.watch(s.variance(), m.events)
		m.gates.tone(&m.demodulator, s, s.points[len(s.points)-1-unsurePoints].t)
	}
}

// breakOff ends the segment somewhere before the time given.
func (m *meter) breakOff(at float64) {
	s := &m.now
	s.trim(math.Inf(-1), s.points[len(s.points)-unsurePoints].t+s.last.width/2+1)
	last := &s.points[len(s.points)-1]
	m.before = m.learn(s, last, -1)
	m.trail.cut(last.t + 1)
	m.seen = sighting{}
	m.state, m.floor, m.brokeAt = broken, max(math.Ceil(last.t-last.width/2), s.begin), at
}

// adopt follows the next segment, which has been acquired, from where it began.
func (m *meter) adopt(floor float64) {
	s := &m.next
	m.reachBack(s, floor)
	// The earliest points may hold a trace of what came before.
	s.trim(s.points[0].t+1, math.Inf(1))
	first := &s.points[0]
	after := m.learn(s, first, 1)
	continues := false
	if m.state == broken {
		continues = m.join(m.findChangepoint(&m.before, &after, floor, first.t+first.width/2), &after)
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
	if !continues {
		m.trail.restart(s.begin)
	}
	m.trail.cut(s.points[0].t)
	m.trail.add(s.points...)
	m.now, m.next = m.next, m.now
	m.state, m.seen = following, sighting{at: m.end()}
}

// begin starts the next segment after a hole.
func (m *meter) begin(at float64) {
	m.next.begin = at
	if m.gates.startAt(at) {
		return
	}
	if at > m.resumedAt {
		m.hole(at, NoTone)
	}
	m.endDropout(at)
}

// hole tells the gates that there is no phase up to t. If a gate loses its value by that, a dropout begins.
func (m *meter) hole(t float64, why GateState) {
	if why == NoTone && m.silentAt < 0 && !m.gates.mayStartAfter(t) && (m.gates.state != Lost || t > m.gates.boundary()) {
		m.dropOut(max(m.resumedAt, m.now.end))
	}
	m.gates.hole(&m.demodulator, t, why)
}

func (m *meter) endDropout(at float64) {
	if m.silentAt >= 0 {
		m.events.close(Dropout, at)
		m.silentAt = -1
	}
}

// waversFromStart says whether the next segment is a wavering tone that was there from the first sample.
// Such a tone soon leaves its trend, so the changepoint that was found for it, at, is too late.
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

// giveUp ends the broken segment when no tone has followed it.
// waited says that there was time to find one. If there was not, only silence counts as a dropout.
func (m *meter) giveUp(waited bool) {
	last := m.end()
	if waited {
		last = m.brokeAt + m.now.last.width
	}
	at := m.findChangepoint(&m.before, nil, m.floor, last).end
	// Other sounds, or the flat part of a pulse, can spoil the prediction of a tone that goes on.
	isPulse := m.before.blur() > 0 && (last-at)*m.before.freq < 1
	if !waited && (isPulse || !m.isQuiet(&m.before, at, last)) {
		at = m.findFade(&m.before, nil, m.floor, last).end
	}
	m.finish(at)
	if at < m.end() && (waited || m.isQuiet(&m.before, at, m.end())) {
		m.dropOut(at)
	}
}

// waversToEnd says whether a wavering tone lasts to the newest sample.
// It predicts from the newest point, since the trend of older ones would not reach so far.
func (m *meter) waversToEnd() bool {
	last := &m.now.last
	tone := m.learn(&m.now, last, -1)
	return m.now.wavers(last.t) && m.findChangepoint(&tone, nil, last.t, m.end()).end == m.end()
}

// flush gives the gates all the samples so far, because the signal ends or breaks here.
// Samples that were too few to judge get the state unjudged.
func (m *meter) flush(unjudged GateState) {
	if m.state != following {
		m.search(true)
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
		m.hole(m.end(), unjudged)
	}
	m.endDropout(m.end())
}

// lose skips samples that never reached us.
func (m *meter) lose(n int64) {
	m.flush(Lost)
	m.events.lose(m.end(), float64(n))
	m.skip(n)
	m.gates.hole(&m.demodulator, m.end(), Lost)
	m.floor, m.resumedAt = m.end(), m.end()
}
