// Package cli is nift's command line. Each command has a file of its own, and
// a line in newRoot.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/rs/zerolog"

	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/logging"
	"github.com/nift/nift/internal/support/escape"
	"github.com/nift/nift/internal/support/rescue"
)

// Exit codes.
const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
	exitLimit  = 3
)

// stopGrace is how long a command gets to finish after a signal. It needs that
// long only when stuck, as in a write that nobody reads.
const stopGrace = 5 * time.Second

// Signals within signalEcho of the first count as one. timeout(1) signals both the process and its group, and a
// closing terminal sends more than one.
const signalEcho = 2 * time.Second

// An app is what all commands share. Its settings and log are ready by the
// time a command runs.
type app struct {
	loader   *config.Loader
	settings config.Settings
	log      zerolog.Logger
	stderr   *logging.Console // where the log goes unless it has a file
	logFile  *logging.File
	// deviceLines has those that were logged, as keys.
	deviceLines sync.Map
}

// An exitError asks for an exit code other than exitFailed.
type exitError struct {
	error
	code int
}

func (e exitError) Unwrap() error { return e.error }

// usage marks err, unless nil, as bad usage or settings.
func usage(err error) error {
	if err == nil {
		return nil
	}
	return exitError{err, exitUsage}
}

// Main runs the command that args name, and returns the exit code. The
// defaults are the text of config.yaml.
func Main(args []string, defaults []byte) int {
	err := untilSignal(func(ctx context.Context) error { return run(ctx, args, defaults) })
	if err == nil || isClosedOutput(err) {
		return exitDone
	}
	fmt.Fprintln(os.Stderr, "nift:", escape.Text(err.Error()))
	if fault, ok := errors.AsType[*rescue.PanicError](err); ok {
		fmt.Fprintf(os.Stderr, "This is a bug in nift. Please report it, with these lines:\n%s", fault.Stack)
	}
	if exit, ok := errors.AsType[exitError](err); ok {
		return exit.code
	}
	return exitFailed
}

func run(ctx context.Context, args []string, defaults []byte) error {
	loader, err := config.NewLoader(defaults)
	if err != nil {
		return err
	}
	a := &app{loader: loader, stderr: logging.NewConsole(os.Stderr)}
	root := newRoot(a)
	root.SetArgs(args)
	return a.closeLog(rescue.Call(func() error { return root.ExecuteContext(ctx) }))
}

// untilSignal calls work with a context that a signal ends. It gives up on
// work stopGrace after that, or at a second signal later than signalEcho.
func untilSignal(work func(context.Context) error) error {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	// The signals stay caught, so that a late one cannot change the exit code.
	// A write to a closed pipe then fails, instead of killing the program with
	// its other files unfinished.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()

	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	select {
	case err := <-done:
		return err
	case <-signals:
		cancel()
	}
	first, deadline := time.Now(), time.After(stopGrace)
	for {
		select {
		case err := <-done:
			return err
		case <-signals:
			if time.Since(first) < signalEcho {
				continue
			}
		case <-deadline:
		}
		return errors.New("stopped while waiting for the input or output")
	}
}

// isClosedOutput says whether err is only that the reader of standard output
// has had enough, as with "| head".
func isClosedOutput(err error) bool {
	write, ok := errors.AsType[*fs.PathError](err)
	return ok && write.Path == os.Stdout.Name() && isBrokenPipe(err)
}

// ended turns the error of a run into that of its command. Ctrl-C is the normal
// end of an endless run, but leaves the output of any other incomplete.
func ended(err error, endless bool) error {
	switch {
	case !errors.Is(err, context.Canceled):
		return err
	case endless:
		return nil
	}
	return errors.New("interrupted before the end")
}
