package distortion

import (
	"math"
	"testing"
)

func TestAFrameIsMeasuredOnlyIfItsToneHasAKnownRange(t *testing.T) {
	const rate, freq = 8000, 0.05
	frame := make([]float32, rate/4)
	for i := range frame {
		phase := 2 * math.Pi * freq * float64(i)
		frame[i] = float32(math.Sin(phase) + 0.01*math.Sin(3*phase))
	}
	m := New(rate)
	if p := m.Measure(frame, freq, freq); !(math.Abs(p.Figures().THD+40) < 0.1) {
		t.Errorf("the figures are %+v", p.Figures())
	}
	for _, r := range [][2]float64{{math.Inf(1), math.Inf(-1)}, {math.NaN(), math.NaN()}, {freq, freq / 2}, {-1, 1}} {
		if p := m.Measure(frame, r[0], r[1]); p != (Powers{}) {
			t.Errorf("from %g to %g it gives %+v", r[0], r[1], p)
		}
	}
}
