// Compare measures nift and aubiopitch side by side, each as a separate
// program. scripts/compare builds and runs it.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strings"

	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/internal/support/escape"
)

// rate is that of every generated signal, in Hz.
const rate = 48000

// A lab is the programs and the folder that a comparison works with.
type lab struct{ nift, gnuTime, work, font string }

func main() {
	var l lab
	flag.StringVar(&l.nift, "nift", "nift", "the program to measure")
	flag.StringVar(&l.gnuTime, "time", "time", "GNU time")
	flag.StringVar(&l.work, "work", ".", "a folder for generated files")
	flag.StringVar(&l.font, "font", "", "a General MIDI sound font; with none, no notes are rendered")
	flag.Parse()
	if err := l.compare(flag.Arg(0)); err != nil {
		fmt.Fprintln(os.Stderr, "compare:", escape.Text(err.Error()))
		os.Exit(1)
	}
}

func (l lab) compare(recording string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	version, err := output(exec.CommandContext(ctx, l.nift, "--version"))
	if err != nil {
		return err
	}
	fmt.Printf("%s against aubiopitch, at %d Hz\nMachine: %v\n",
		strings.TrimSpace(version), rate, bench.ThisMachine(version))
	if err := l.compareCPU(ctx, recording); err != nil {
		return err
	}
	if err := l.compareLock(ctx); err != nil {
		return err
	}
	if err := l.compareAccuracy(ctx); err != nil {
		return err
	}
	if l.font != "" {
		if err := l.compareNotes(ctx); err != nil {
			return err
		}
	}
	return l.checkScaling(ctx)
}

// output runs cmd, and returns what it printed unless that goes elsewhere.
func output(cmd *exec.Cmd) (string, error) {
	var stdout, stderr strings.Builder
	cmd.Stderr = &stderr
	if cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	if err := cmd.Run(); err != nil {
		return "", fmt.Errorf("%v: %w: %s", cmd, err, strings.TrimSpace(stderr.String()))
	}
	return stdout.String(), nil
}

// row prints a line of a table at once, since the next may take a while.
func row(name string, cells ...string) {
	line := fmt.Sprintf("%-30s", name)
	for _, cell := range cells {
		line += fmt.Sprintf(" %14s", cell)
	}
	fmt.Println(line)
}
