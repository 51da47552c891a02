package stream

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

var (
	// ErrNoDevice means that there is no device at all to capture from, or to
	// play to. A name that matches none of those there are is another error.
	ErrNoDevice = errors.New("no sound device")
	// ErrStalled means that a device stopped calling back or answering, as when
	// it is unplugged or its sound server dies.
	ErrStalled = errors.New("the sound device stopped responding")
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
	// Empty means the default device.
	Device string
	// Channels is the number to open, from the first. For capture, 0 means two,
	// or one if that is all there is. For playback it means the source's.
	Channels int
	// Rate is the frames a second to ask for. For capture, 0 means the device's
	// own, or 48000 for a sound server's ALSA device, which does not tell its
	// own. For playback it means the source's.
	Rate float64
	// FramesPerBuffer is the frames in each callback. 0 lets the system choose.
	FramesPerBuffer int
	// Log, unless nil, receives each line that the sound libraries would have
	// printed to standard error while the device is open. It is called from
	// another goroutine, one line at a time, and must not block. The lines
	// cannot be diverted on Windows or with musl.
	Log func(line string)

	again *identity // takes the place of Device
}

// AllChannels asks a capture for as many Channels as the device has.
// ALSA's virtual devices claim dozens that they fill with copies, and give two.
const AllChannels = -1

// maxFramesPerBuffer is over a second at 48 kHz, far past any use.
const maxFramesPerBuffer = 1 << 16

// Devices lists the sound devices. The list is fresh unless one of them is
// open. log is as in [DeviceConfig].
func Devices(log func(line string)) ([]Device, error) {
	return listDevices(log)
}

// Capture starts capturing at the device's low latency. The source's Info gives
// the rate really granted.
//
// At least a second of sound waits for a slow reader; past that, frames are
// lost and counted. An overflow in the device is measured by the clock. So is a
// pause of over a second, as when the process is stopped: the sound that piled
// up meanwhile is thrown away, since a server may have dropped some unsaid.
//
// Read returns an error that wraps [ErrStalled] after 0.7 s without a callback
// (3 s before the first): see [Reconnect]. Close gives up on a device that
// does not answer within 2 s, as after a JACK server's death. No device can
// then be opened for as long as PortAudio stays stuck in that call.
func Capture(config DeviceConfig) (Source, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	return startCapture(config, openDevice)
}

// Play plays src until its last frame has been heard or ctx is done. In the
// second case it returns ctx's error. Whenever it stops early it closes src, to
// end a waiting Read.
//
// A one-channel source goes to each of config.Channels. Nothing is resampled: a
// device that cannot run at the source's rate is an error. Dropouts are
// counted, and told to config.Log at the end.
func Play(ctx context.Context, config DeviceConfig, src Source) error {
	return play(ctx, config, src, openDevice)
}

func (c DeviceConfig) validate() error {
	switch {
	case c.Channels < AllChannels || c.Channels > maxChannels:
		return fmt.Errorf("%d channels is out of range: use 1 to %d", c.Channels, maxChannels)
	case c.Rate != 0 && !(c.Rate >= 1 && c.Rate <= maxRate):
		return fmt.Errorf("rate %g Hz is out of range: use 1 to %.0f", c.Rate, maxRate)
	case c.FramesPerBuffer < 0 || c.FramesPerBuffer > maxFramesPerBuffer:
		return fmt.Errorf("%d frames a buffer is out of range: use 1 to %d, or 0 to let the system choose", c.FramesPerBuffer, maxFramesPerBuffer)
	}
	return nil
}

type direction string

const (
	input  direction = "input"
	output direction = "output"
)

// offers returns the device's channels in one direction, and whether it is the
// default there.
func (d Device) offers(dir direction) (channels int, isDefault bool) {
	if dir == input {
		return d.Inputs, d.DefaultInput
	}
	return d.Outputs, d.DefaultOutput
}

// serverRate is the frames a second at which PipeWire, ALSA's mixer and most
// PulseAudio servers run.
const serverRate = 48000

// ratesToTry returns the rates to ask for, best first. ALSA's virtual devices
// take any rate and resample, so the one listed for them is PortAudio's guess.
func (d Device) ratesToTry(asked float64) []float64 {
	const guess = 44100
	switch {
	case asked != 0:
		return []float64{asked}
	case d.isVirtual() && d.Rate == guess:
		return []float64{serverRate, d.Rate}
	}
	return []float64{d.Rate}
}

func (d Device) isVirtual() bool {
	return d.HostAPI == "ALSA" && slices.Contains([]string{"default", "sysdefault", "pulse", "pipewire"}, d.Name)
}

// stereo is the channels captured by default.
const stereo = 2

// channelsToOpen resolves the Channels of a [DeviceConfig].
func (d Device) channelsToOpen(dir direction, asked int) (int, error) {
	most, _ := d.offers(dir)
	switch {
	case asked > most:
		return 0, fmt.Errorf("%s device %q has no channel %d: it has %d", dir, d.Name, asked, most)
	case asked > 0:
		return asked, nil
	case asked == AllChannels && !d.isVirtual():
		return most, nil
	}
	return min(most, stereo), nil
}

// chooseDevice finds the device that a [DeviceConfig] names.
func chooseDevice(all []Device, dir direction, name string) (Device, error) {
	index, err := strconv.Atoi(name)
	isIndex := err == nil
	var usable, exact, partial []Device
	for _, d := range all {
		channels, isDefault := d.offers(dir)
		if channels == 0 {
			continue
		}
		usable = append(usable, d)
		switch {
		case name == "" && isDefault, isIndex && d.Index == index, strings.EqualFold(d.Name, name):
			exact = append(exact, d)
		// A wrong index must not choose "hw:1,0", but "820" may be a model number.
		case isIndex && len(name) <= maxIndexDigits:
		case strings.Contains(strings.ToLower(d.Name), strings.ToLower(name)):
			partial = append(partial, d)
		}
	}
	matches := exact
	if len(matches) == 0 {
		matches = partial
	}
	switch {
	case len(usable) == 0:
		return Device{}, fmt.Errorf("%w for %s", ErrNoDevice, dir)
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) == 0:
		return Device{}, fmt.Errorf("no %s device matches %q: choose from %s", dir, name, describe(usable))
	case name == "":
		return Device{}, fmt.Errorf("there is no default %s device: choose from %s", dir, describe(usable))
	}
	return Device{}, fmt.Errorf("%q matches several %s devices: choose by number from %s", name, dir, describe(matches))
}

// maxIndexDigits is the length up to which a number is only ever an index.
const maxIndexDigits = 2

func describe(devices []Device) string {
	names := make([]string, len(devices))
	for i, d := range devices {
		names[i] = fmt.Sprintf("%d %q", d.Index, d.Name)
	}
	return strings.Join(names, ", ")
}
