// Package device captures from sound devices and plays to them, through
// PortAudio. It is the only user of cgo. Package stream is its public face, and
// documents the types that the two share.
package device

import (
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nift/nift/stream/internal/codec"
)

// The errors that callers tell apart.
var (
	ErrNoDevice = errors.New("no sound device")
	ErrStalled  = errors.New("the sound device stopped responding")
)

// A Device is stream.Device.
type Device struct {
	Index                       int
	Name, HostAPI               string
	Inputs, Outputs             int
	Rate                        float64
	DefaultInput, DefaultOutput bool
}

// A Config is stream.DeviceConfig.
type Config struct {
	Device          string
	Channels        int
	Rate            float64
	FramesPerBuffer int
	Ahead           time.Duration
	Log             func(line string)
	Notify          func(level slog.Level, line string)
}

// Info is stream.Info.
type Info struct {
	Name     string
	Rate     float64
	Channels int
	Frames   int64
	Live     bool
}

// A Block is stream.Block.
type Block struct {
	Frames  int
	Lost    int64
	Arrived time.Time
}

// AllChannels is stream.AllChannels.
const AllChannels = -1

// A request is a Config, with what only this package may ask for.
type request struct {
	Config
	again  *identity // the device to find again, in place of the one that Config names
	duplex *duplex   // an output to open on the same stream as the input
}

// maxFramesPerBuffer is over a second at 48 kHz, far past any use.
const maxFramesPerBuffer = 1 << 16

func (c Config) validate() error {
	switch {
	case c.Channels < AllChannels || c.Channels > codec.MaxChannels:
		return fmt.Errorf("%d channels is out of range: use 1 to %d", c.Channels, codec.MaxChannels)
	case c.Rate != 0 && !(c.Rate >= 1 && c.Rate <= codec.MaxRate):
		return fmt.Errorf("rate %g Hz is out of range: use 1 to %.0f", c.Rate, codec.MaxRate)
	case c.Ahead != 0 && (c.Ahead < 2*playPoll || c.Ahead > time.Minute):
		return fmt.Errorf("%v ahead is out of range: use %v to a minute, or 0 for the default", c.Ahead, 2*playPoll)
	case c.FramesPerBuffer < 0 || c.FramesPerBuffer > maxFramesPerBuffer:
		return fmt.Errorf("%d frames a buffer is out of range: use 1 to %d, or 0 to let the system choose",
			c.FramesPerBuffer, maxFramesPerBuffer)
	}
	return nil
}
