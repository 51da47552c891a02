//go:build cgo

package device

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/gordonklaus/portaudio"
)

const (
	// openTime allows for probing every card on a slow, busy machine.
	openTime = 15 * time.Second
	// closeTime is as long as a user should wait for a program to quit.
	closeTime = 2 * time.Second
)

// library makes every call to PortAudio. A program that opens no device never starts its thread.
var library = sync.OnceValue(newSerializer)

// initialize starts PortAudio, or counts another user of it. Each success
// needs a terminate. again says that it is only to look for an input that was lost.
func initialize(again bool) error {
	if err := messages.divert(); err != nil {
		return err
	}
	if again {
		hideEncoder()
	}
	if err := portaudio.Initialize(); err != nil {
		messages.restore()
		return fmt.Errorf("%w: PortAudio did not start: %w", ErrNoDevice, err)
	}
	skipSmallIDs()
	return nil
}

func terminate() {
	_ = portaudio.Terminate() // fails only if not initialized
	messages.restore()
}

// skipSmallIDs uses up the binding's first stream numbers. It passes them to C
// as pointers, and the runtime aborts on a pointer from 1 to 4095: always under
// -race, and otherwise if the stack grows during the call. An OpenStream with
// no callback takes a number, and fails before it reaches C.
var skipSmallIDs = sync.OnceFunc(func() {
	const minLegalPointer = 4096
	for range minLegalPointer {
		_, _ = portaudio.OpenStream(portaudio.StreamParameters{})
	}
})

// scan returns the devices, and PortAudio's record of each at the same index.
func scan() ([]Device, []*portaudio.DeviceInfo, error) {
	infos, err := portaudio.Devices()
	if err != nil || len(infos) == 0 {
		return nil, nil, err
	}
	devices := make([]Device, len(infos))
	for i, d := range infos {
		devices[i] = Device{
			Index: i, Name: d.Name, HostAPI: d.HostApi.Name,
			Inputs: d.MaxInputChannels, Outputs: d.MaxOutputChannels, Rate: d.DefaultSampleRate,
			DefaultInput: d == d.HostApi.DefaultInputDevice, DefaultOutput: d == d.HostApi.DefaultOutputDevice,
		}
	}
	var system string
	if api, err := portaudio.DefaultHostApi(); err == nil && api != nil {
		system = api.Name
	}
	preferWASAPI(devices, system)
	return devices, infos, nil
}

// List returns the devices.
func List(log func(string)) ([]Device, error) {
	return inspect(log, func(devices []Device) ([]Device, error) { return devices, nil })
}

// PlayRate returns the best rate at which to play on a device.
func PlayRate(config Config) (float64, error) {
	return inspect(config.Log, func(devices []Device) (float64, error) {
		device, err := chooseDevice(devices, output, config.Device)
		return side{device, output, 0, alsaResamples}.ratesToTry(config.Rate)[0], err
	})
}

// inspect returns what look makes of the devices, while it has the library's turn.
func inspect[T any](log func(string), look func([]Device) (T, error)) (none T, err error) {
	defer messages.listen(log).stop()
	var result T
	if err := library().run(openTime, func() error {
		if err := initialize(false); err != nil {
			return err
		}
		defer terminate()
		devices, _, err := scan()
		if err == nil {
			result, err = look(devices)
		}
		return err
	}, func() {}); err != nil {
		return none, err
	}
	return result, nil
}

// A paStream is an open PortAudio stream. Its methods need the library's turn.
type paStream struct {
	stream   *portaudio.Stream
	info     Info
	device   identity
	latency  time.Duration
	callback callback // set before the stream starts
	duplex   *duplex  // unless nil, it is called instead
}

func openDevice(config request, dir direction) (*port, error) {
	listener := messages.listen(config.Log)
	s := new(paStream)
	err := library().run(openTime, func() error {
		defer unloadPlugins()
		if err := initialize(config.again != nil && dir == input); err != nil {
			return err
		}
		if err := s.open(config, dir); err != nil {
			terminate()
			return err
		}
		return nil
	}, func() { _ = s.close() })
	if err != nil {
		listener.stop()
		return nil, err
	}
	named := func(action string, err error) error {
		if err == nil {
			return nil
		}
		return fmt.Errorf("cannot %s %s device %q: %w", action, dir, s.info.Name, err)
	}
	return &port{
		info:    s.info,
		device:  s.device,
		latency: s.latency,
		log:     listener.hear,
		start: func(cb callback) error {
			s.callback = cb
			return named("start", library().run(openTime, s.stream.Start, func() {}))
		},
		close: func() error {
			defer listener.stop()
			return named("close", library().run(closeTime, s.close, nil))
		},
	}, nil
}

