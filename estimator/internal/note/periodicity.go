package note

import (
	"math"

	"github.com/nift/nift/estimator/internal/harmonic"
	"github.com/nift/nift/estimator/internal/partial"
)

const (
	// noisyDepth divides a note that is alone from one in noise (6 dB SNR).
	noisyDepth = 0.2
	// voiceSeconds is how long after a note the next is likely to be near it.
	voiceSeconds = 1
)

// follow looks for the note's period where it last was. A note may sink slowly
// into noise, but if it stops repeating suddenly, the sound has changed.
func (s *Selector) follow(power float64) {
	const (
		holdDepth = 0.33 // more than the usual, to which a note still repeats
		// A spectrum is smeared once the period has moved by glide, or more where its dip wanders.
		// A long window trails a note that has moved by vibrato.
		glide, vibrato = 0.04, 0.01
		// Where the level jumps by burst, the note may only be covered, and the spectrum decides.
		burst = 1.5
	)
	h := &s.held
	if !h.Found() || h.mixed || !h.present && s.since(h.repeated) > usualSeconds {
		h.repeats = false
		return
	}
	elapsed := min(s.since(h.repeated), usualSeconds)
	m, was := s.finder.Follow(h.Period, power), h.repeats
	if h.repeats = m.Found() && m.Depth < holdDepth+h.depth; !h.repeats {
		sudden := was && h.depth < noisyDepth && (power < burst*s.mask.level || !h.confirmed)
		if h.present {
			h.depth = 0
		}
		if sudden {
			h.present, h.planned = false, 0
			s.split(s.now - int64(h.Period))
			s.earlier = s.start
		}
		return
	}
	if !was && h.depth == 0 {
		h.depth = m.Depth
	}
	h.depth += (m.Depth - h.depth) * elapsed / usualSeconds
	if h.mean += (m.Period - h.mean) * elapsed / usualSeconds; math.Abs(m.Period-h.mean) > vibrato*m.Period {
		h.moved = s.now
	}
	if h.steered { // in noise the dip wanders, so it counts for less
		m.Period += (h.Period - m.Period) * min(1, h.depth/noisyDepth) / 2
	}
	if h.Period, h.steered = m.Period, false; math.Abs(h.Period-h.anchor) > glide*(1+h.depth/noisyDepth)*h.Period {
		h.anchor, h.present, h.Plan, h.planned = h.Period, false, partial.Plan{}, 0
		s.start = max(s.start, s.now-int64(2*m.Period))
		s.earlier = s.start
	}
	h.Depth, h.Rough, h.edged, h.repeated = m.Depth, false, h.edged || m.Edged, s.now
	if h.confirmed {
		s.voiced, s.voice = s.now, h.Period
	}
}

// searchDue reports whether to search for a period: while no note is heard, and
// while one that only periodicity has named is young.
func (s *Selector) searchDue() bool {
	const idleSeconds = 0.015 // between searches, where nothing is happening
	if h := &s.held; h.repeats || h.present {
		return h.repeats && s.young() && (!h.alone() || s.since(s.searched) >= firstSeconds || s.finder.Gathering(h.Period))
	}
	return s.since(s.searched) >= idleSeconds || s.finder.Gathering(0) || s.now-s.start < s.longest || s.since(s.voiced) < voiceSeconds
}

// propose names a period that has gathered enough evidence, unless it is the
// common period of two notes. Once the spectrum has confirmed a note, it may
// only be moved up to an overtone, as where a reed's attack held a lower octave.
func (s *Selector) propose(power float64) {
	h := &s.held
	var last, only float64
	switch {
	case h.repeats && h.confirmed:
		only = h.Period
	case s.mask.hides(0, power):
		only = s.mask.period
	case !h.repeats && s.searched > s.voiced && s.since(s.voiced) < voiceSeconds: // not on the change itself
		last = s.voice
	}
	s.searched = s.now
	m, since := s.finder.Search(power, last, only)
	if !m.Found() || s.mask.hides(m.Period, power) {
		return
	}
	order := multiple(h.Period, m.Period)
	if h.repeats && (order == 1 || h.confirmed && order == 0) {
		return
	}
	if !harmonic.Primitive(s.survey.Powers(m.Period, float64(s.now-since))) {
		return
	}
	if order != 1 || s.since(h.repeated) > usualSeconds { // else it has only resumed
		if since > s.start+s.samples(firstSeconds) {
			s.split(since)
		}
		s.begin(m.Period, since)
	}
	h.repeats, h.repeated, h.depth, h.Depth, h.edged = true, s.now, m.Depth, m.Depth, m.Edged
}

// multiple returns k where a is about k times b, and otherwise 0.
func multiple(a, b float64) int {
	if k := math.Round(a / b); math.Abs(a-k*b) < samePitch*a {
		return int(k)
	}
	return 0
}
