//go:build unix

package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"github.com/nift/nift/display"
	"github.com/nift/nift/internal/cli/logging"
	"github.com/nift/nift/internal/pipeline"
	"github.com/nift/nift/internal/support/rescue"
)

func TestAPanicRestoresTheTerminal(t *testing.T) {
	for _, place := range []string{"tracker", "display"} {
		t.Run(place, func(t *testing.T) {
			master, tty, err := pty.Open()
			check(t, err)
			defer master.Close()
			defer tty.Close()
			go func() { _, _ = io.Copy(io.Discard, master) }()
			defer func(in, out *os.File) { os.Stdin, os.Stdout = in, out }(os.Stdin, os.Stdout)
			os.Stdin, os.Stdout = tty, tty
			fd := int(tty.Fd())
			modes := func() term.State {
				state, _ := term.GetState(fd)
				return *state
			}
			before := modes()
			panicOnceRaw := func(here string) {
				if here == place && modes() != before {
					panic("a bug in the " + place)
				}
			}

			a := &app{stderr: logging.NewConsole(io.Discard)}
			in, err := a.openDemo(inputOptions{})
			check(t, err)
			p, err := a.newPipeline(in, pipeline.Config{})
			check(t, err)
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			err = show(ctx, p, func(*pipeline.Hop) error { panicOnceRaw("tracker"); return nil }, a.fullScreen(display.View{
				Next: func() display.Model { panicOnceRaw("display"); return display.Tuner{} }, Frame: slowFrame,
			}))
			fault, ok := errors.AsType[*rescue.PanicError](err)
			if !ok || fault.Cause != "a bug in the "+place || modes() != before {
				t.Errorf("the run ended with %v; modes restored: %t", err, modes() == before)
			}
		})
	}
}