// sidesOf returns the directions that a request opens. The first is dir.
func sidesOf(devices []Device, config request, dir direction) ([]*side, error) {
	device, err := chooseDevice(devices, dir, config.Device)
	if config.again != nil {
		device, err = config.again.find(devices)
	}
	channels, tooFew := device.channelsToOpen(dir, config.Channels)
	sides := []*side{{device, dir, channels, alsaResamples}}
	if err := cmp.Or(err, tooFew); err != nil || config.duplex == nil {
		return sides, err
	}
	out, err := chooseDevice(devices, output, config.duplex.out.Device)
	channels, tooFew = out.channelsToOpen(output, config.duplex.out.Channel)
	if err == nil && out.HostAPI != device.HostAPI {
		err = fmt.Errorf("input %q is on %s and output %q on %s: choose two devices of one system",
			device.Name, device.HostAPI, out.Name, out.HostAPI)
	}
	return append(sides, &side{out, output, channels, alsaResamples}), cmp.Or(err, tooFew)
}

func (s *paStream) open(config request, dir direction) error {
	devices, infos, err := scan()
	if err != nil {
		return err
	}
	sides, err := sidesOf(devices, config, dir)
	if err != nil {
		return err
	}
	first := sides[0]
	s.device, s.duplex = identify(devices, first.Device), config.duplex
	rate, err := negotiate(config.Config, func(rate float64) error {
		return s.openAt(portaudio.StreamParameters{SampleRate: rate, FramesPerBuffer: config.FramesPerBuffer}, sides, infos)
	}, sides...)
	if err != nil {
		return explain(err, rate, sides)
	}
	s.info = Info{Name: first.Name, Rate: rate, Channels: first.channels, Live: true}
	if granted := s.stream.Info(); granted != nil {
		s.info.Rate, s.latency = cmp.Or(granted.SampleRate, s.info.Rate), granted.OutputLatency
	}
	return nil
}

func (s *paStream) openAt(params portaudio.StreamParameters, sides []*side, infos []*portaudio.DeviceInfo) (err error) {
	for _, one := range sides {
		info := infos[one.Index]
		device := portaudio.StreamDeviceParameters{Device: info, Channels: one.channels}
		switch {
		case one.dir == input:
			params.Input, params.Input.Latency = device, info.DefaultLowInputLatency
		case s.duplex != nil:
			params.Output, params.Output.Latency = device, info.DefaultLowOutputLatency
		default: // a test signal gains nothing from low latency, and is spoilt by a dropout
			params.Output, params.Output.Latency = device, max(info.DefaultHighOutputLatency, outputLatency)
		}
	}
	if s.duplex != nil {
		s.stream, err = portaudio.OpenStream(params, s.exchangeBoth)
	} else {
		s.stream, err = portaudio.OpenStream(params, s.exchange)
	}
	if errors.Is(err, portaudio.InvalidChannelCount) {
		return errChannels
	}
	return err
}

// explain turns a failure to open a stream into advice.
func explain(err error, rate float64, sides []*side) error {
	first, last := sides[0], sides[len(sides)-1]
	name := fmt.Sprintf("%s device %q", first.dir, first.Name)
	if last != first {
		name += fmt.Sprintf(" or output %q", last.Name)
	}
	switch {
	case errors.Is(err, portaudio.InvalidSampleRate) && last != first:
		return fmt.Errorf("input %q and output %q cannot both run at %g Hz: their own rates are %g and %g Hz",
			first.Name, last.Name, rate, first.Rate, last.Rate)
	case errors.Is(err, portaudio.InvalidSampleRate):
		return &rateError{first.dir, first.Name, rate, first.Rate}
	case errors.Is(err, portaudio.DeviceUnavailable):
		return fmt.Errorf("%s is busy or gone: close the program that uses it, or choose another", name)
	}
	return fmt.Errorf("cannot open %s with %d channels at %g Hz: %w", name, first.channels, rate, err)
}

// outputLatency is the least asked for playback: several scheduler time slices.
const outputLatency = 100 * time.Millisecond

// gapFlags mark lost samples. In an input underflow, PortAudio has put in zeros for samples that it did not have.
const gapFlags = portaudio.InputOverflow | portaudio.InputUnderflow | portaudio.OutputUnderflow

// exchange is what PortAudio calls.
func (s *paStream) exchange(
	samples []float32, _ portaudio.StreamCallbackTimeInfo, flags portaudio.StreamCallbackFlags,
) {
	s.callback(samples, flags&gapFlags != 0)
}

// exchangeBoth is what it calls for a duplex stream.
func (s *paStream) exchangeBoth(
	in, out []float32, _ portaudio.StreamCallbackTimeInfo, flags portaudio.StreamCallbackFlags,
) {
	s.duplex.exchange(in, out, flags&(gapFlags|portaudio.OutputOverflow) != 0)
}

func (s *paStream) close() error {
	defer terminate()
	// Stop lets the callback return. Abort, which Close would use, cancels its
	// thread on ALSA, perhaps while that holds one of the sound server's locks.
	// It fails on a stream that never started or has died, which Close handles.
	_ = s.stream.Stop()
	return s.stream.Close()
}
