// Package display draws readings in a terminal, and turns keys into requests.
// Each view is a pure function of a model, and [Run] or [Print] asks for a new
// model at its own pace.
package display

import (
	"context"
	"fmt"
	"io"
	"time"

	tea "charm.land/bubbletea/v2"
)

const linePeriod = 250 * time.Millisecond // as fast as lines can be read

// A Model is what a view shows at one moment: a [Tuner] or a [Monitor].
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
	Press func(Request)
	// FramesPerSecond is how often Next is called.
	FramesPerSecond int
}

// Run fills the terminal out with a view until ctx ends or the user quits. It
// leaves the terminal as it was.
func Run(ctx context.Context, out io.Writer, view View, look Look) error {
	s := &screen{done: ctx.Done(), view: view, model: view.Next(), canvas: canvas{look: look}}
	s.frames = time.NewTicker(time.Second / time.Duration(view.FramesPerSecond))
	defer s.frames.Stop()
	// Signals are the caller's, and reach us through ctx.
	_, err := tea.NewProgram(s, tea.WithOutput(out), tea.WithFPS(view.FramesPerSecond), tea.WithoutSignalHandler()).Run()
	return err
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

// screen is the Bubble Tea model around a View.
type screen struct {
	done    <-chan struct{}
	frames  *time.Ticker
	view    View
	model   Model
	helping bool
	canvas  canvas
	text    []byte
}

type frameDue struct{}

func (s *screen) Init() tea.Cmd { return s.awaitFrame }

func (s *screen) awaitFrame() tea.Msg {
	select {
	case <-s.done:
		return tea.Quit()
	case <-s.frames.C:
		return frameDue{}
	}
}

func (s *screen) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case frameDue:
		s.model = s.view.Next()
		return s, s.awaitFrame
	case tea.WindowSizeMsg:
		s.canvas.reset(msg.Width, msg.Height)
	case tea.KeyPressMsg:
		switch key := msg.String(); key {
		case "q", "Q", "ctrl+c":
			return s, tea.Quit
		case "ctrl+z":
			return s, tea.Suspend
		case "?", "h", "f1":
			s.helping = !s.helping
		case "esc":
			s.helping = false
		default:
			if request, ok := requestFor(s.model.help().keys, key); ok {
				s.view.Press(request)
			}
		}
	}
	return s, nil
}

func (s *screen) View() tea.View {
	s.canvas.reset(s.canvas.width, s.canvas.height)
	if s.helping {
		s.model.help().draw(&s.canvas)
	} else {
		s.model.draw(&s.canvas)
	}
	s.text = s.canvas.appendTo(s.text[:0])
	view := tea.NewView(string(s.text))
	view.AltScreen = true
	return view
}
