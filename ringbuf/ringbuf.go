// Package ringbuf carries audio frames from one producer, such as a sound
// card's callback, to one consumer. It needs no cgo.
//
// When the ring is full the producer drops frames, and the consumer is told
// how many and exactly where.
//
// # Guarantees
//
// Moving frames is wait-free: [Writer.Write] and [Reader.Read] allocate
// nothing, never retry, and finish in steps bounded by the frames they copy,
// whatever the other side is doing.
//
// A consumer asleep in [Reader.Wait] uses no processor time. The first Write
// that finds it asleep wakes it, with one system call that does not wait for
// the consumer; other Writes make none. A channel would not do: even a send
// that cannot block takes the channel's lock, which the consumer may hold when
// the system suspends its thread. The call is:
//
//   - Linux: a write to a non-blocking eventfd, unseen by Go's scheduler.
//   - Other Unix systems: a write to a non-blocking pipe.
//   - Windows: SetEvent.
//   - Elsewhere: a channel send after all, which never waits for room.
//
// The kernel takes short locks of its own in these calls, and except on Linux
// they pass through Go's scheduler. Any goroutine can also be paused by the
// garbage collector. On Unix the consumer is woken by Go's poller, at once if a
// processor is idle, and otherwise when the scheduler next polls.
package ringbuf

import (
	"fmt"
	"math/bits"
	"sync/atomic"
)

// maxSamples bounds a ring's size. It is over five minutes of one channel at
// 48 kHz.
const maxSamples = 1 << 24

// pad keeps fields on different cache lines. A line is 128 bytes on Apple's
// processors, and x86 fetches its 64-byte lines in pairs.
type pad [128]byte

// ring is what the two sides share. Positions count from the start and are
// only ever subtracted or masked, so it does not matter that they wrap.
type ring struct {
	samples  []float32 // size frames, interleaved
	runs     []run     // a power of two of them
	size     uint64    // a power of two
	channels int
	bell     bell

	_       pad
	written atomic.Uint64 // frames published; stored by the writer only
	begun   atomic.Uint64 // runs published, each before its frames; likewise
	_       pad
	read    atomic.Uint64 // frames released; stored by the reader only
	entered atomic.Uint64 // runs released; likewise
	_       pad
	asleep  atomic.Bool // set by the reader; whoever else clears it rings the bell
	closed  atomic.Bool
	_       pad
}

// A ring has a run for every framesPerRun frames, which is the smallest buffer
// that sound cards use. Up to fewestRuns, it has one for each frame.
const framesPerRun, fewestRuns = 16, 1024

// A run describes the frames that one Write stored, and those of any later
// Writes that found no run free.
type run struct {
	start uint64 // the position of its first frame
	lost  int64  // frames lost just before its first
	stamp int64
}

// New returns the two ends of a ring that holds the given number of frames,
// rounded up to a power of two. Each frame takes 4 bytes a channel, and in a
// large ring 1.5 more.
//
// The ring keeps the stamps and losses of at least 1024 Writes, or of one for
// each 16 frames. Past that a Write shares the stamp of the one before, and
// after a loss it is lost too.
//
// The garbage collector releases the ring, with the descriptors or handle that
// wake its consumer.
func New(frames, channels int) (*Writer, *Reader, error) {
	if frames < 1 || channels < 1 || frames > maxSamples/channels {
		return nil, nil, fmt.Errorf("ringbuf: cannot hold %d frames of %d channels: use 1 to %d samples in all",
			frames, channels, maxSamples)
	}
	b, err := newBell()
	if err != nil {
		return nil, nil, fmt.Errorf("ringbuf: %w", err)
	}
	size := 1 << bits.Len(uint(frames-1))
	r := &ring{
		samples:  make([]float32, size*channels),
		runs:     make([]run, max(min(size, fewestRuns), size/framesPerRun)),
		size:     uint64(size),
		channels: channels,
		bell:     b,
	}
	return &Writer{ring: r}, &Reader{ring: r}, nil
}

// offset returns the index in samples of the frame at a position.
func (r *ring) offset(position uint64) int {
	return int(position&(r.size-1)) * r.channels
}

// run returns the entry for the nth run.
func (r *ring) run(n uint64) *run {
	return &r.runs[n&uint64(len(r.runs)-1)]
}

func (r *ring) wake() {
	if r.asleep.Load() && r.asleep.Swap(false) {
		r.bell.ring()
	}
}
