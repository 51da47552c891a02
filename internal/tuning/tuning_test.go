package tuning

import (
	"math"
	"testing"
)

func TestNearest(t *testing.T) {
	for _, c := range []struct {
		hz    float64
		note  string
		cents float64
	}{
		{440, "A4", 0}, {440.5, "A4", 1.9662}, {-440, "A4", 0}, {261.6256, "C4", 0}, {246.9417, "B3", 0},
		{27.5, "A0", 0}, {4186.009, "C8", 0}, {1000, "B5", 21.3095}, {453, "A#4", -49.5910}, {6.875, "A-2", 0},
	} {
		note, cents, ok := Standard().Nearest(c.hz)
		if !ok || note.String() != c.note || math.Abs(cents-c.cents) > 1e-3 {
			t.Errorf("%g Hz is %v %+.4f (%t), want %s %+.4f", c.hz, note, cents, ok, c.note, c.cents)
		}
	}
	for _, hz := range []float64{0, math.NaN(), math.Inf(1)} {
		if note, _, ok := Standard().Nearest(hz); ok {
			t.Errorf("%g Hz has the note %v", hz, note)
		}
	}
}
