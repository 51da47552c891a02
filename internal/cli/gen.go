package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/config"
	"github.com/nift/nift/internal/outfile"
	"github.com/nift/nift/stream"
)

// defaultLength is that of a file, or of a sweep that repeats, when none is given.
const defaultLength = 5 * time.Second

func newGen(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gen [OUTPUT]",
		Short: "Make a test signal",
		Long: "Make a test signal.\n\nOUTPUT is a WAV file to create, or - for standard output. Without it, nift\n" +
			"plays the signal on a device until Ctrl-C.",
		Example: "  nift gen --freq 1kHz\n  nift gen --shape saw --freq 110,220 --snr 30 steps.wav\n" +
			"  nift gen --freq 20 --sweep-to 20kHz - | nift track -",
		Args: atMost(1),
	}
	a.loader.Bind(cmd.Flags(), config.Gen, config.Clock)
	force := cmd.Flags().Bool("force", false, "replace OUTPUT if it exists")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return a.gen(cmd, args, *force) }
	return cmd
}

func (a *app) gen(cmd *cobra.Command, args []string, force bool) error {
	g, play := a.settings.Gen, len(args) == 0
	if !play && cmd.Flags().Changed("device") {
		return usage(errors.New("give only one of a file and --device"))
	}
	signal, err := genSignal(forClock(g, a.settings.ClockPPM), play)
	if err != nil {
		return usage(err)
	}
	if !play && signal.Rate != math.Trunc(signal.Rate) { // found later, it would cost the file that --force replaces
		return usage(fmt.Errorf("WAV cannot hold a rate of %.10g Hz: give --rate a whole number", signal.Rate))
	}
	source, err := stream.NewGenerator(signal)
	if err != nil {
		return usage(err)
	}
	defer source.Close()
	if play {
		return ended(a.play(cmd.Context(), source), true)
	}
	if a.logFile.IsAt(args[0]) {
		return usage(fmt.Errorf("%s is named twice: give the log a file of its own", args[0]))
	}
	return ended(writeWAV(cmd.Context(), args[0], force, source, g.Encoding), signal.Duration == 0)
}

// forClock lowers the frequencies of g by as much as a clock that runs fast
// will raise them.
func forClock(g config.Generator, ppm float64) config.Generator {
	speed := 1 + ppm/1e6
	g.Freq, g.SweepTo = slices.Clone(g.Freq), g.SweepTo/speed
	for i := range g.Freq {
		g.Freq[i] /= speed
	}
	return g
}

func genSignal(g config.Generator, play bool) (stream.Signal, error) {
	signal := stream.Signal{
		Shape: g.Shape, Rate: cmp.Or(g.Rate, defaultRate), Hz: g.Freq[0],
		Amplitude: math.Pow(10, g.LevelDB/20), Seed: uint64(g.Seed), Duration: g.Duration,
	}
	if !math.IsInf(g.SNR, 1) {
		signal.SNR = &g.SNR
	}
	if len(g.Freq) == 1 && g.Freq[0] == 0 && g.SweepTo == 0 {
		// A generator takes silence only as a step.
		signal.Steps = []stream.Step{{At: time.Second}}
	}
	if len(g.Freq) > 1 {
		if g.Step == 0 {
			return signal, errors.New("a list of frequencies needs a --step above 0")
		}
		for i, hz := range g.Freq[1:] {
			signal.Steps = append(signal.Steps, stream.Step{At: time.Duration(i+1) * g.Step, Hz: hz})
		}
		signal.Repeat = time.Duration(len(g.Freq)) * g.Step
	}
	if g.Duration == config.AutoDuration {
		signal.Duration = 0
		if !play {
			signal.Duration = cmp.Or(signal.Repeat, defaultLength)
		}
	}
	if g.SweepTo > 0 {
		if len(g.Freq) > 1 {
			return signal, errors.New("--sweep-to starts from one --freq, not a list")
		}
		signal.Sweep = stream.Sweep{To: g.SweepTo, Log: true}
		if signal.Duration == 0 {
			signal.Sweep.Time, signal.Repeat = defaultLength, defaultLength
		}
	}
	return signal, nil
}

func (a *app) play(ctx context.Context, source stream.Source) error {
	err := stream.Play(ctx, stream.DeviceConfig{Device: a.settings.Gen.Device, Log: a.logLibraries}, source)
	if errors.Is(err, stream.ErrNoDevice) {
		return fmt.Errorf(`%w: connect one, or write a file with "nift gen FILE"`, err)
	}
	return err
}

func writeWAV(ctx context.Context, path string, force bool, source stream.Source, encoding stream.Encoding) error {
	if path == standardStream {
		if isTerminal(os.Stdout) {
			return usage(errors.New("standard output is a terminal: pipe it to a program, or name a file"))
		}
		return stream.WriteWAV(ctx, os.Stdout, source, encoding)
	}
	f, err := outfile.Create(path, force)
	if err != nil {
		return err
	}
	err = stream.WriteWAV(ctx, f, source, encoding)
	return cmp.Or(f.Close(), err)
}
