package pipeline

import (
	"runtime"
	"testing"
)

func TestLatestIsWholeAndInOrder(t *testing.T) {
	const last = 100_000
	latest := NewLatest[[2]int]()
	go func() {
		for i := 1; i <= last; i++ {
			latest.Put([2]int{i, -i})
		}
	}()
	for seen := 0; seen < last; runtime.Gosched() {
		v, isNew := latest.Get()
		if v[0] != -v[1] || v[0] < seen || isNew != (v[0] > seen) {
			t.Fatalf("got %v (new: %t) after %d", v, isNew, seen)
		}
		seen = v[0]
	}
}
