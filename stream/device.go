package stream

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream/internal/device"
)

var (
	// ErrNoDevice means that there is no device at all to capture from, or to
	// play to. A name that matches none of those there are is another error.
	ErrNoDevice = device.ErrNoDevice
	// ErrStalled means that a device stopped calling back or answering, as when
	// it is unplugged or its sound server dies.
	ErrStalled = device.ErrStalled
)

// A Device is a sound card, or a sound server's stand-in for one.
type Device struct {
	// Index is its place in the list. It can change when devices come and go.
	Index int
	// Name is as the system gives it: escape it for display.
	Name string
	// HostAPI is the system that drives it, such as ALSA or Core Audio.
	HostAPI string
	// Inputs and Outputs are the most channels that it captures and plays.
	Inputs, Outputs int
	// Rate is its own rate, in frames a second.
	Rate float64
	// DefaultInput and DefaultOutput mark the devices used when none is named.
	DefaultInput, DefaultOutput bool
}

// A DeviceConfig chooses a device and sets it up. The zero value is the
// default device at its own rate.
type DeviceConfig struct {
	// Device is an index, a name, or a part of just one name, in any case.
	// Empty means the default device. On Windows, both mean WASAPI's if there is one.
	Device string
	// Channels is the number to open, from the first. For capture, 0 means two,
	// or one if that is all there is. For playback it means the source's.
	// A device that refuses the number is opened with all that it has.
	Channels int
	// Rate is the frames a second to ask for. For capture, 0 means the device's
	// own, or 48000 for a sound server's ALSA device, which does not tell its
	// own. For playback it means the source's: see [PlayRate].
	Rate float64
	// FramesPerBuffer is the frames in each callback. 0 lets the system choose.
	FramesPerBuffer int
	// Ahead is how much sound [Play] keeps ready, and so how late a change in the source
	// is heard. 0 means half a second, which rides out a busy machine.
	Ahead time.Duration
	// Log, unless nil, receives each line that the sound libraries would have
	// printed to standard error while the device is open. It is called from
	// another goroutine, one line at a time, and must not block. The lines
	// cannot be diverted on Windows or with musl.
	Log func(line string)
	// Notify, unless nil, is told what a user should know as the device opens:
	// which it is, at [slog.LevelInfo], and any risk to accuracy, at [slog.LevelWarn].
	Notify func(level slog.Level, line string)
}

// AllChannels asks a capture for as many Channels as the device has.
// ALSA's virtual devices claim dozens that they fill with copies, and give two.
const AllChannels = device.AllChannels

// Devices lists the sound devices. The list is fresh unless one of them is
// open. log is as in [DeviceConfig].
func Devices(log func(line string)) ([]Device, error) {
	found, err := device.List(log)
	var devices []Device
	for _, d := range found {
		devices = append(devices, Device(d))
	}
	return devices, err
}

// Capture starts capturing at the device's low latency. The source's Info gives
// the rate really granted.
//
// At least a second of sound waits for a slow reader; past that, frames are
// lost and counted. An overflow that the device reports is measured by the clock. So is a
// pause of over a second, as when the process is stopped: the sound that piled
// up meanwhile is thrown away, since a server may have dropped some unsaid.
//
// Read returns an error that wraps [ErrStalled] after 0.7 s without a callback
// (3 s before the first): see [Reconnect]. Close gives up on a device that
// does not answer within 2 s, as after a JACK server's death. No device can
// then be opened for as long as PortAudio stays stuck in that call.
func Capture(config DeviceConfig) (Source, error) {
	return sourceOf(device.StartCapture(device.Config(config)))
}

// PlayRate returns the rate at which to make sound for a device, so that nothing
// is resampled: config.Rate if that is set, and otherwise as for capture.
func PlayRate(config DeviceConfig) (float64, error) { return device.PlayRate(device.Config(config)) }

// Play plays src until its last frame has been heard or ctx is done. In the
// second case it returns ctx's error. Whenever it stops early it closes src, to
// end a waiting Read.
//
// A one-channel source goes to each of config.Channels. Nothing is resampled: a
// device that cannot run at the source's rate is an error. Dropouts are
// counted, and told to config.Log at the end. The sound pauses for as long as
// a [Reconnect] is waiting.
func Play(ctx context.Context, config DeviceConfig, src Source) error {
	var buf audio.Float32Buffer
	return device.Play(ctx, device.Config(config),
		device.Sound{Info: device.Info(src.Info()), Close: src.Close, Read: func(samples []float32) (int, error) {
			buf.Data = samples
			block, err := src.Read(&buf)
			return block.Frames, err
		}})
}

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
	return sourceOf(device.StartDuplex(device.Config(config), device.Output(out)))
}

// Reconnect closes a source from [Capture], as after [ErrStalled], and waits
// until ctx ends for the same device to deliver again. It returns a new source
// with the same rate and channels. The device may have another index by then.
//
// PortAudio sees a device that was plugged in only while none is open. [Play]
// therefore closes its own until Reconnect returns, and then goes on.
//
// It gives up if the device comes back unable to run at that rate, or if its
// JACK server has died, after which PortAudio can open nothing more.
func Reconnect(ctx context.Context, lost Source) (Source, error) {
	if old, ok := lost.(captured); ok && old.CanReconnect() {
		return sourceOf(old.Reconnect(ctx))
	}
	return nil, fmt.Errorf("%q is not a device, so it cannot be reconnected", lost.Info().Name)
}

// captured makes a [Source] of a capture.
type captured struct {
	*device.Capture
	format *audio.Format
}

func sourceOf(c *device.Capture, err error) (Source, error) {
	if err != nil {
		return nil, err
	}
	return captured{c, new(audio.Format)}, nil
}

func (c captured) Info() Info { return Info(c.Capture.Info()) }

func (c captured) Read(buf *audio.Float32Buffer) (Block, error) {
	if _, err := prepare(buf, c.Info(), c.format); err != nil {
		return Block{}, err
	}
	block, err := c.Capture.Read(buf.Data)
	return Block(block), err
}
