//go:build !unix && !windows

package ringbuf

import "time"

// channelBell serves systems with nothing better, such as WebAssembly.
type channelBell struct {
	rung  chan struct{}
	timer *time.Timer
}

func newBell() (bell, error) {
	return &channelBell{make(chan struct{}, 1), time.NewTimer(0)}, nil
}

func (b *channelBell) ring() {
	select {
	case b.rung <- struct{}{}:
	default:
	}
}

func (b *channelBell) wait(deadline time.Time) error {
	b.timer.Reset(time.Until(deadline))
	select {
	case <-b.rung:
	case <-b.timer.C:
	}
	return nil
}
