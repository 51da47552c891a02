package lines

import (
	"math"
	"math/cmplx"
	"testing"

	sig "github.com/nift/nift/internal/dev/signaltest"
)

func TestALineTurnsAtItsFrequencyAndNoiseHasFew(t *testing.T) {
	f, x := New(), sig.Mix(sig.Sine(1234.5, 0.01), sig.Noise(0.01)).Samples(1)
	for _, n := range []int{2000, 5001, Longest} {
		var found []Line
		f.Find(x[:n], math.Pi, func(l Line) { found = append(found, l) })
		if len(found) != 1 {
			t.Fatalf("%d lines in %d samples", len(found), n)
		}
		l, alpha := found[0], 2*math.Pi*1234.5/sig.Rate
		turn := math.Remainder(cmplx.Phase(l.Tone[2]/l.Tone[1])-alpha*float64(l.Spacing), 2*math.Pi)
		if math.Abs(turn) > 0.1 || math.Abs(l.Alpha-alpha) > l.Bin {
			t.Errorf("in %d samples: %+v, turning %.3f too far", n, l, turn)
		}
	}
}
