package display

import (
	"context"
	"fmt"
	"io"
	"time"

	tea "charm.land/bubbletea/v2"
)

const (
	framesPerSecond = 30                     // smooth to the eye, at little cost
	linePeriod      = 250 * time.Millisecond // as fast as lines can be read
)

// A Model is what a view shows at one moment.
type Model interface {
	// View draws it to fit a terminal of the given size.
	View(width, height int) string
	// Line says it in one line of plain text.
	Line() string
}

// Run fills the terminal out with the model that next returns, many times a
// second, until ctx ends or the user quits. It leaves the terminal as it was.
func Run(ctx context.Context, out io.Writer, next func() Model) error {
	// Signals are the caller's, and reach us through ctx.
	_, err := tea.NewProgram(screen{done: ctx.Done(), next: next, model: next()},
		tea.WithOutput(out), tea.WithFPS(framesPerSecond), tea.WithoutSignalHandler()).Run()
	return err
}

// Print is Run for output that is not a terminal: a few lines a second.
func Print(ctx context.Context, out io.Writer, next func() Model) error {
	ticker := time.NewTicker(linePeriod)
	defer ticker.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done(): // a short input still gets its line
		case <-ticker.C:
		}
		if _, err := fmt.Fprintln(out, next().Line()); err != nil {
			return err
		}
	}
	return nil
}

// screen is the Bubble Tea model around a Model.
type screen struct {
	done          <-chan struct{}
	next          func() Model
	model         Model
	width, height int
}

type frameDue struct{}

func (s screen) Init() tea.Cmd { return s.awaitFrame }

func (s screen) awaitFrame() tea.Msg {
	select {
	case <-s.done:
		return tea.Quit()
	case <-time.After(time.Second / framesPerSecond):
		return frameDue{}
	}
}

func (s screen) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case frameDue:
		s.model = s.next()
		return s, s.awaitFrame
	case tea.WindowSizeMsg:
		s.width, s.height = msg.Width, msg.Height
	case tea.KeyPressMsg:
		switch msg.String() {
		case "q", "Q", "ctrl+c":
			return s, tea.Quit
		case "ctrl+z":
			return s, tea.Suspend
		}
	}
	return s, nil
}

func (s screen) View() tea.View {
	view := tea.NewView(s.model.View(s.width, s.height))
	view.AltScreen = true
	return view
}
