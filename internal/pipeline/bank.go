package pipeline

import (
	"cmp"
	"runtime"
	"sync/atomic"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/support/rescue"
)

// sharedSamples is the least work that is worth waking another core for: some
// tens of microseconds.
const sharedSamples = 4096

// batchSamples is gathered from a file before any is tracked: milliseconds of
// work, against which waking the other cores is nothing.
const batchSamples = 1 << 19

// A bank is the stage that tracks every channel. Each block's lanes are shared
// out among the cores, and then their readings go out by time and channel.
type bank struct {
	lanes []bankLane
	hop   Hop

	batch   []float32    // frames that wait; it has no room unless Config.Batch is set
	frames  []float32    // the block in hand
	claimed atomic.Int64 // lanes that have been begun on it
	helpers int
	start   chan struct{} // nil until they run
	done    chan error
}

type bankLane struct {
	*lane
	readings []estimator.Reading // of the block in hand
	keep     Consumer
}

func newBank(channels int, c Config) (*bank, error) {
	b := &bank{lanes: make([]bankLane, channels), helpers: min(channels, runtime.GOMAXPROCS(0)) - 1}
	most := readSamples
	if c.Batch {
		most *= min(batchSamples/readSamples, c.Hop) // so that readings stay as few
		b.batch = make([]float32, 0, most)
	}
	for i := range b.lanes {
		l, err := newLane(channels, i+1, c)
		if err != nil {
			return nil, err
		}
		own := &b.lanes[i]
		own.lane, own.readings = l, make([]estimator.Reading, 0, most/channels/c.Hop+1)
		own.keep = func(h *Hop) error {
			own.readings = append(own.readings, h.Reading)
			return nil
		}
	}
	return b, nil
}

func (b *bank) write(frames []float32, consume Consumer) error {
	if cap(b.batch) == 0 {
		return b.track(frames, consume)
	}
	if len(b.batch)+len(frames) > cap(b.batch) {
		if err := b.flush(consume); err != nil {
			return err
		}
	}
	b.batch = append(b.batch, frames...)
	return nil
}

func (b *bank) flush(consume Consumer) error {
	frames := b.batch
	b.batch = b.batch[:0]
	return b.track(frames, consume)
}

func (b *bank) track(frames []float32, consume Consumer) error {
	b.frames = frames
	b.claimed.Store(0)
	helpers := min(b.helpers, len(frames)/sharedSamples)
	if helpers > 0 && b.start == nil {
		b.start, b.done = make(chan struct{}, b.helpers), make(chan error, b.helpers)
		for range b.helpers {
			go b.help(b.start, b.done)
		}
	}
	for range helpers {
		b.start <- struct{}{}
	}
	err := b.work()
	for range helpers {
		err = cmp.Or(err, <-b.done)
	}
	if err != nil {
		return err
	}
	for i := range b.lanes[0].readings {
		for j := range b.lanes {
			b.hop.Reading, b.hop.Channel = b.lanes[j].readings[i], j+1
			if err := consume(&b.hop); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *bank) help(start <-chan struct{}, done chan<- error) {
	for range start {
		done <- b.work()
	}
}

// work runs lanes until none is left.
func (b *bank) work() (err error) {
	defer rescue.Into(&err)
	for err == nil {
		i := int(b.claimed.Add(1)) - 1
		if i >= len(b.lanes) {
			break
		}
		l := &b.lanes[i]
		l.readings = l.readings[:0]
		err = l.write(b.frames, l.keep)
	}
	return err
}

func (b *bank) lose(frames int64, consume Consumer) error {
	if err := b.flush(consume); err != nil {
		return err
	}
	for _, l := range b.lanes {
		if err := l.lose(frames, consume); err != nil {
			return err
		}
	}
	return nil
}

func (b *bank) setSilenceDB(db float64) {
	for _, l := range b.lanes {
		l.setSilenceDB(db)
	}
}

func (b *bank) rest() []float32 { return nil }

func (b *bank) finish(consume Consumer) error {
	err := b.flush(consume)
	if b.start != nil {
		close(b.start)
		b.start = nil
	}
	return err
}
