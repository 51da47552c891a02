package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nift/nift/display"
	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/support/spelling"
)

func newBench(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Measure latency, accuracy and speed",
		Long:  "Measure the latency of a sound interface, or the accuracy and speed of nift itself.",
		Example: help.Examples([][2]string{
			{"Time the round trip through a cable from an output to an input.", "nift bench loopback"},
			{"See how soon nift reads a new tone.", "nift bench lock"},
		}),
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return unknownCommand(cmd, args[0])
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newBenchLock(a), newBenchFormulas(a), newBenchPipeline(a), newBenchLoopback(a), newBenchSpeed(a))
	return cmd
}

// A measurement checks its settings and runs one benchmark.
type measurement func(context.Context, bench.Progress) (bench.Report, error)

// runBench makes cmd write the report of measure.
func (a *app) runBench(cmd *cobra.Command, measure measurement) *cobra.Command {
	cmd.Args = atMost(0)
	cmd.Flags().SortFlags = false
	wantsJSON := reportFormat(cmd)
	a.borrow(cmd, config.View, "ascii", "", "")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		style := bench.Unicode
		switch isJSON, err := wantsJSON(); {
		case err != nil:
			return err
		case isJSON:
			style = bench.JSON
		case display.LookFor(os.Getenv, a.settings.ASCII).ASCII:
			style = bench.ASCII
		}
		report, err := measure(cmd.Context(), a.newProgress("bench "+cmd.Name()))
		a.stderr.SetStatus("")
		if err != nil {
			return ended(err, false)
		}
		return bench.Write(os.Stdout, report, bench.ThisMachine(buildVersion()), style)
	}
	return cmd
}

// reportFormat gives cmd a --format flag, and returns what tells whether it asks for JSON.
func reportFormat(cmd *cobra.Command) func() (bool, error) {
	format := cmd.Flags().String("format", "table", "print the report in this `FORMAT`: table or json")
	return func() (bool, error) {
		name := spelling.Fold(*format)
		if name != "json" && name != "table" {
			return false, usage(fmt.Errorf("--format: %w", spelling.NotOneOf(*format, []string{"table", "json"})))
		}
		return name == "json", nil
	}
}

// borrow gives cmd the flag of one setting, so that it reads values as every
// other command does. Its help and the default that it shows may be replaced.
func (a *app) borrow(cmd *cobra.Command, group config.Group, name, shown, help string) *pflag.Flag {
	var all pflag.FlagSet
	a.loader.Bind(&all, group)
	f := all.Lookup(name)
	f.DefValue, f.Usage = cmp.Or(shown, f.DefValue), cmp.Or(help, f.Usage)
	cmd.Flags().AddFlag(f)
	return f
}

// ifGiven returns value if f was on the command line, and otherwise usual. It
// keeps the settings of "nift gen" in a user's file out of a benchmark.
func ifGiven[T any](f *pflag.Flag, value, usual T) T {
	if f.Changed {
		return value
	}
	return usual
}

// frequencies returns --freq in Hz.
func (a *app) frequencies() (hz []float64) {
	for _, p := range a.settings.Gen.Freq {
		hz = append(hz, p.Hz(&a.settings.Tuning))
	}
	return hz
}

// parseSNR reads decibels, or "none" as +Inf.
func parseSNR(text string) (bench.Figure, error) {
	word := strings.ToLower(strings.TrimSpace(text))
	if word == "none" {
		return bench.Figure(math.Inf(1)), nil
	}
	db, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(word, "db")), 64)
	if err != nil {
		return 0, fmt.Errorf("--snr: %q is not a number of dB, or none", text)
	}
	return bench.Figure(db), nil
}
