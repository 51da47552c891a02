package device

import (
	"cmp"
	"fmt"
	"time"

	"github.com/nift/nift/internal/support/rescue"
)

// An Output is stream.Output.
type Output struct {
	Device  string
	Channel int
	Play    func(samples []float32, dropout bool)
}

// StartDuplex starts a capture that also plays.
func StartDuplex(config Config, out Output) (*Capture, error) {
	out.Channel = cmp.Or(out.Channel, 1)
	if out.Channel < 0 || out.Play == nil {
		return nil, fmt.Errorf("cannot play on channel %d: give a channel from 1, and a function to play", out.Channel)
	}
	if err := config.validate(); err != nil {
		return nil, err
	}
	return startCapture(request{Config: config, duplex: &duplex{out: out}}, openDevice)
}

// A duplex is read as a capture is, but has a callback of its own.
type duplex struct {
	*Capture
	out Output
}

// exchange is the callback.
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
	d.out.fill(out, len(in)/d.info.Channels, dropout)
	d.writer.Write(in, int64(now))
	return nil
}

// fill plays into one channel of n interleaved frames, and silences the rest.
func (o Output) fill(frames []float32, n int, dropout bool) {
	channels := len(frames) / max(n, 1)
	o.Play(frames[:n], dropout)
	for i := n - 1; i >= 0 && channels > 1; i-- {
		v, frame := frames[i], frames[i*channels:][:channels]
		clear(frame)
		frame[o.Channel-1] = v
	}
}
