package device

import (
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/ringbuf"
)

const (
	// captureBacklog rides out a reader held up by a busy machine.
	captureBacklog = time.Second
	// captureWait is one of the watchdog's short waits.
	captureWait = stallTime / 7
)

// A Capture is an input that has started.
type Capture struct {
	info     Info
	epoch    time.Time // stamps in the ring are nanoseconds since this
	writer   *ringbuf.Writer
	reader   *ringbuf.Reader
	watchdog watchdog
	closed   atomic.Bool
	release  func() error
	gaps     gapMeter
	skipping atomic.Bool           // the callback has thrown frames away
	failure  atomic.Pointer[error] // its panic

	// These are for Reconnect.
	config request
	device identity
	open   opener
}

// StartCapture opens an input and starts it.
func StartCapture(config Config) (*Capture, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	return startCapture(request{Config: config}, openDevice)
}

func startCapture(config request, open opener) (*Capture, error) {
	p, err := open(config, input)
	if err != nil {
		return nil, err
	}
	c := &Capture{
		info: p.info, epoch: time.Now(), watchdog: p.watchdog(config.Config), release: sync.OnceValue(p.close),
		config: config, device: p.device, open: open,
	}
	if config.duplex != nil {
		config.duplex.Capture = c
	}
	c.gaps = gapMeter{rate: p.info.Rate, buffer: c.watchdog.buffer}
	c.writer, c.reader, err = p.ring(captureBacklog, config.Config)
	if err == nil {
		err = p.start(c.receive)
	}
	if err != nil {
		_ = p.close() // err is the cause
		return nil, err
	}
	return c, nil
}

// receive is the callback. The binding would answer a panic with os.Exit.
func (c *Capture) receive(samples []float32, gap bool) {
	if err := c.store(samples, gap); err != nil {
		c.failure.Store(new(err))
		c.reader.Close()
	}
}

func (c *Capture) store(samples []float32, gap bool) (err error) {
	defer rescue.Into(&err)
	now := time.Since(c.epoch)
	keep, lost := c.gaps.next(now, len(samples)/c.info.Channels, gap)
	if !keep {
		c.skipping.Store(true)
		return nil
	}
	c.writer.Skip(lost)
	c.writer.Write(samples, int64(now))
	return nil
}

// Info describes the input.
func (c *Capture) Info() Info { return c.info }

// Read waits for frames, and fills the start of samples, which must have room for one.
func (c *Capture) Read(samples []float32) (Block, error) {
	for !c.closed.Load() {
		if b := c.reader.Read(samples); b.Frames > 0 {
			c.watchdog.feed()
			return Block{Frames: b.Frames, Lost: b.Lost, Arrived: c.epoch.Add(time.Duration(b.Stamp))}, nil
		}
		err := c.reader.Wait(captureWait)
		if failure := c.failure.Load(); failure != nil {
			return Block{}, *failure
		}
		if errors.Is(err, ringbuf.ErrTimeout) {
			if c.skipping.Swap(false) {
				c.watchdog.feed()
			}
			err = c.watchdog.starve(captureWait)
		}
		if err != nil {
			return Block{}, err
		}
	}
	return Block{}, io.EOF
}

// Close releases the device, and ends a waiting Read.
func (c *Capture) Close() error {
	c.closed.Store(true)
	c.reader.Close()
	return c.release()
}
