package note

import (
	"math"

	"github.com/nift/nift/estimator/internal/harmonic"
)

// leaps are the overtones that a melody may leap to, with the signal still repeating at the old period.
var leaps = [...]int{2, 3}

// A leapWatch notices when the partials between an overtone's go all at once. A
// string that is dying away may lose them too, but slowly, and keeps its octave.
type leapWatch struct {
	at      int64               // when it last looked
	between [len(leaps)]float64 // the usual share of the power that each overtone lacks
}

// look takes the power of each partial, and returns the order of the overtone that is left alone, or 0.
func (w *leapWatch) look(c *clock, powers []float64) int {
	// They were over leastShare of the power, and have fallen to goneShare (-15 dB) of that, less forgetDB a second.
	const leastShare, goneShare, forgetDB = 0.05, 0.03, 20
	kept := math.Pow(10, -forgetDB/10*c.since(w.at))
	w.at = c.now
	for i, order := range leaps {
		between, all := 0.0, math.SmallestNonzeroFloat32
		for k, p := range powers {
			if all += p; (k+1)%order != 0 {
				between += p
			}
		}
		usual := kept * w.between[i]
		if w.between[i] = max(usual, between/all); usual > leastShare && between < goneShare*usual*all {
			return order
		}
	}
	return 0
}

// surveyForLeap watches a note that repeats. Its spectra may be too far apart for that.
func (s *Selector) surveyForLeap() {
	const everySeconds = 0.06
	if h := &s.held; h.repeats && s.since(max(h.surveyed.at, h.Since)) >= everySeconds {
		s.leap(h.surveyed.look(&s.clock, s.survey.Powers(h.Period, float64(s.now-s.start))))
	}
}

// weighForLeap watches a note's spectrum, which tells its partials from the noise between them. A weak
// partial can drop out of that by chance, so it also takes an onset within two windows. It returns the note then held.
func (s *Selector) weighForLeap(own harmonic.Series) harmonic.Series {
	if h := &s.held; own.Found() && h.confirmed && s.heard.Seconds >= settleSeconds {
		powers := s.scene.Tonals(&own)
		if order := h.weighed.look(&s.clock, powers[:]); s.now-s.struck < 2*s.longest && s.leap(order) {
			return s.own()
		}
	}
	return own
}

// leap holds an overtone instead of the note, if there is one of that order.
func (s *Selector) leap(order int) bool {
	h, was := &s.held, s.held
	if order == 0 || s.rate*float64(order) > s.scene.MaxHz*was.Period {
		return false
	}
	s.forget()
	s.begin(was.Period/float64(order), s.start)
	// Unless it repeats, only the spectrum can hold it, which then counts as having confirmed it.
	h.repeats, h.repeated, h.depth, h.Depth, h.confirmed = was.repeats, s.now, was.depth, was.depth, !was.repeats
	h.lead = was.lead // so that what is left of the old note does not take it back
	return true
}
