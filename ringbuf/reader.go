package ringbuf

import (
	"errors"
	"io"
	"time"
)

// ErrTimeout is returned by [Reader.Wait] when no frame came in time.
var ErrTimeout = errors.New("ringbuf: no frames came in time")

// A Reader is the consumer's end. One goroutine at a time may use it, but any
// may call Close.
type Reader struct {
	ring    *ring
	read    uint64 // equals ring.read
	written uint64 // ring.written as last seen, so never ahead of it
	runs    uint64 // equals ring.entered
	stamp   int64  // of the run last entered
	_       pad
}

// A Block describes the frames that one Read delivered. No gap falls inside it.
type Block struct {
	// Frames is the number of frames delivered.
	Frames int
	// Lost is the number of frames lost just before them.
	Lost int64
	// Stamp is the one written with the first of them.
	Stamp int64
}

// Read moves whole frames to the start of dst: as many as are at hand and fit,
// up to the next gap. It never waits, and returns a zero Block if there are none.
func (c *Reader) Read(dst []float32) Block {
	r := c.ring
	want := uint64(len(dst) / r.channels)
	if c.written-c.read < want {
		c.written = r.written.Load()
	}
	want = min(want, c.written-c.read)
	if want == 0 {
		return Block{}
	}
	block, n := Block{Stamp: c.stamp}, want
	for begun := r.begun.Load(); c.runs != begun; c.runs++ {
		next := r.run(c.runs)
		at := next.start - c.read
		if at >= n || at > 0 && next.lost > 0 {
			n = min(n, at)
			break
		}
		c.stamp = next.stamp
		if at == 0 {
			block.Stamp, block.Lost = next.stamp, next.lost
		}
	}
	r.entered.Store(c.runs)
	block.Frames = int(n)
	dst = dst[:block.Frames*r.channels]
	first := copy(dst, r.samples[r.offset(c.read):])
	copy(dst[first:], r.samples)
	c.read += n
	r.read.Store(c.read)
	return block
}

// Wait sleeps until there is a frame to read, and returns nil. Otherwise it
// returns [io.EOF] if the ring is closed, or [ErrTimeout] once the timeout has
// passed. It allocates nothing unless it times out.
func (c *Reader) Wait(timeout time.Duration) error {
	r := c.ring
	deadline := time.Now().Add(timeout)
	defer r.asleep.Store(false)
	for {
		// The reader sets asleep and then looks; the others publish and then look
		// at asleep. Atomics are sequentially consistent, so one sees the other.
		r.asleep.Store(true)
		closed := r.closed.Load() // first, so that no frame written before Close is missed
		switch {
		case r.written.Load() != c.read:
			return nil
		case closed:
			return io.EOF
		case time.Until(deadline) <= 0:
			return ErrTimeout
		}
		if err := r.bell.wait(deadline); err != nil {
			return err
		}
	}
}

// Close ends every Wait, now and later, that finds the ring empty. Frames can
// still be written and read. It may be called more than once.
func (c *Reader) Close() {
	c.ring.closed.Store(true)
	c.ring.wake()
}
