package cli

import (
	"testing"

	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/tuner/control"
)

func TestKeysStepTheGateWithinItsLimits(t *testing.T) {
	for _, c := range []struct{ rate, gate, shorter, longer float64 }{
		{8000, 1, 0.5, 2}, {8000, 0.3, 0.2, 0.5}, {8000, 0.05, 0.02, 0.1}, {8000, 7, 5, 10},
		{8000, 0.001, 0.001, 0.002}, {8000, 1000, 500, 1000}, {400, 0.005, 0.005, 0.01},
	} {
		for by, want := range map[int]float64{-1: c.shorter, 1: c.longer} {
			count := counter.New(counter.Config{Rate: c.rate, Gate: c.gate})
			pressMonitorKey(count, control.Request{Action: control.ChangeGate, By: by}, c.rate)
			if got := count.Report().Gate; got != want {
				t.Errorf("a step of %d from %g s gives %g s, want %g", by, c.gate, got, want)
			}
		}
	}
}
