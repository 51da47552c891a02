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
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/stream"
)

// inputHelp ends the help of each command that takes an input.
const inputHelp = "\n\nINPUT is a sound file, or - for standard input. Without it, nift listens to a sound device."

// standardStream is the file name that means standard input or output.
const standardStream = "-"

// An input is an open source of any kind.
type input struct {
	stream.Source
	demo, device bool
	// streaming is true where samples arrive over time: all but a regular file.
	streaming bool
	state     *inputState
}

func newInput(source stream.Source) input {
	return input{Source: source, streaming: true, state: new(inputState)}
}

// inputOptions are what a command asks of its input. The zero value suits one that follows one channel.
type inputOptions struct {
	eachChannel bool          // the command can take --channel all
	steadyDemo  bool          // the demo is a signal generator, not a guitar
	channels    int           // the fewest that a device must open, besides the one in the settings
	rate        float64       // to ask of a device, where the settings leave that open
	buffer      time.Duration // how much sound to ask of a device at a time; 0 is the least
}

// takeInput gives cmd the argument and flags that openInput and newPipeline use.
func (a *app) takeInput(cmd *cobra.Command) {
	cmd.Args = atMost(1)
	cmd.Flags().Bool("demo", false, "listen to a generated signal instead of a device")
	cmd.Flags().String("raw", "", "INPUT is bare samples in this `FORMAT`: s16le, s24le, s32le, f32le or u8")
	a.loader.Bind(cmd.Flags(), config.Input, config.Clock, config.Tracker)
}

// openInput opens the file, pipe, device or demo that the command line names.
// Files are read at full speed. The caller closes the input.
func (a *app) openInput(cmd *cobra.Command, args []string, options inputOptions) (input, error) {
	given, demo := cmd.Flags().Changed, cmd.Flag("demo").Value.String() == "true"
	switch {
	case len(args) > 0 && (demo || given("device")), demo && given("device"):
		return input{}, usage(errors.New("give only one of a file, --device and --demo"))
	case a.settings.Channel == config.AllChannels && !options.eachChannel:
		return input{}, usage(fmt.Errorf(
			`"%s" follows one channel: give --channel a number or auto, or use "nift track --channel all"`, cmd.CommandPath()))
	case given("raw"):
		return a.openRaw(cmd, args)
	case len(args) > 0 && given("rate"):
		return input{}, usage(errors.New("--rate is for a device, the demo or --raw: a file has its own rate"))
	case (len(args) > 0 || demo) && given("channels"):
		return input{}, usage(errors.New(
			"--channels is for a device or --raw: to choose one channel of a file, use --channel"))
	case len(args) > 0:
		return openWith(cmd.Context(), args[0], stream.Open, stream.Decode)
	case demo:
		return a.openDemo(options)
	}
	return a.openDevice(options)
}

// openRaw takes its layout from flags only: a device's settings would be a guess.
func (a *app) openRaw(cmd *cobra.Command, args []string) (input, error) {
	given := cmd.Flags().Changed
	raw := stream.Raw{Format: cmd.Flag("raw").Value.String(), Rate: a.settings.Rate, Channels: a.settings.Channels}
	switch {
	case len(args) == 0:
		return input{}, usage(errors.New("--raw describes a file: name one, or - for standard input"))
	case !given("rate") || !given("channels") || raw.Rate == 0 || raw.Channels == 0:
		return input{}, usage(errors.New("raw samples have no header: add --rate HZ and --channels N"))
	}
	if err := raw.Validate(); err != nil {
		return input{}, usage(err)
	}
	return openWith(cmd.Context(), args[0], raw.Open, raw.Decode)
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
		in := newInput(source)
		in.streaming = stat == nil || !stat.Mode().IsRegular()
		return in, err
	case <-ctx.Done():
		return input{}, ended(ctx.Err(), false)
	}
}

func (a *app) openDevice(options inputOptions) (input, error) {
	s := &a.settings
	channels := max(s.Channel, options.channels, 1)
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
	rate := cmp.Or(s.Rate, options.rate)
	source, err := stream.Capture(stream.DeviceConfig{
		Device: s.Device, Rate: rate, Channels: channels, Log: a.logLibraries, Notify: a.logDevice,
		FramesPerBuffer: framesIn(options.buffer, rate),
	})
	if errors.Is(err, stream.ErrNoDevice) {
		return input{}, fmt.Errorf("%w: connect a microphone, name a file, or try --demo", err)
	}
	in := newInput(source)
	in.device = true
	return in, err
}

// framesIn returns the size of a device's buffer. rate is 0 if it is not yet known.
func framesIn(buffer time.Duration, rate float64) int {
	return int(math.Round(buffer.Seconds() * cmp.Or(rate, defaultRate)))
}

// tracking returns the pipeline that the settings ask for. A command may change it, and passes it to newPipeline.
func (a *app) tracking() pipeline.Config {
	s := &a.settings
	c := pipeline.Config{Tracker: s.Tracker, Channel: s.Channel, IQ: s.IQ, Duration: s.Duration, ClockPPM: s.ClockPPM}
	switch s.Channel {
	case 0:
		c.Channel = pipeline.BestChannel
	case config.AllChannels:
		c.Channel = pipeline.AllChannels
	}
	return c
}

// newPipeline sets up the tracking of in.
func (a *app) newPipeline(in input, c pipeline.Config) (*pipeline.Pipeline, error) {
	info := in.Info()
	a.log.Debug().Str("name", info.Name).Float64("rate", info.Rate).Int("channels", info.Channels).Msg("opened the input")
	c.Batch = !in.streaming
	c.Reconnect = func(ctx context.Context, stalled stream.Source) (stream.Source, error) {
		return a.reconnect(ctx, stalled, in.state)
	}
	c.OnChannel = func(channel int, frames int64) { a.noteChannel(channel, float64(frames)/info.Rate, in.state) }
	if info.Channels > 1 && !c.IQ {
		in.state.channel.Store(int64(max(c.Channel, 1)))
	}
	source := in.Source
	if !in.streaming && !info.Live && isTerminal(os.Stderr) && !isTerminal(os.Stdout) {
		source = newProgressSource(source, c.Duration, a.stderr.SetStatus)
	}
	p, err := pipeline.New(source, c)
	if err == nil {
		return p, nil
	}
	// What the default settings cannot track either is the input's fault.
	plain := estimator.Config{Rate: info.Rate}
	_, fault := estimator.New(plain)
	if c.IQ {
		_, fault = estimator.NewIQ(plain)
	}
	if fault != nil {
		return nil, fmt.Errorf("cannot track %q: %w", info.Name, fault)
	}
	return nil, usage(err)
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
