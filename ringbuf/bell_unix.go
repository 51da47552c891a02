//go:build unix

package ringbuf

import (
	"errors"
	"os"
	"runtime"
	"time"
)

// fileBell rings through a non-blocking descriptor. The reader sleeps in Go's
// poller rather than in a system call, where it would keep hold of a processor
// that the writer may need.
type fileBell struct {
	// Only their finalizers close these, so a late ring can never reach a
	// descriptor that has been reused.
	in, out *os.File
	fd      int // out's; writing through out would take its lock
	drain   [64]byte
}

// token is a valid count for an eventfd in either byte order.
var token = [8]byte{1}

func (b *fileBell) ring() {
	// It can fail only if full of tokens, and then the reader wakes anyway.
	writeToken(b.fd)
	runtime.KeepAlive(b.out)
}

func (b *fileBell) wait(deadline time.Time) error {
	if err := b.in.SetReadDeadline(deadline); err != nil {
		return err
	}
	if _, err := b.in.Read(b.drain[:]); !errors.Is(err, os.ErrDeadlineExceeded) {
		return err
	}
	return nil
}
