package stream

import (
	"cmp"
	"fmt"
	"sync"
	"time"

	"github.com/nift/nift/internal/rescue"
)

// An Output is the playing side of [Duplex].
type Output struct {
	// Device is as in [DeviceConfig].
	Device string
	// Channel is the one to play on, from 1. Zero means the first.
	Channel int
	// Play fills samples with the next frames. It runs on the device's thread,
	// where it must not block, lock or allocate. dropout says that the device
	// fell behind just before, in either direction.
	Play func(samples []float32, dropout bool)
}

// Duplex is [Capture] on a stream that also plays, at the device's low latency.
// The two sides keep in step: the nth frame that Play fills is handed to the
// device in the callback that brings the source's nth, counting lost frames, so
// the lag between them is the round trip. To keep it so, the device's dropouts,
// whose size is not known, are told to Play and not counted as lost, and
// nothing is thrown away after a pause. It cannot be given to [Reconnect].
func Duplex(config DeviceConfig, out Output) (Source, error) {
	out.Channel = cmp.Or(out.Channel, 1)
	if out.Channel < 0 || out.Play == nil {
		return nil, fmt.Errorf("cannot play on channel %d: give a channel from 1, and a function to play", out.Channel)
	}
	if err := config.validate(); err != nil {
		return nil, err
	}
	d := &duplex{out: out}
	p, err := openDuplex(config, out, d.exchange)
	if err != nil {
		return nil, err
	}
	d.capture = &capture{info: p.info, epoch: time.Now(), watchdog: p.watchdog(config), release: sync.OnceValue(p.close)}
	d.writer, d.reader, err = p.ring(captureBacklog, config)
	if err == nil {
		err = p.start(nil)
	}
	if err != nil {
		_ = p.close() // err is the cause
		return nil, err
	}
	return d, nil
}

// A duplex is read as a capture is, but has a callback of its own.
type duplex struct {
	*capture
	out Output
}

// A duplexCallback is a [callback] for both directions at once.
type duplexCallback func(in, out []float32, dropout bool)

func (d *duplex) exchange(in, out []float32, dropout bool) {
	if err := d.pass(in, out, dropout); err != nil {
		clear(out)
		d.failure.Store(new(err))
		d.reader.Close()
	}
}

func (d *duplex) pass(in, out []float32, dropout bool) (err error) {
	defer rescue.Into(&err)
	now := time.Since(d.epoch)
	d.out.fill(out, dropout)
	d.writer.Write(in, int64(now))
	return nil
}

// fill plays into the last channel of interleaved frames, and silences the rest.
func (o Output) fill(frames []float32, dropout bool) {
	n := len(frames) / o.Channel
	o.Play(frames[:n], dropout)
	for i := n - 1; i >= 0 && o.Channel > 1; i-- {
		v, frame := frames[i], frames[i*o.Channel:][:o.Channel]
		clear(frame)
		frame[o.Channel-1] = v
	}
}
