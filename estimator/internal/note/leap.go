package note

import "math"

// leaps are the overtones that a melody may leap to, with the signal still repeating at the old period.
var leaps = [...]int{2, 3}

// watchForLeap holds an overtone instead of the note, if the partials between the overtone's have
// gone all at once. A string that is dying away may lose them too, but slowly, and keeps its octave.
func (s *Selector) watchForLeap() {
	// They were over leastShare of the power, and have fallen to goneShare (-20 dB) of that, less forgetDB a second.
	const everySeconds, leastShare, goneShare, forgetDB = 0.06, 0.05, 0.01, 20
	h := &s.held
	elapsed := s.since(max(h.surveyed, h.Since))
	if !h.repeats || elapsed < everySeconds {
		return
	}
	h.surveyed = s.now
	powers := s.survey.Powers(h.Period, float64(s.now-s.start))
	for i, order := range leaps {
		between, all := 0.0, math.SmallestNonzeroFloat32
		for k, p := range powers {
			if all += p; (k+1)%order != 0 {
				between += p
			}
		}
		usual, cycle := h.between[i]*math.Pow(10, -forgetDB/10*elapsed), h.Period/float64(order)
		if usual > leastShare && between < goneShare*usual*all && s.rate/cycle <= s.scene.MaxHz {
			depth := h.depth
			s.forget()
			s.begin(cycle, s.start)
			h.repeats, h.repeated, h.depth, h.Depth = true, s.now, depth, depth
			return
		}
		h.between[i] = max(usual, between/all)
	}
}
