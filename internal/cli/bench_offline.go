package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
)

// The benchmarks in this file run on generated signals, and need no device.

func (a *app) borrowRate(cmd *cobra.Command) func() float64 {
	a.borrow(cmd, config.Input, "rate", "", "sample rate; auto is 48 kHz")
	return func() float64 { return cmp.Or(a.settings.Rate, defaultRate) }
}

func (a *app) borrowSeed(cmd *cobra.Command) func() uint64 {
	seed := a.borrow(cmd, config.Gen, "seed", "", "")
	return func() uint64 { return uint64(ifGiven(seed, a.settings.Gen.Seed, 1)) }
}

func newBenchLock(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lock",
		Short: "Measure how soon a new tone is read",
		Long: "Measure how soon nift reads a sine that starts or changes, and how exactly it reads a steady one.\n\n" +
			"nift tries each value of --freq, --snr and --bits while the other two keep their first value.",
		Example: help.Examples([][2]string{
			{"See every condition for the usual method.", "nift bench lock --method auto --details"},
			{
				"Try every combination of your own conditions.",
				"nift bench lock --freq 82.4,1kHz --snr 40,20 --bits 16 --grid",
			},
		}),
	}
	var s bench.LockSettings
	flags := cmd.Flags()
	freq := a.borrow(cmd, config.Gen, "freq", "440,41.2,110,1k,4k,10k", "try these frequencies")
	snrs := flags.StringSlice("snr", []string{"none", "60", "40", "20"},
		"try this `LIST` of signal-to-noise ratios in dB. none adds no noise")
	flags.IntSliceVar(&s.Bits, "bits", []int{24, 16, 12, 8}, "try this `LIST` of bit depths")
	methods := flags.StringSlice("method",
		[]string{"auto", "hybrid", "peak", "zero", "turner", "binomial"}, "try this `LIST` of methods")
	flags.BoolVar(&s.Grid, "grid", false, "try every combination of frequency, SNR and bit depth")
	flags.IntVar(&s.Phases, "phases", 16, "try `N` starting phases")
	flags.Float64Var(&s.Tolerance, "tolerance", 5, "count a reading as right within so many `CENTS`")
	flags.BoolVar(&s.Details, "details", false, "after the summary, show each condition's row and the plots")
	for _, name := range []string{"snr", "bits", "method"} { // show each default as it would be typed
		f := flags.Lookup(name)
		f.DefValue = strings.Trim(f.DefValue, "[]")
	}
	rate, seed := a.borrowRate(cmd), a.borrowSeed(cmd)
	return a.runBench(cmd, func(ctx context.Context, progress bench.Progress) (bench.Report, error) {
		s.Rate, s.Seed = rate(), seed()
		usual := slices.DeleteFunc([]float64{440, 41.2, 110, 1000, 4000, 10000},
			func(hz float64) bool { return !bench.Fits(hz, s.Rate) })
		s.Hz = ifGiven(freq, a.frequencies(), usual)
		for _, text := range *snrs {
			snr, err := parseSNR(text)
			if err != nil {
				return nil, usage(err)
			}
			s.SNR = append(s.SNR, snr)
		}
		for _, name := range *methods {
			method, err := estimator.ParseMethod(strings.TrimSpace(name))
			if err != nil {
				return nil, usage(fmt.Errorf("--method: %w", err))
			}
			s.Methods = append(s.Methods, method)
		}
		if err := s.Check(); err != nil {
			return nil, usage(err)
		}
		return bench.Lock(ctx, s, progress)
	})
}

func newBenchFormulas(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "formulas",
		Short: "Measure each formula's error around a cycle",
		Long:  "Measure the error of each formula on a noisy sine, at each phase of its cycle.",
		Example: help.Examples([][2]string{
			{"Compare the formulas.", "nift bench formulas"},
			{
				"Compare them in more noise, on samples that are closer together.",
				"nift bench formulas --snr 40 --spacing 4",
			},
		}),
	}
	freq := a.borrow(cmd, config.Gen, "freq", "", "frequency of the sine")
	snr := cmd.Flags().String("snr", "60", "signal-to-noise ratio in `DB`, or none")
	a.borrow(cmd, config.Tracker, "spacing", "", "spacing in samples; auto is an eighth of a cycle")
	a.borrow(cmd, config.Tracker, "order", "", "")
	rate, seed := a.borrowRate(cmd), a.borrowSeed(cmd)
	return a.runBench(cmd, func(ctx context.Context, progress bench.Progress) (bench.Report, error) {
		hz := ifGiven(freq, a.frequencies(), []float64{440})
		if len(hz) != 1 {
			return nil, usage(errors.New("--freq takes one frequency here, not a list"))
		}
		db, err := parseSNR(*snr)
		s := bench.FormulaSettings{
			Rate: rate(), Hz: hz[0], SNR: db, Spacing: a.settings.Tracker.Spacing, Order: a.settings.Tracker.Order, Seed: seed(),
		}
		if err := cmp.Or(err, s.Check()); err != nil {
			return nil, usage(err)
		}
		return bench.Formulas(ctx, s, progress)
	})
}

func newBenchSpeed(a *app) *cobra.Command {
	const usualHop, usualLength = 256, 5 * time.Second
	cmd := &cobra.Command{
		Use:   "speed",
		Short: "Measure the tracker's processor time",
		Long:  "Measure how long the tracker takes on six kinds of signal, on average and for its slowest block.",
		Example: help.Examples([][2]string{
			{"See whether this computer keeps up.", "nift bench speed"},
			{"Try small blocks at a high sample rate.", "nift bench speed --hop 64 --rate 96kHz"},
		}),
	}
	a.borrow(cmd, config.Track, "hop", fmt.Sprint(usualHop), "samples in a block")
	a.borrow(cmd, config.Input, "duration", usualLength.String(), "length of each signal")
	passes := cmd.Flags().Int("passes", 15, "track each signal `N` times")
	a.borrow(cmd, config.Tracker, "method", "", "")
	rate := a.borrowRate(cmd)
	return a.runBench(cmd, func(ctx context.Context, progress bench.Progress) (bench.Report, error) {
		s := bench.SpeedSettings{
			Rate: rate(), Method: a.settings.Tracker.Method, Hop: cmp.Or(a.settings.Hop.Samples(rate()), usualHop),
			Seconds: cmp.Or(a.settings.Duration, usualLength).Seconds(), Passes: *passes,
		}
		if err := s.Check(); err != nil {
			return nil, usage(err)
		}
		return bench.Speed(ctx, s, progress)
	})
}
