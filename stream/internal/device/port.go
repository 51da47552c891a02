package device

import (
	"fmt"
	"time"

	"github.com/nift/nift/ringbuf"
)

// A port is one direction of an open device, which has not yet started.
type port struct {
	info    Info
	device  identity
	latency time.Duration
	start   func(callback) error
	// log adds a line to those that Config.Log receives.
	log func(line string)
	// close stops the callbacks. It never hangs, and is called exactly once.
	close func() error
}

// A callback takes or fills interleaved samples on the device's thread, where
// it must not block, lock or allocate. gap says that the device lost some
// just before.
type callback func(samples []float32, gap bool)

type opener func(request, direction) (*port, error)

// ring returns a ring that holds the given time, and at least a few buffers.
func (p *port) ring(length time.Duration, config Config) (*ringbuf.Writer, *ringbuf.Reader, error) {
	const minBuffers = 4
	frames := max(int(p.info.Rate*length.Seconds()), minBuffers*config.FramesPerBuffer, 1)
	return ringbuf.New(frames, p.info.Channels)
}

const (
	// stallTime is far longer than any gap between low-latency callbacks, and
	// short enough to tell the user within a second.
	stallTime = 700 * time.Millisecond
	// startTime allows for a sound server or a wireless headset waking up.
	startTime = 3 * time.Second
)

// A watchdog notices that callbacks have stopped, which PortAudio never
// reports. It adds up short waits instead of reading the clock, so that time
// for which the whole process was suspended is not blamed on the device.
type watchdog struct {
	name   string
	buffer time.Duration // the expected time between callbacks, if known
	fed    bool
	quiet  time.Duration
}

func (p *port) watchdog(config Config) watchdog {
	buffer := float64(config.FramesPerBuffer) / p.info.Rate * float64(time.Second)
	return watchdog{name: p.info.Name, buffer: time.Duration(buffer)}
}

func (w *watchdog) feed() { w.fed, w.quiet = true, 0 }

// starve records a wait in which no callback came.
func (w *watchdog) starve(wait time.Duration) error {
	w.quiet += wait
	limit := stallTime
	if !w.fed {
		limit = startTime
	}
	if w.quiet < max(limit, 2*w.buffer) {
		return nil
	}
	return fmt.Errorf("%q: %w", w.name, ErrStalled)
}
