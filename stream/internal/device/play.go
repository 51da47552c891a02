package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"sync/atomic"
	"time"

	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/ringbuf"
)

const (
	// playAhead is the sound kept ready, to ride out a busy machine.
	playAhead = 500 * time.Millisecond
	// playPoll is how often that is topped up, and the callbacks checked on.
	playPoll = 20 * time.Millisecond
	// playTail is the silence played after the device's stated latency, for the
	// buffers of a sound server that the latency leaves out.
	playTail = 200 * time.Millisecond
	// rateTolerance is the relative error in a granted rate that is let pass: a
	// sound card's own clock is off by as much. ALSA may grant 1% off.
	rateTolerance = 100e-6
)

type player struct {
	config request
	src    Sound
	failed chan error // takes the error of src

	writer   *ringbuf.Writer
	reader   *ringbuf.Reader
	channels int

	primed atomic.Bool // the ring has been full
	ended  atomic.Bool // the source's last frame is in the ring

	// The callback counts these.
	calls    atomic.Int64
	dropouts atomic.Int64
	tail     atomic.Int64 // frames of silence since the end
}

// A Sound is what [Play] plays.
type Sound struct {
	Info
	// Read fills the start of samples with whole frames, and returns how many. It returns io.EOF at the end.
	Read func(samples []float32) (frames int, err error)
	// Close ends a waiting Read.
	Close func() error
}

// Play plays src until its last frame has been heard or ctx is done.
func Play(ctx context.Context, config Config, src Sound) error {
	return play(ctx, config, src, openDevice)
}

func play(ctx context.Context, config Config, src Sound, open opener) error {
	info := src.Info
	config.Channels = cmp.Or(config.Channels, info.Channels)
	config.Rate = cmp.Or(config.Rate, info.Rate)
	if err := cmp.Or(ctx.Err(), config.validate(), checkPlayable(info, config.Rate, config.Channels)); err != nil {
		_ = src.Close() // err is the cause
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p := &player{config: request{Config: config}, src: src, failed: make(chan error, 1)}
	err := p.openAndPlay(ctx, open)
	for errors.Is(err, errSearch) {
		err = p.openAndPlay(ctx, open)
	}
	if err != nil {
		_ = src.Close() // err is the cause
	}
	return err
}

// openAndPlay holds the device until the sound ends, or until a search needs it closed.
func (p *player) openAndPlay(ctx context.Context, open opener) error {
	if err := beginOutput(ctx); err != nil {
		return err
	}
	defer endOutput()
	out, err := open(p.config, output)
	if err != nil {
		return err
	}
	p.config.again, p.config.Channels = &out.device, out.info.Channels // a search can move its index
	return cmp.Or(p.playTo(ctx, out), out.close())
}

func checkPlayable(info Info, rate float64, channels int) error {
	if info.Channels != 1 && info.Channels != channels {
		return fmt.Errorf("cannot play %d channels on %d: open as many as the sound has", info.Channels, channels)
	}
	if !(math.Abs(rate/info.Rate-1) <= rateTolerance) {
		return fmt.Errorf("sound made for %g Hz would be out of tune on a device at %g Hz: make it at that rate",
			info.Rate, rate)
	}
	return nil
}

func (p *player) playTo(ctx context.Context, out *port) error {
	if err := checkPlayable(p.src.Info, out.info.Rate, out.info.Channels); err != nil {
		return err
	}
	if err := p.prepare(ctx, out); err != nil {
		return err
	}
	if err := out.start(p.send); err != nil {
		return err
	}
	defer func() {
		if n := p.dropouts.Swap(0); n > 0 {
			out.log(fmt.Sprintf("playback had %d dropouts", n))
		}
	}()
	return p.watch(ctx, out.watchdog(p.config.Config), int64((out.latency+playTail).Seconds()*out.info.Rate))
}

// prepare makes the ring and starts to fill it. After a search it keeps the old one, so that no frame in it is lost.
func (p *player) prepare(ctx context.Context, out *port) (err error) {
	if p.writer != nil {
		if out.info.Channels != p.channels {
			return fmt.Errorf("%q came back with %d channels instead of %d: play the sound again",
				out.info.Name, out.info.Channels, p.channels)
		}
		return nil
	}
	p.channels = out.info.Channels
	p.writer, p.reader, err = out.ring(cmp.Or(p.config.Ahead, playAhead), p.config.Config)
	if err != nil {
		return err
	}
	go func() {
		if err := rescue.Call(func() error { return p.feed(ctx) }); err != nil {
			p.failed <- err
		}
	}()
	return nil
}

// watch waits until tail frames of silence have followed the sound.
func (p *player) watch(ctx context.Context, dog watchdog, tail int64) error {
	tick := time.NewTicker(playPoll)
	defer tick.Stop()
	for p.tail.Load() <= tail {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case err := <-p.failed:
			return err
		case <-tick.C:
		}
		if isSearching() {
			return errSearch
		}
		if p.calls.Swap(0) > 0 {
			dog.feed()
		} else if err := dog.starve(playPoll); err != nil {
			return err
		}
	}
	return nil
}

// feed keeps the ring full until the sound ends.
func (p *player) feed(ctx context.Context) error {
	const copySamples = 1 << 13
	channels := p.src.Channels
	copies := p.channels / channels
	in, out := make([]float32, copySamples), make([]float32, copySamples)
	for ctx.Err() == nil {
		frames := min(p.writer.Free(), copySamples/p.channels)
		if frames == 0 {
			p.primed.Store(true)
			time.Sleep(playPoll)
			continue
		}
		frames, err := p.src.Read(in[:frames*channels])
		if errors.Is(err, io.EOF) {
			p.ended.Store(true)
			return nil
		}
		if err != nil {
			return err
		}
		samples := out[:frames*p.channels]
		for i := range samples {
			samples[i] = in[i/copies]
		}
		p.writer.Write(samples, 0)
	}
	return ctx.Err()
}

// send is the callback.
func (p *player) send(samples []float32, gap bool) {
	p.calls.Add(1)
	ended := p.ended.Load() // before the Read, so that an empty ring then means the end
	if !ended && !p.primed.Load() {
		clear(samples)
		return
	}
	silence := samples[p.reader.Read(samples).Frames*p.channels:]
	clear(silence)
	if ended {
		p.tail.Add(int64(len(silence) / p.channels))
	}
	if gap || !ended && len(silence) > 0 {
		p.dropouts.Add(1)
	}
}
