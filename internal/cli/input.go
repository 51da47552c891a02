package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/stream"
)

// inputHelp ends the help of each command that takes an input.
const inputHelp = "\n\nINPUT is a sound file, or - for standard input. Without it, nift listens\n" +
	"to a capture device, or to its own signal with --demo."

// standardStream is the file name that means standard input or output.
const standardStream = "-"

// An input is an open source of any kind.
type input struct {
	stream.Source
	demo, device bool
	// streaming is true where samples arrive over time: all but a regular file.
	streaming bool
}

// takeInput gives cmd the argument and flags that openInput and newPipeline use.
func (a *app) takeInput(cmd *cobra.Command) {
	cmd.Args = atMost(1)
	cmd.Flags().BoolVar(&a.demo, "demo", false, "listen to a generated signal instead of a device")
	cmd.Flags().StringVar(&a.raw, "raw", "", "INPUT is bare samples in this `FORMAT`: s16le, s24le, s32le, f32le or u8")
	a.loader.Bind(cmd.Flags(), config.Input, config.Clock, config.Tracker)
}

// openInput opens the file, pipe, device or demo that the command line names.
// Files are read at full speed. The caller closes the input.
func (a *app) openInput(cmd *cobra.Command, args []string) (input, error) {
	given := cmd.Flags().Changed
	switch {
	case len(args) > 0 && (a.demo || given("device")), a.demo && given("device"):
		return input{}, usage(errors.New("give only one of a file, --device and --demo"))
	case a.settings.Channel == config.AllChannels && !a.eachChannel:
		return input{}, usage(fmt.Errorf(`"%s" follows one channel: give --channel a number or auto, or use "nift track --channel all"`, cmd.CommandPath()))
	case given("raw"):
		return a.openRaw(cmd, args)
	case len(args) > 0 && given("rate"):
		return input{}, usage(errors.New("--rate is for a device, the demo or --raw: a file has its own rate"))
	case (len(args) > 0 || a.demo) && given("channels"):
		return input{}, usage(errors.New("--channels is for a device or --raw: to choose one of those there are, use --channel"))
	case len(args) > 0:
		return openFile(cmd.Context(), args[0])
	case a.demo:
		return a.openDemo()
	}
	return a.openDevice()
}

// openRaw takes its layout from flags only: a device's settings would be a guess.
func (a *app) openRaw(cmd *cobra.Command, args []string) (input, error) {
	given, raw := cmd.Flags().Changed, stream.Raw{Format: a.raw, Rate: a.settings.Rate, Channels: a.settings.Channels}
	switch {
	case len(args) == 0:
		return input{}, usage(errors.New("--raw describes a file: name one, or - for standard input"))
	case !given("rate") || !given("channels") || raw.Rate == 0 || raw.Channels == 0:
		return input{}, usage(errors.New("raw samples do not tell their layout: add --rate HZ and --channels N"))
	}
	if err := raw.Validate(); err != nil {
		return input{}, usage(err)
	}
	return openWith(cmd.Context(), args[0], raw.Open, raw.Decode)
}

func openFile(ctx context.Context, path string) (input, error) {
	return openWith(ctx, path, stream.Open, stream.Decode)
}

// openWith gives up when ctx ends, since a pipe may never deliver its header.
func openWith(ctx context.Context, path string,
	open func(string) (stream.Source, error), decode func(io.Reader, string) (stream.Source, error),
) (input, error) {
	if path == standardStream && isTerminal(os.Stdin) {
		return input{}, usage(errors.New("standard input is a terminal: pipe sound into it, or name a file"))
	}
	var source stream.Source
	var stat os.FileInfo
	opened := make(chan error, 1)
	go func() {
		var err error
		defer func() { opened <- err }()
		defer rescue.Into(&err)
		if path == standardStream {
			stat, _ = os.Stdin.Stat()
			source, err = decode(os.Stdin, "standard input")
		} else {
			stat, _ = os.Stat(path)
			source, err = open(path)
		}
	}()
	select {
	case err := <-opened:
		return input{Source: source, streaming: stat == nil || !stat.Mode().IsRegular()}, err
	case <-ctx.Done():
		return input{}, ended(ctx.Err(), false)
	}
}

func (a *app) openDevice() (input, error) {
	s := &a.settings
	channels := max(s.Channel, a.reference, 1)
	if s.IQ {
		channels++
	}
	switch {
	case s.Channels > 0:
		channels = s.Channels
	case s.Channel == config.AllChannels:
		channels = stream.AllChannels
	case channels == 1:
		channels = 0 // asked for just one, a sound server mixes its channels into it
	}
	source, err := stream.Capture(stream.DeviceConfig{
		Device: s.Device, Rate: s.Rate, Channels: channels, Log: a.logLibraries, Notify: a.logDevice,
		FramesPerBuffer: a.framesIn(a.buffer),
	})
	if errors.Is(err, stream.ErrNoDevice) {
		return input{}, fmt.Errorf("%w: connect a microphone, name a file, or try --demo", err)
	}
	return input{Source: source, device: true, streaming: true}, err
}

// framesIn returns the size of a device's buffer, before its rate is known.
func (a *app) framesIn(buffer time.Duration) int {
	return int(math.Round(buffer.Seconds() * cmp.Or(a.settings.Rate, defaultRate)))
}

// newPipeline sets up the tracking of in, with a reading every hop samples, or
// every 5 ms if hop is zero.
func (a *app) newPipeline(in input, hop int) (*pipeline.Pipeline, error) {
	s, info := &a.settings, in.Info()
	a.log.Debug().Str("name", info.Name).Float64("rate", info.Rate).Int("channels", info.Channels).Msg("opened the input")
	c := pipeline.Config{
		Tracker: s.Tracker, Channel: s.Channel, IQ: s.IQ, Hop: hop, Duration: s.Duration, ClockPPM: s.ClockPPM,
		Reference: a.reference, ReferenceMinHz: counter.LowestFor(s.Monitor.ReferenceHz),
		Batch: !in.streaming, Reconnect: a.reconnect, Filter: a.filter,
		OnChannel: func(channel int, frames int64) { a.noteChannel(channel, float64(frames)/info.Rate) },
	}
	switch s.Channel {
	case 0:
		c.Channel = pipeline.BestChannel
	case config.AllChannels:
		c.Channel = pipeline.AllChannels
	}
	if info.Channels > 1 && !s.IQ {
		a.state.channel.Store(int64(max(s.Channel, 1)))
	}
	source := in.Source
	if !in.streaming && !info.Live && isTerminal(os.Stderr) && !isTerminal(os.Stdout) {
		source = newProgress(source, s.Duration, a.stderr.SetStatus)
	}
	p, err := pipeline.New(source, c)
	if err == nil {
		return p, nil
	}
	// What the default settings cannot track either is the input's fault.
	if _, err := estimator.New(estimator.Config{Rate: info.Rate}); err != nil {
		return nil, fmt.Errorf("cannot track %q: %w", info.Name, err)
	}
	return nil, usage(err)
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
