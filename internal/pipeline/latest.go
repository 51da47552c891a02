package pipeline

import "sync/atomic"

// Latest hands the newest value from one goroutine to one other. Neither side
// ever waits or allocates, so a view that is slow or stuck cannot hold up the
// tracker; it only misses values.
//
// It is a triple buffer: each side owns one slot, and swaps it for the spare.
type Latest[T any] struct {
	slots [3]T
	spare atomic.Uint32 // the spare slot, with fresh set if it is yet to be read
	put   uint32        // the writer's slot
	got   uint32        // the reader's slot
}

const fresh = 1 << 2

// NewLatest returns a Latest that holds the zero value.
func NewLatest[T any]() *Latest[T] { return &Latest[T]{put: 1, got: 2} }

// Put replaces the value.
func (l *Latest[T]) Put(v T) {
	l.slots[l.put] = v
	l.put = l.spare.Swap(l.put|fresh) &^ fresh
}

// Get returns the newest value, and whether it was put since the last Get.
func (l *Latest[T]) Get() (v T, isNew bool) {
	isNew = l.spare.Load()&fresh != 0
	if isNew {
		l.got = l.spare.Swap(l.got) &^ fresh
	}
	return l.slots[l.got], isNew
}
