package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/output/outfile"
	"github.com/nift/nift/stream"
)

const (
	// loopLevel, in dBFS, is safe if the output turns out to be a loudspeaker.
	loopLevel = -20
	// loopHop is under any device's buffer, and so adds little to a step's time.
	loopHop    = 16
	loopLength = 3 * time.Second
	// loopWait is time enough to plug in a cable, or to connect two JACK ports.
	loopWait = 15 * time.Second
)

func newBenchLoopback(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "loopback",
		Short: "Measure the round trip from an output to an input",
		Long: "Play noise through an output, and time its first arrival at an input. Connect the two by a cable or " +
			"through the air.\n\n" +
			"Turn off any monitoring of the input, because it would feed back. On JACK, you can connect " +
			"PortAudio:out_0 to PortAudio:in_0 while nift waits.",
		Example: help.Examples([][2]string{
			{
				"Measure an interface's second channel.",
				"nift bench loopback --device USB --channel 2 --output-channel 2",
			},
			{
				"Check that a pedal adds under 10 ms to an interface's own 5.3 ms.",
				"nift bench loopback --subtract 5.3ms --limit 10ms --plot response.png",
			},
		}),
	}
	help.Common(cmd, "device channel output-device output-channel subtract reference-channel limit plot")
	var s bench.LoopbackSettings
	flags := cmd.Flags()
	device := a.borrowDevice(cmd, "1")
	flags.StringVar(&s.Output, "output-device", "", "play on the device with this `NAME`, if it is not --device")
	flags.IntVar(&s.OutputChannel, "output-channel", 1, "play on channel `N`, counted from 1")
	level := a.borrow(cmd, config.Gen, "level", fmt.Sprint(loopLevel), "")
	a.borrow(cmd, config.Input, "duration", loopLength.String(), "how long to measure the round trip")
	flags.IntVar(&s.Steps, "steps", 20, "also time how soon nift reads each of `N` changes of pitch")
	a.borrow(cmd, config.Track, "hop", fmt.Sprint(loopHop), "samples from one reading to the next")
	wait := flags.String("wait", loopWait.String(), "wait this `TIME` for the loop to be connected")
	readLatencyFlags := offerLatency(cmd, &s)
	var f feeds
	f.offerPlot(cmd)
	flags.Lookup("plot").Usage = "draw the impulse response in this `FILE`, .svg or .png"

	var report *bench.LoopbackReport
	var plot *outfile.Result
	a.runBench(cmd, func(ctx context.Context, progress bench.Progress) (bench.Report, error) {
		in, err := device()
		s.Channel, s.Buffer, s.Output = max(a.settings.Channel, 1), in.FramesPerBuffer, cmp.Or(s.Output, in.Device)
		s.LevelDB = ifGiven(level, a.settings.Gen.LevelDB, loopLevel)
		s.Hop = cmp.Or(a.settings.Hop.Samples(cmp.Or(in.Rate, defaultRate)), loopHop)
		patience, waitErr := config.ParseDuration(*wait)
		if waitErr != nil {
			waitErr = fmt.Errorf("--wait: %w", waitErr)
		}
		s.Seconds, s.Wait = cmp.Or(a.settings.Duration, loopLength).Seconds(), patience.Seconds()
		if err := cmp.Or(err, waitErr, readLatencyFlags(), s.Check()); err != nil {
			return nil, usage(err)
		}
		plot, err = a.openResponsePlot(&f)
		if err != nil {
			return nil, err
		}
		report, err = bench.Loopback(ctx, s, a.newLoop(in, s, progress))
		return report, needsDevice(err)
	})
	writeReport := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := writeReport(cmd, args)
		if report == nil {
			return err
		}
		if failure := report.Verdict(); failure != nil { // even if the report's reader has left
			err = exitError{failure, exitLimit}
		}
		return cmp.Or(saveResponsePlot(plot, report), err)
	}
	return cmd
}

// offerLatency gives cmd the flags that subtract and limit a delay, and returns what reads them into s.
func offerLatency(cmd *cobra.Command, s *bench.LoopbackSettings) func() error {
	flags := cmd.Flags()
	flags.String("subtract", "", "subtract the interface's own `DELAY`, such as 5.3ms or 256frames")
	flags.IntVar(&s.Reference, "reference-channel", 0,
		"subtract the delay of input `N`, which you have wired straight to the output")
	flags.String("limit", "", "exit 3 if the latency is over this `DELAY`")
	read := func(name string, delay *bench.Delay) (err error) {
		if flag := flags.Lookup(name); flag.Changed {
			*delay, err = bench.ParseDelay(flag.Value.String())
		}
		if err != nil {
			return fmt.Errorf("--%s: %w", name, err)
		}
		return nil
	}
	return func() error {
		if flags.Changed("reference-channel") && s.Reference < 1 {
			return fmt.Errorf("--reference-channel %d is out of range: channels count from 1", s.Reference)
		}
		return cmp.Or(read("subtract", &s.Subtract), read("limit", &s.Limit))
	}
}

func (a *app) newLoop(in stream.DeviceConfig, s bench.LoopbackSettings, progress bench.Progress) bench.Loop {
	if s.Reference > 0 {
		in.Channels = max(s.Channel, s.Reference)
	}
	return bench.Loop{
		Open: func(play func([]float32, bool)) (stream.Source, error) {
			return stream.Duplex(in, stream.Output{Device: s.Output, Channel: s.OutputChannel, Play: play})
		},
		Waiting: func(channel int) {
			a.log.Info().Msgf(
				"waiting up to %gs for a loop from output %d to input %d; on JACK: jack_connect PortAudio:out_%d PortAudio:in_%d",
				s.Wait, s.OutputChannel, channel, s.OutputChannel-1, channel-1)
		},
		Progress: progress,
	}
}

// borrowDevice gives cmd the flags that choose and set up a capture device.
func (a *app) borrowDevice(cmd *cobra.Command, usualChannel string) func() (stream.DeviceConfig, error) {
	const mostBuffer = 1 << 16 // frames; what a device may be asked for
	a.borrow(cmd, config.Input, "device", "", "")
	a.borrow(cmd, config.Input, "channel", usualChannel, "input channel, counted from 1")
	a.borrow(cmd, config.Input, "rate", "", "sample rate to ask of the device")
	buffer := cmd.Flags().Int("buffer", 0, "ask for `N` frames in each callback, instead of the device's choice")
	return func() (stream.DeviceConfig, error) {
		s := &a.settings
		device := stream.DeviceConfig{
			Device: s.Device, Rate: s.Rate, FramesPerBuffer: *buffer, Log: a.logLibraries, Notify: a.logDevice,
		}
		if s.Channel > 1 {
			device.Channels = s.Channel
		}
		if s.Channel == config.AllChannels && cmd.Flags().Changed("channel") {
			return device, errors.New("a benchmark takes one channel: give --channel its number")
		}
		if *buffer < 0 || *buffer > mostBuffer {
			return device, fmt.Errorf("--buffer %d is out of range: use 1 to %d frames", *buffer, mostBuffer)
		}
		return device, nil
	}
}

func needsDevice(err error) error {
	if errors.Is(err, stream.ErrNoDevice) {
		return fmt.Errorf("%w: connect one, or try bench lock, formulas or speed, which need none", err)
	}
	return err
}
