package estimator_test

import (
	"math"
	"slices"
	"testing"
)

func TestACleanSineIsReadInAQuarterCycle(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(41, 440, 12) {
		k := s.track(t, 4, slices.Concat(s.silence(0.03), s.tone(0.1, hz, sine)))
		atMost(t, "cycles to lock", hz, (k.settles(hz, 5)-0.03)*hz, 0.27)
	}
}

// step returns a sine that moves to hz, without a jump in phase, at stepTime.
func (s studio) step(hz, seconds float64) []float64 {
	before := hz * math.Exp2((1+6*s.Float64())*float64(2*s.IntN(2)-1)/12)
	return s.play(stepTime+seconds, func(t float64) float64 {
		if t < stepTime {
			return before
		}
		return hz
	}, sine)
}

const stepTime = 0.15

func TestAStepIsFollowedAtOnce(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(41, 440, 6) {
		atMost(t, "cycles", hz, (s.track(t, 8, s.step(hz, 0.08)).settles(hz, 5)-stepTime)*hz, 0.3)
	}
	for _, hz := range s.across(1000, 10000, 6) {
		atMost(t, "ms", hz, (s.track(t, 16, s.step(hz, 0.03)).settles(hz, 5)-stepTime)*1000, 1)
	}
}
