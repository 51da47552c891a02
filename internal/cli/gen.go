package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/output/outfile"
	"github.com/nift/nift/stream"
)

// defaultLength is that of a file, or of a sweep that repeats, when none is given.
const defaultLength = 5 * time.Second

func newGen(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gen [OUTPUT]",
		Short: "Make a test signal",
		Long: "Play a test signal until you press Ctrl-C, or write it to a file.\n\n" +
			"OUTPUT is the WAV file to write, or - for standard output.",
		Example: help.Examples([][2]string{
			{"Play a 1 kHz sine.", "nift gen --freq 1kHz"},
			{"Write two notes with some noise.", "nift gen --shape saw --freq A2,A3 --snr 30 steps.wav"},
			{"Send a sweep to another command.", "nift gen --freq 20 --sweep-to 20kHz - | nift track -"},
		}),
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
	device := stream.DeviceConfig{Device: g.Device, Log: a.logLibraries, Notify: a.logDevice}
	if play && g.Rate == 0 {
		g.Rate, _ = stream.PlayRate(device) // playing will fail in the same way, once the flags have been checked
	}
	// A clock that runs fast will raise each frequency again.
	hz := func(p config.Pitch) float64 { return p.Hz(&a.settings.Tuning) / (1 + a.settings.ClockPPM/1e6) }
	signal, err := genSignal(g, hz, play)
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
	a.warnOfClipping(g, play)
	if play {
		return ended(playOn(cmd.Context(), device, source), true)
	}
	if ending := strings.ToLower(filepath.Ext(args[0])); ending != ".wav" && ending != "" {
		a.log.Warn().Str("file", args[0]).Msg("nift writes WAV whatever the name: end it with .wav")
	}
	return ended(writeWAV(cmd.Context(), args[0], a.outputs(nil, force), source, g.Encoding), signal.Duration == 0)
}

// warnOfClipping says so if the noise will often take the signal past full scale. Only a file of floats holds that.
func (a *app) warnOfClipping(g config.Generator, play bool) {
	const noisePeak = 3 / math.Sqrt2 // three standard deviations, against a sine's peak
	peak := dsp.Amplitude(g.LevelDB) * (1 + noisePeak*dsp.Amplitude(-g.SNR))
	if peak > 1 && (play || g.Encoding != stream.Float32) {
		a.log.Warn().Msgf("the noise will clip: lower --level by %.0f dB", math.Ceil(dsp.Decibels(peak*peak)))
	}
}

func genSignal(g config.Generator, hz func(config.Pitch) float64, play bool) (stream.Signal, error) {
	signal := stream.Signal{
		Shape: g.Shape, Rate: cmp.Or(g.Rate, defaultRate), Hz: hz(g.Freq[0]),
		Amplitude: dsp.Amplitude(g.LevelDB), Seed: uint64(g.Seed), Duration: g.Duration,
	}
	if !math.IsInf(g.SNR, 1) {
		signal.SNR = &g.SNR
	}
	if len(g.Freq) == 1 && signal.Hz == 0 && hz(g.SweepTo) == 0 {
		// A generator takes silence only as a step.
		signal.Steps = []stream.Step{{At: time.Second}}
	}
	if len(g.Freq) > 1 {
		if g.Step == 0 {
			return signal, errors.New("a list of frequencies needs a --step above 0")
		}
		for i, pitch := range g.Freq[1:] {
			signal.Steps = append(signal.Steps, stream.Step{At: time.Duration(i+1) * g.Step, Hz: hz(pitch)})
		}
		signal.Repeat = time.Duration(len(g.Freq)) * g.Step
	}
	if g.Duration == config.AutoDuration {
		signal.Duration = 0
		if !play {
			signal.Duration = cmp.Or(signal.Repeat, defaultLength)
		}
	}
	if hz(g.SweepTo) > 0 {
		if len(g.Freq) > 1 {
			return signal, errors.New("--sweep-to starts from one --freq, not a list")
		}
		signal.Sweep = stream.Sweep{To: hz(g.SweepTo), Log: true}
		if signal.Duration == 0 {
			signal.Sweep.Time, signal.Repeat = defaultLength, defaultLength
		}
	}
	return signal, nil
}

func playOn(ctx context.Context, device stream.DeviceConfig, source stream.Source) error {
	err := stream.Play(ctx, device, source)
	if errors.Is(err, stream.ErrNoDevice) {
		return fmt.Errorf(`%w: connect one, or write a file with "nift gen FILE"`, err)
	}
	return err
}

func writeWAV(ctx context.Context, path string, set *outfile.Set, source stream.Source, as stream.Encoding) error {
	if path == standardStream {
		if isTerminal(os.Stdout) {
			return usage(errors.New("standard output is a terminal: pipe it to a program, or name a file"))
		}
		return stream.WriteWAV(ctx, os.Stdout, source, as)
	}
	f := set.File(path)
	if err := startOutputs(set); err != nil {
		return err
	}
	err := stream.WriteWAV(ctx, f, source, as)
	return cmp.Or(f.Close(), err)
}
