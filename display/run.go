// Package display draws readings in a terminal, and turns keys into requests.
// Each view is a pure function of a model, and [Run] or [Print] asks for a new
// model at its own pace.
//
// It serves the nift program alone: its API may change in any release.
package display

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/internal/tuner/control"
)

const (
	linePeriod      = 250 * time.Millisecond // as fast as lines can be read
	waitingMessages = 256                    // keys and sizes; more than can come during one frame
)

// A Model is what a view shows at one moment: a [Tuner], a [Monitor] or a [Piano].
type Model interface {
	draw(*canvas)
	help() help
}

// A View is the source of a screen's models. Its functions are called on one
// goroutine.
type View struct {
	// Next returns the model for a frame.
	Next func() Model
	// Press carries out what a key asked for.
	Press func(control.Request)
	// Ready signals that a frame is due, which should be once every Frame. If
	// it stops doing so, frames go on at half that pace.
	Ready <-chan struct{}
	Frame time.Duration
	// Keys is the terminal to read. Nil means the program's own.
	Keys *os.File
}

// Run fills the terminal out with a view until ctx ends or the user quits. It
// leaves the terminal as it was.
func Run(ctx context.Context, out *os.File, view View, look Look) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s := &screen{
		done: ctx.Done(), messages: make(chan tea.Msg, waitingMessages), view: view, canvas: canvas{look: look},
		terminal: terminal{file: out, disturbed: make(chan struct{}, 1)},
	}
	// Signals are the caller's, and reach us through ctx.
	options := []tea.ProgramOption{tea.WithOutput(&s.terminal), tea.WithoutSignalHandler()}
	if view.Keys != nil {
		options = append(options, tea.WithInput(view.Keys))
	}
	_, err := tea.NewProgram(s, options...).Run()
	return cmp.Or(err, s.failure)
}

// Print writes a few lines a second until ctx ends, for output that is not a
// terminal.
func Print(ctx context.Context, out io.Writer, line func() string) error {
	ticker := time.NewTicker(linePeriod)
	defer ticker.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done(): // a short input still gets its line
		case <-ticker.C:
		}
		if _, err := fmt.Fprintln(out, line()); err != nil {
			return err
		}
	}
	return nil
}

// Still returns one frame of a model as plain lines.
func Still(m Model, width, height int, look Look) string {
	c := canvas{look: look}
	c.reset(width, height)
	m.draw(&c)
	return c.String()
}

// screen is the Bubble Tea model around a View. Its own view is an empty
// alternate screen, which the goroutine of animate paints on.
type screen struct {
	done     <-chan struct{}
	messages chan tea.Msg
	terminal terminal
	failure  error

	// These belong to animate.
	view    View
	helping bool
	canvas  canvas
}

// Init starts animate, whose failure or panic ends the program in good order.
func (s *screen) Init() tea.Cmd {
	return func() tea.Msg {
		if err := rescue.Call(s.animate); err != nil {
			return paintError{err}
		}
		return tea.Quit()
	}
}

func (s *screen) View() tea.View { return tea.View{AltScreen: true} }

func (s *screen) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case paintError:
		s.failure = msg.error
		return s, tea.Quit
	case tea.KeyPressMsg:
		switch msg.String() {
		case "q", "Q", "ctrl+c":
			return s, tea.Quit
		case "ctrl+z":
			return s, tea.Suspend
		}
	}
	select {
	case s.messages <- msg:
	default: // the terminal is stuck, and q must still work
	}
	return s, nil
}

type paintError struct{ error }

// animate paints frames until the view ends.
func (s *screen) animate() error {
	overdue := time.NewTimer(0)
	defer overdue.Stop()
	for {
		overdue.Reset(2 * s.view.Frame)
		model := s.view.Next()
		s.canvas.reset(s.canvas.width, s.canvas.height)
		if s.helping {
			model.help().draw(&s.canvas)
		} else {
			model.draw(&s.canvas)
		}
		if err := s.terminal.paint(&s.canvas); err != nil {
			return err
		}
		select {
		case <-s.done:
			return nil
		case msg := <-s.messages:
			s.handle(msg, model)
		case <-s.terminal.disturbed:
		case <-s.view.Ready:
		case <-overdue.C:
		}
	}
}

func (s *screen) handle(msg tea.Msg, model Model) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		s.canvas.reset(msg.Width, msg.Height)
	case tea.KeyPressMsg:
		switch key := msg.String(); key {
		case "?", "h", "f1":
			s.helping = !s.helping
		case "esc":
			s.helping = false
		default:
			if request, ok := requestFor(model.help().keys, key); ok {
				s.view.Press(request)
			}
		}
	}
}
