package frames

import (
	"slices"
	"testing"
	"time"
)

func TestStallWatch(t *testing.T) {
	var watch StallWatch
	start := time.Now()
	for i, c := range []struct {
		after          time.Duration
		isNew, stalled bool
	}{
		{0, false, false}, {stallTime, false, false}, {2 * stallTime, false, true},
		{3 * stallTime, true, false}, {4 * stallTime, false, false}, {5 * stallTime, false, true},
	} {
		if got := watch.Stalled(start.Add(c.after), c.isNew); got != c.stalled {
			t.Errorf("look %d: stalled is %t", i, got)
		}
	}
}

func TestAFrameIsDueOnceInEachFrameOfSignal(t *testing.T) {
	p := NewPacer(1000, 50*time.Millisecond)
	var due []int64
	for _, samples := range []int64{20, 40, 60, 80, 100, 320, 340} {
		if p.IsDue(samples) {
			due = append(due, samples)
			p.Signal()
		}
	}
	if !slices.Equal(due, []int64{20, 60, 100, 320}) || len(p.Ready()) != 1 {
		t.Errorf("due at %v, with %d signals waiting", due, len(p.Ready()))
	}
}
