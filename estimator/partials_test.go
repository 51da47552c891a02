package estimator_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
)

func TestPartialMeterPartsCloseLinesAndForgetsThemAtAGap(t *testing.T) {
	for _, rate := range []float64{8000, 44100, 192000} {
		s, hz := newStudio(rate), []float64{82.4, 246.9, 251.3, 1000.01}
		var tones [][]float64
		for _, one := range hz {
			tones = append(tones, s.tone(1.5, one, partials(1)))
		}
		meter, err := estimator.NewPartialMeter(rate)
		if err != nil {
			t.Fatal(err)
		}
		meter.Write(s.record(mix(tones...)))
		found, span := meter.Measure(1, 1200)
		loudest := slices.MaxFunc(found, func(a, b estimator.Partial) int {
			return int(math.Copysign(1, a.Amplitude-b.Amplitude))
		})
		found = slices.DeleteFunc(found, func(p estimator.Partial) bool { return p.Amplitude < loudest.Amplitude/30 })
		if !slices.EqualFunc(found, hz, func(p estimator.Partial, hz float64) bool { return math.Abs(p.Hz-hz) < 0.02 }) ||
			math.Abs(span-1) > 0.01 {
			t.Errorf("at %v Hz: %+v over %v s", rate, found, span)
		}
		meter.Write([]float32{float32(math.NaN())})
		if found, _ := meter.Measure(1, 1200); len(found) > 0 || meter.Age() != 0 {
			t.Errorf("after a gap: %+v", found)
		}
	}
	if _, err := estimator.NewPartialMeter(0); err == nil {
		t.Error("a rate of 0 is taken")
	}
}
