package cli

import (
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/help"
	"github.com/nift/nift/internal/support/spelling"
)

// version is set by the linker in a release. Other builds ask the toolchain.
var version string

func newRoot(a *app) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := newTune(a) // plain "nift" is the tuner
	root.Use = "nift"
	root.Short = "A real-time audio frequency tracker"
	root.Long = "nift measures the pitch of a sound as it happens. With no command, it is a tuner."
	root.Example = help.Examples([][2]string{
		{"Tune a guitar by microphone.", "nift --strings guitar"},
		{"See the tuner work without a microphone.", "nift --demo"},
		{"Check a signal generator.", "nift monitor --expect 1kHz"},
	})
	root.SetHelpFunc(help.Show)
	root.PersistentFlags().BoolP("help", "h", false, "show this help")
	root.Args = noCommand
	root.SuggestionsMinimumDistance = 2
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error { return misuse(cmd, err.Error()) })

	configPath := root.PersistentFlags().String("config", "",
		"read settings from this `FILE` instead of your own config.yaml")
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
		newPiano(a),
		newNotes(a),
		newTrack(a),
		newMonitor(a),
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
func knownTopic(asked *cobra.Command, args []string) error {
	cmd, rest, err := asked.Root().Find(args)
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
	asked := root.Flags().BoolP("version", "v", false, "print the version")
	prepare, run := root.PersistentPreRunE, root.RunE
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
