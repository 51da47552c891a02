package pipeline

import "time"

// stallTime is how long a view goes without a reading before it stops showing
// the last one: longer than a sound server's longest usual buffer.
const stallTime = 500 * time.Millisecond

// FramePeriod returns the time between frames.
func FramePeriod(fps float64) time.Duration { return time.Duration(float64(time.Second) / fps) }

// BufferFor returns how much sound to ask of a device at a time, for so many frames a second.
// Each callback wakes the Go runtime at a cost far above that of tracking its samples, so
// fewer frames save little unless the buffers grow too.
func BufferFor(fps float64) time.Duration {
	const shortest, longest, fullFPS = 5 * time.Millisecond, 50 * time.Millisecond, 60
	return max(shortest, min(time.Duration(float64(shortest)*fullFPS*fullFPS/(fps*fps)), longest))
}

// A Pacer times a view's frames by the signal, so that each is drawn as soon as its samples have come.
type Pacer struct {
	samples, due int64 // in a frame, and at the next
}

// NewPacer returns a pacer for a signal at rate Hz, with so long between frames.
func NewPacer(rate float64, frame time.Duration) *Pacer {
	return &Pacer{samples: max(1, int64(rate*frame.Seconds()))}
}

// IsDue says whether the samples so far complete a frame.
func (p *Pacer) IsDue(samples int64) bool {
	if samples < p.due {
		return false
	}
	p.due = (samples/p.samples + 1) * p.samples
	return true
}

// A Handoff carries a model's state from the tracker's goroutine to a view's.
// The tracker's side neither waits nor allocates.
type Handoff[T any] struct {
	*Latest[T]
	ready   chan struct{}
	arrived time.Time // when the view last found a new value, or else first looked
}

// NewHandoff returns a Handoff that holds the zero value.
func NewHandoff[T any]() *Handoff[T] {
	return &Handoff[T]{Latest: NewLatest[T](), ready: make(chan struct{}, 1)}
}

// Signal asks the view for a frame.
func (h *Handoff[T]) Signal() {
	select {
	case h.ready <- struct{}{}:
	default:
	}
}

// Ready returns the channel that Signal sends on.
func (h *Handoff[T]) Ready() <-chan struct{} { return h.ready }

// Newest returns the newest value, and whether values have stopped coming. The view calls it for each frame.
func (h *Handoff[T]) Newest(now time.Time) (v T, stalled bool) {
	v, isNew := h.Get()
	if isNew || h.arrived.IsZero() {
		h.arrived = now
	}
	return v, now.Sub(h.arrived) > stallTime
}
