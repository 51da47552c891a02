// Package frames times a live view: when to draw, and when its input has stalled.
package frames

import "time"

// stallTime is how long a view goes without a reading before it stops showing
// the last one: longer than a sound server's longest usual buffer.
const stallTime = 500 * time.Millisecond

// Period returns the time between frames.
func Period(fps float64) time.Duration { return time.Duration(float64(time.Second) / fps) }

// BufferFor returns how much sound to ask of a device at a time, for so many frames a second.
// Each callback wakes the Go runtime at a cost far above that of tracking its samples, so
// fewer frames save little unless the buffers grow too.
func BufferFor(fps float64) time.Duration {
	const shortest, longest, fullFPS = 5 * time.Millisecond, 50 * time.Millisecond, 60
	return max(shortest, min(time.Duration(float64(shortest)*fullFPS*fullFPS/(fps*fps)), longest))
}

// A Pacer times a view's frames by the signal, so that each is drawn as
// soon as its samples have come.
type Pacer struct {
	ready        chan struct{}
	samples, due int64 // in a frame, and at the next
}

// NewPacer returns a pacer for a signal at rate Hz, with so long between frames.
func NewPacer(rate float64, frame time.Duration) *Pacer {
	return &Pacer{ready: make(chan struct{}, 1), samples: max(1, int64(rate*frame.Seconds()))}
}

// Ready returns the channel that Signal sends on.
func (p *Pacer) Ready() <-chan struct{} { return p.ready }

// IsDue says whether the samples so far complete a frame.
func (p *Pacer) IsDue(samples int64) bool {
	if samples < p.due {
		return false
	}
	p.due = (samples/p.samples + 1) * p.samples
	return true
}

// Signal asks for a frame, and never waits.
func (p *Pacer) Signal() {
	select {
	case p.ready <- struct{}{}:
	default:
	}
}

// A StallWatch tells a view when readings have stopped coming.
type StallWatch struct {
	last time.Time // of the latest reading, or else of the first look
}

// Stalled is called for each frame, saying whether a new reading has come.
func (w *StallWatch) Stalled(now time.Time, isNew bool) bool {
	if isNew || w.last.IsZero() {
		w.last = now
	}
	return now.Sub(w.last) > stallTime
}
