package help

import (
	"testing"

	"github.com/spf13/cobra"
)

func sample() *cobra.Command {
	cmd := &cobra.Command{
		Use: "tune", Long: "Show the note that is sounding, and which way to turn it.", Run: Show,
		Example: Examples([][2]string{{"Tune a guitar, one string after another.", "tune --guide"}}),
	}
	cmd.Flags().Int("a4", 440, "set A4 to this many `HZ`, from 380 to 480")
	cmd.Flags().Bool("guide", false, "go in turn")
	cmd.Flags().Bool("odd", false, "have no group")
	cmd.Flags().StringP("config", "c", "", "read a `FILE`")
	return cmd
}

func TestFlagsAreGroupedWithTheCommonOnesFirst(t *testing.T) {
	cmd := sample()
	Common(cmd, "guide")
	const want = `Show the note that is sounding, and which way to turn
it.

Usage:
  tune [flags]

Examples:
  # Tune a guitar, one string after another.
  tune --guide

Common flags:
  --guide            go in turn

Other flags:
  --odd              have no group

Pitch and note names:
  --a4 HZ            set A4 to this many HZ, from 380
                     to 480 (default 440)

General:
  -c, --config FILE  read a FILE
`
	if got := Text(cmd, 54); got != want {
		t.Error(got)
	}
}

func TestANarrowTerminalHasEachDescriptionUnderItsFlag(t *testing.T) {
	const want = `Show the note that is
sounding, and which way to
turn it.

Usage:
  tune [flags]

Examples:
  # Tune a guitar, one string
  # after another.
  tune --guide

Flags:
  --a4 HZ
      set A4 to this many HZ,
      from 380 to 480 (default
      440)
  --guide
      go in turn
  --odd
      have no group

General:
  -c, --config FILE
      read a FILE
`
	if got := Text(sample(), 5); got != want {
		t.Error(got)
	}
}
