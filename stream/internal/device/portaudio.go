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

// library guards every call to PortAudio.
var library = make(serializer, 1)

// initialize starts PortAudio, or counts another user of it. Each success
// needs a terminate.
func initialize() error { return initializeAfter(func() {}) }

// initializeAfter is initialize with a first step, whose messages are diverted too.
func initializeAfter(prepare func()) error {
	if err := messages.divert(); err != nil {
		return err
	}
	prepare()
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
	if err := library.run(openTime, func() error {
		if err := initialize(); err != nil {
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

// refusal marks the errors of OpenStream that negotiate acts on.
func refusal(err error) error {
	if errors.Is(err, portaudio.InvalidChannelCount) {
		return errChannels
	}
	return err
}

// A paStream is an open PortAudio stream. Its methods need the library's turn.
type paStream struct {
	stream   *portaudio.Stream
	info     Info
	device   identity
	latency  time.Duration
	callback callback // set before the stream starts
}

func openDevice(config request, dir direction) (*port, error) {
	listener := messages.listen(config.Log)
	s := new(paStream)
	err := library.run(openTime, func() error {
		defer unloadPlugins()
		if err := initializeAfter(func() {
			if config.again != nil {
				hideEncoder()
			}
		}); err != nil {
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
			return named("start", library.run(openTime, s.stream.Start, func() {}))
		},
		close: func() error {
			defer listener.stop()
			return named("close", library.run(closeTime, s.close, nil))
		},
	}, nil
}

func (s *paStream) open(config request, dir direction) error {
	devices, infos, err := scan()
	if err != nil {
		return err
	}
	device, err := chooseDevice(devices, dir, config.Device)
	if config.again != nil {
		device, err = config.again.find(devices)
	}
	if err != nil {
		return err
	}
	channels, err := device.channelsToOpen(dir, config.Channels)
	if err != nil {
		return err
	}
	s.device = identify(devices, device)
	info, one := infos[device.Index], side{device, dir, channels, alsaResamples}
	rate, err := negotiate(config.Config, func(rate float64) (err error) {
		params := portaudio.StreamParameters{SampleRate: rate, FramesPerBuffer: config.FramesPerBuffer}
		if dir == input {
			params.Input = portaudio.StreamDeviceParameters{
				Device: info, Channels: one.channels, Latency: info.DefaultLowInputLatency,
			}
		} else {
			// A test signal gains nothing from low latency, and is spoilt by a dropout.
			params.Output = portaudio.StreamDeviceParameters{
				Device: info, Channels: one.channels, Latency: max(info.DefaultHighOutputLatency, outputLatency),
			}
		}
		s.stream, err = portaudio.OpenStream(params, s.exchange)
		return refusal(err)
	}, &one)
	switch {
	case errors.Is(err, portaudio.InvalidSampleRate):
		return &rateError{dir, device.Name, rate, device.Rate}
	case errors.Is(err, portaudio.DeviceUnavailable):
		return fmt.Errorf("%s device %q is busy or gone: close the program that uses it, or choose another", dir, device.Name)
	case err != nil:
		return fmt.Errorf("cannot open %s device %q with %d channels at %g Hz: %w", dir, device.Name, one.channels, rate, err)
	}
	s.info = Info{Name: device.Name, Rate: rate, Channels: one.channels, Live: true}
	if granted := s.stream.Info(); granted != nil {
		s.info.Rate, s.latency = cmp.Or(granted.SampleRate, s.info.Rate), granted.OutputLatency
	}
	return nil
}

// outputLatency is the least asked for playback: several scheduler time slices.
const outputLatency = 100 * time.Millisecond

// exchange is what PortAudio calls. An input underflow is a gap too: PortAudio
// has put in zeros for samples that it did not have.
func (s *paStream) exchange(
	samples []float32, _ portaudio.StreamCallbackTimeInfo, flags portaudio.StreamCallbackFlags,
) {
	const gaps = portaudio.InputOverflow | portaudio.InputUnderflow | portaudio.OutputUnderflow
	s.callback(samples, flags&gaps != 0)
}

func (s *paStream) close() error {
	defer terminate()
	// Stop lets the callback return. Abort, which Close would use, cancels its
	// thread on ALSA, perhaps while that holds one of the sound server's locks.
	// It fails on a stream that never started or has died, which Close handles.
	_ = s.stream.Stop()
	return s.stream.Close()
}
