package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/nift/nift/internal/config"
	"github.com/nift/nift/internal/pipeline"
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
	demo bool
	// streaming is true where samples arrive over time: all but a regular file.
	streaming bool
}

// takeInput gives cmd the argument and flags that openInput and newPipeline use.
func (a *app) takeInput(cmd *cobra.Command) {
	cmd.Args = atMost(1)
	cmd.Flags().BoolVar(&a.demo, "demo", false, "listen to a generated signal instead of a device")
	a.loader.Bind(cmd.Flags(), config.Input, config.Clock, config.Tracker)
}

// openInput opens the file, pipe, device or demo that the command line names.
// Files are read at full speed. The caller closes the input.
func (a *app) openInput(cmd *cobra.Command, args []string) (input, error) {
	given := cmd.Flags().Changed
	switch {
	case len(args) > 0 && (a.demo || given("device")), a.demo && given("device"):
		return input{}, usage(errors.New("give only one of a file, --device and --demo"))
	case len(args) > 0 && given("rate"):
		return input{}, usage(errors.New("--rate is for a device or the demo: a file has its own rate"))
	case len(args) > 0:
		return openFile(cmd.Context(), args[0])
	case a.demo:
		return a.openDemo()
	}
	return a.openDevice()
}

// openFile gives up when ctx ends, since a pipe may never deliver its header.
func openFile(ctx context.Context, path string) (input, error) {
	if path == standardStream && isTerminal(os.Stdin) {
		return input{}, usage(errors.New("standard input is a terminal: pipe sound into it, or name a file"))
	}
	var source stream.Source
	var stat os.FileInfo
	opened := make(chan error, 1)
	go func() {
		var err error
		if path == standardStream {
			stat, _ = os.Stdin.Stat()
			source, err = stream.Decode(os.Stdin, "standard input")
		} else {
			stat, _ = os.Stat(path)
			source, err = stream.Open(path)
		}
		opened <- err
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
	channels := max(s.Channel, 1)
	if s.IQ {
		channels++
	}
	if channels == 1 {
		channels = 0 // asked for just one, a sound server mixes its channels into it
	}
	source, err := stream.Capture(stream.DeviceConfig{
		Device: s.Device, Rate: s.Rate, Channels: channels, Log: a.logChatter,
		FramesPerBuffer: int(a.buffer.Seconds() * cmp.Or(s.Rate, defaultRate)),
	})
	if errors.Is(err, stream.ErrNoDevice) {
		return input{}, fmt.Errorf("%w: connect a microphone, name a file, or try --demo", err)
	}
	return input{Source: source, streaming: true}, err
}

// newPipeline sets up the tracking of in, with a reading every hop samples, or
// every 5 ms if hop is zero.
func (a *app) newPipeline(in input, hop int) (*pipeline.Pipeline, error) {
	s, info := &a.settings, in.Info()
	a.log.Debug().Str("name", info.Name).Float64("rate", info.Rate).Int("channels", info.Channels).Msg("opened the input")
	p, err := pipeline.New(in.Source, pipeline.Config{
		Tracker: s.Tracker, Channel: s.Channel, IQ: s.IQ, Hop: hop, Duration: s.Duration, ClockPPM: s.ClockPPM,
	})
	return p, usage(err)
}

// reportLoss warns of the samples that a run lost, if any.
func (a *app) reportLoss(lost int64) {
	if lost > 0 {
		a.log.Warn().Int64("samples", lost).Msg("samples were lost: the machine or the reader of the output did not keep up")
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
