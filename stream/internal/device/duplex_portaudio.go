//go:build cgo

package device

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/gordonklaus/portaudio"
)

// A paDuplex is an open PortAudio stream with both directions.
type paDuplex struct {
	paStream
	out  Output
	both duplexCallback
}

// openDuplex returns a port that calls both, whatever its start is given.
func openDuplex(config Config, out Output, both duplexCallback) (*port, error) {
	s := &paDuplex{out: out, both: both}
	listener := messages.listen(config.Log)
	if err := library.run(openTime, func() error { return s.begin(config) }, func() { _ = s.close() }); err != nil {
		listener.stop()
		return nil, err
	}
	return &port{
		info: s.info,
		log:  listener.hear,
		start: func(callback) error {
			if err := library.run(openTime, s.stream.Start, func() {}); err != nil {
				return fmt.Errorf("cannot start %q to play and capture: %w", s.info.Name, err)
			}
			return nil
		},
		close: func() error {
			defer listener.stop()
			return library.run(closeTime, s.close, nil)
		},
	}, nil
}

func (s *paDuplex) begin(config Config) (err error) {
	err = initialize()
	if err != nil {
		return err
	}
	err = s.open(config)
	if err != nil {
		terminate()
	}
	return err
}

func (s *paDuplex) open(config Config) error {
	devices, infos, err := scan()
	if err != nil {
		return err
	}
	in, inErr := chooseDevice(devices, input, config.Device)
	out, outErr := chooseDevice(devices, output, s.out.Device)
	channels, fewInputs := in.channelsToOpen(input, config.Channels)
	_, fewOutputs := out.channelsToOpen(output, s.out.Channel)
	switch err := cmp.Or(inErr, outErr, fewInputs, fewOutputs); {
	case err != nil:
		return err
	case in.HostAPI != out.HostAPI:
		return fmt.Errorf("input %q is on %s and output %q on %s: choose two devices of one system",
			in.Name, in.HostAPI, out.Name, out.HostAPI)
	}
	from, to := infos[in.Index], infos[out.Index]
	heard, played := side{in, input, channels, alsaResamples}, side{out, output, s.out.Channel, alsaResamples}
	rate, err := negotiate(config, func(rate float64) (err error) {
		s.stream, err = portaudio.OpenStream(portaudio.StreamParameters{
			Input: portaudio.StreamDeviceParameters{
				Device: from, Channels: heard.channels, Latency: from.DefaultLowInputLatency,
			},
			Output: portaudio.StreamDeviceParameters{
				Device: to, Channels: played.channels, Latency: to.DefaultLowOutputLatency,
			},
			SampleRate: rate, FramesPerBuffer: config.FramesPerBuffer,
		}, s.exchangeBoth)
		return refusal(err)
	}, &heard, &played)
	switch {
	case errors.Is(err, portaudio.InvalidSampleRate):
		return fmt.Errorf("input %q and output %q cannot both run at %g Hz: their own rates are %g and %g Hz",
			in.Name, out.Name, rate, in.Rate, out.Rate)
	case errors.Is(err, portaudio.DeviceUnavailable):
		return fmt.Errorf("input %q or output %q is busy or gone: close the program that uses it, or choose another",
			in.Name, out.Name)
	case err != nil:
		return fmt.Errorf("cannot open input %q with output %q at %g Hz: %w", in.Name, out.Name, rate, err)
	}
	s.info = Info{Name: in.Name, Rate: rate, Channels: heard.channels, Live: true}
	if granted := s.stream.Info(); granted != nil {
		s.info.Rate = cmp.Or(granted.SampleRate, s.info.Rate)
	}
	return nil
}

// exchangeBoth is what PortAudio calls.
func (s *paDuplex) exchangeBoth(
	in, out []float32, _ portaudio.StreamCallbackTimeInfo, flags portaudio.StreamCallbackFlags,
) {
	const gaps = portaudio.InputOverflow | portaudio.InputUnderflow | portaudio.OutputUnderflow | portaudio.OutputOverflow
	s.both(in, out, flags&gaps != 0)
}
