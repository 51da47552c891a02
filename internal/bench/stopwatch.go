package bench

import (
	"runtime/debug"
	"sync"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/stream"
)

// A Stopwatch times samples on their way from a device's callback to a
// terminal. It is the Source that the pipeline reads.
type Stopwatch struct {
	stream.Source

	// These belong to the estimator's goroutine.
	arrived, woke                   time.Time // of the block in hand
	wake, compute, reading, between *histogram
	delivered, overruns, lost       int64
	pitched                         int64

	// The display's goroutine shares these with the terminal's.
	mu                        sync.Mutex
	drawn                     []Stamp // frames that have yet to reach the terminal
	lastFrame                 time.Time
	paint, whole, frameToNext *histogram

	pauses *histogram
	gc     debug.GCStats
}

// A Stamp says when a reading's samples arrived, and when it was made.
type Stamp struct{ arrived, read time.Time }

// NewStopwatch times what is read from a device.
func NewStopwatch(device stream.Source) *Stopwatch {
	w := &Stopwatch{Source: device}
	for _, h := range []**histogram{
		&w.wake, &w.compute, &w.reading, &w.between, &w.paint, &w.whole, &w.frameToNext, &w.pauses,
	} {
		*h = newHistogram()
	}
	debug.ReadGCStats(&w.gc)
	return w
}

func (w *Stopwatch) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	block, err := w.Source.Read(buf)
	if err != nil {
		return block, err
	}
	w.woke = time.Now()
	w.delivered += int64(block.Frames)
	if block.Lost > 0 {
		w.overruns, w.lost = w.overruns+1, w.lost+block.Lost
	}
	w.wake.add(w.woke.Sub(block.Arrived))
	if !w.arrived.IsZero() && block.Arrived.After(w.arrived) {
		w.between.add(block.Arrived.Sub(w.arrived))
	}
	w.arrived = block.Arrived
	return block, nil
}

// Reading is called with each reading, as soon as it is made.
func (w *Stopwatch) Reading(r *estimator.Reading) Stamp {
	now := time.Now()
	w.compute.add(now.Sub(w.woke))
	w.reading.add(now.Sub(w.arrived))
	if r.State == estimator.StateTone {
		w.pitched++
	}
	return Stamp{w.arrived, now}
}

// Drawing is called before a frame is drawn from a new reading. The frame must
// differ from the last, or nothing will be written.
func (w *Stopwatch) Drawing(s Stamp) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.drawn = append(w.drawn, s)
}

// Written is called whenever the terminal receives something.
func (w *Stopwatch) Written() {
	now := time.Now()
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, s := range w.drawn {
		w.paint.add(now.Sub(s.read))
		w.whole.add(now.Sub(s.arrived))
		if !w.lastFrame.IsZero() {
			w.frameToNext.add(now.Sub(w.lastFrame))
		}
		w.lastFrame = now
	}
	w.drawn = w.drawn[:0]
}

// CollectPauses notes the garbage collector's pauses since the last call. The
// runtime keeps only 256, so a long run calls it now and then.
func (w *Stopwatch) CollectPauses() {
	before := w.gc.NumGC
	debug.ReadGCStats(&w.gc)
	for _, pause := range w.gc.Pause[:min(int(w.gc.NumGC-before), len(w.gc.Pause))] {
		w.pauses.add(pause)
	}
}
