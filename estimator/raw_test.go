package estimator_test

import (
	"testing"

	"github.com/nift/nift/estimator"
)

var rawMethods = []estimator.Method{
	estimator.MethodHybrid, estimator.MethodPeak, estimator.MethodZero, estimator.MethodTurner, estimator.MethodBinomial,
}

func TestRawMethodsFollowThePitchWithTheirSpacing(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(25, 18000, 12) {
		x := s.record(s.tone(0.3, hz, sine))
		for _, method := range rawMethods {
			k := run(t, estimator.Config{Rate: rate, Method: method}, 256, x).from(0.15)
			atMost(t, method.String()+": cents", hz, k.worst(hz), 0.3)
			if got := k.readings[0].Formula.String(); method != estimator.MethodHybrid && got != method.String() {
				t.Errorf("%v reports formula %s", method, got)
			}
		}
	}
}

func TestHybridChoosesByPhase(t *testing.T) {
	s := newStudio(rate)
	k := run(t, estimator.Config{Rate: rate, Method: estimator.MethodHybrid}, 64,
		s.record(s.tone(0.3, 55, sine))).from(0.1)
	for _, f := range []estimator.Formula{estimator.FormulaPeak, estimator.FormulaZero} {
		if share := k.share(func(r estimator.Reading) bool { return r.Formula == f }); share < 0.2 {
			t.Errorf("%v carried %.0f%% of the readings", f, 100*share)
		}
	}
}

func TestSpacingAndOrderSetTheSpan(t *testing.T) {
	s := newStudio(rate)
	x := s.record(s.tone(0.1, 440, sine))
	for order, spacings := range map[int]int{1: 2, 2: 4, 5: 10} {
		k := run(t, estimator.Config{Rate: rate, Method: estimator.MethodBinomial, Spacing: 9, Order: order}, 256, x)
		atMost(t, "cents", 440, k.worst(440), 0.3)
		if got, want := k.readings[0].Span, float64(9*spacings+64)/rate; got != want {
			t.Errorf("order %d spans %g s, want %g", order, got, want)
		}
	}
}

func TestRawMethodsGiveNoPitchOnNoise(t *testing.T) {
	s := newStudio(rate)
	x := s.record(s.hiss(s.silence(0.3), 0.1))
	for _, method := range rawMethods {
		atMost(t, method.String()+": share pitched",
			0, run(t, estimator.Config{Rate: rate, Method: method}, 256, x).share(pitched), 0)
	}
}
