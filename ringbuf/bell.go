package ringbuf

import "time"

// A bell wakes a sleeping reader. Each system has its own newBell.
type bell interface {
	// ring ends the present wait, or else the next. It does not block.
	ring()
	// wait returns nil after a ring or at the deadline, and may do so early.
	wait(deadline time.Time) error
}
