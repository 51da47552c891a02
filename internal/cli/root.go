package cli

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/support/spelling"
)

// version is set by the linker in a release. Other builds ask the toolchain.
var version string

func newRoot(a *app) *cobra.Command {
	root := newTune(a) // plain "nift" is the tuner
	root.Use = "nift"
	root.Short = "A real-time audio frequency tracker"
	root.Long = "nift tracks the frequency of a sound as it happens.\nWith no command it is the tuner, as \"nift tune\"."
	root.Example = "  nift\n  nift --demo\n  nift monitor --expect 1kHz\n  nift track take.wav > take.csv"
	root.Args = noCommand
	root.SuggestionsMinimumDistance = 2
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error { return misuse(cmd, err.Error()) })

	configPath := root.PersistentFlags().String("config", "",
		"read settings from this `FILE` instead of the user's config.yaml")
	a.loader.Bind(root.PersistentFlags(), config.Log)
	root.PersistentPreRunE = func(*cobra.Command, []string) (err error) {
		a.settings, err = a.loader.Load(*configPath)
		if err != nil {
			return usage(err)
		}
		return a.openLog()
	}

	addVersion(root)

	root.AddCommand(
		newTune(a),
		newMonitor(a),
		newTrack(a),
		newNotes(a),
		newPiano(a),
		newBench(a),
		newGen(a),
		newDevices(a),
	)
	root.InitDefaultHelpCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "help" {
			cmd.Args = knownTopic
		}
	}
	return root
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func noCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return usage(fmt.Errorf("unknown command %q: did you mean %s?", args[0], strings.Join(near, " or ")))
	}
	return misuse(cmd, fmt.Sprintf(`unknown command %q (for a file, use "nift tune FILE" or "nift track FILE")`, args[0]))
}

// knownTopic accepts the path of a command.
func knownTopic(help *cobra.Command, args []string) error {
	cmd, rest, err := help.Root().Find(args)
	if err != nil || len(rest) == 0 {
		return usage(err)
	}
	if !cmd.HasSubCommands() {
		return misuse(cmd, fmt.Sprintf("unexpected argument %q", rest[0]))
	}
	return unknownCommand(cmd, rest[0])
}

// unknownCommand says which commands cmd has instead.
func unknownCommand(cmd *cobra.Command, name string) error {
	var names []string
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			names = append(names, sub.Name())
		}
	}
	return usage(spelling.NotOneOf(name, names))
}

// atMost accepts up to n arguments.
func atMost(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) > n {
			return misuse(cmd, fmt.Sprintf("unexpected argument %q", args[n]))
		}
		return nil
	}
}

func misuse(cmd *cobra.Command, what string) error {
	return usage(fmt.Errorf(`%s: see "%s --help"`, what, cmd.CommandPath()))
}

// addVersion gives root the flag --version. Cobra's own can be worded only by a template, which
// stops the linker from dropping unused methods, and so costs every run megabytes of memory.
func addVersion(root *cobra.Command) {
	asked, prepare, run := root.Flags().BoolP("version", "v", false, "version for nift"), root.PersistentPreRunE, root.RunE
	root.PersistentPreRunE = func(cmd *cobra.Command, args []string) error {
		if *asked {
			return nil
		}
		return prepare(cmd, args)
	}
	root.RunE = func(cmd *cobra.Command, args []string) error {
		if !*asked {
			return run(cmd, args)
		}
		_, err := fmt.Fprintln(cmd.OutOrStdout(), "nift", buildVersion())
		return err
	}
}
