package pipeline

import (
	"slices"
	"testing"
	"time"
)

func TestAnInputHasStalledOnceValuesStopComing(t *testing.T) {
	h := NewHandoff[int]()
	start := time.Now()
	for i, c := range []struct {
		after          time.Duration
		isNew, stalled bool
	}{
		{0, false, false}, {stallTime, false, false}, {2 * stallTime, false, true},
		{3 * stallTime, true, false}, {4 * stallTime, false, false}, {5 * stallTime, false, true},
	} {
		if c.isNew {
			h.Put(i)
		}
		if _, got := h.Newest(start.Add(c.after)); got != c.stalled {
			t.Errorf("look %d: stalled is %t", i, got)
		}
	}
}

func TestAFrameIsDueOnceInEachFrameOfSignal(t *testing.T) {
	p, h := NewPacer(1000, 50*time.Millisecond), NewHandoff[int]()
	var due []int64
	for _, samples := range []int64{20, 40, 60, 80, 100, 320, 340} {
		if p.IsDue(samples) {
			due = append(due, samples)
			h.Signal()
		}
	}
	if !slices.Equal(due, []int64{20, 60, 100, 320}) || len(h.Ready()) != 1 {
		t.Errorf("due at %v, with %d signals waiting", due, len(h.Ready()))
	}
}
