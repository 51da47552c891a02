package cli

import (
	"bufio"
	"fmt"
	"os"

	"github.com/inconshreveable/mousetrap"
	"github.com/spf13/cobra"
	"golang.org/x/sys/windows"
)

// Cobra would answer a double click by telling the user to open a terminal. nift runs the tuner instead.
func init() { cobra.MousetrapHelpText = "" }

// HoldWindow waits for Enter if nift was started by a double click, since its window closes when it exits.
func HoldWindow() {
	if !mousetrap.StartedByExplorer() {
		return
	}
	// A key that was meant for the tuner must not close the window.
	_ = windows.FlushConsoleInputBuffer(windows.Handle(os.Stdin.Fd())) // fails only if there is no console
	fmt.Fprintln(os.Stderr, "Press Enter to close this window.")
	_, _ = bufio.NewReader(os.Stdin).ReadString('\n') // without a keyboard there is nobody to wait for
}
