// Package logging holds the places that the log goes to: the console and a file.
package logging

import (
	"bytes"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/nift/nift/internal/support/escape"
)

// mostHeldBytes bounds the log that waits for a view to end: thousands of lines.
const mostHeldBytes = 256 << 10

// A Console is standard error, shared by the log and a line of progress. It can
// keep back what is written to it while a view has the terminal.
type Console struct {
	mu      sync.Mutex
	out     io.Writer
	held    *bytes.Buffer // nil unless holding
	skipped int           // writes that did not fit in held
	status  int           // the length of the line of progress that is showing
}

// NewConsole returns a Console that writes to out.
func NewConsole(out io.Writer) *Console { return &Console{out: out} }

// SetStatus shows a line that the next write or status replaces.
func (w *Console) SetStatus(line string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.replaceStatus(line)
}

func (w *Console) replaceStatus(line string) {
	if w.status > 0 || line != "" {
		_, _ = fmt.Fprintf(w.out, "\r%-*s\r", w.status, line) // progress is not worth failing for
	}
	w.status = len(line)
}

func (w *Console) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case w.held == nil:
		w.replaceStatus("")
		return w.out.Write(p)
	case w.held.Len()+len(p) > mostHeldBytes:
		w.skipped++
		return len(p), nil
	}
	return w.held.Write(p)
}

// Hold keeps writes back until release is called.
func (w *Console) Hold() (release func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.held, w.skipped = new(bytes.Buffer), 0
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if w.skipped > 0 {
			fmt.Fprintf(w.held, "%d more log lines were not kept: use --log-file\n", w.skipped)
		}
		_, _ = w.held.WriteTo(w.out) // there is nowhere else to report a failure
		w.held = nil
	}
}

// Text returns a writer that shows zerolog's events on the console, safely and as text.
func (w *Console) Text() io.Writer {
	return zerolog.ConsoleWriter{
		Out: w, NoColor: true, TimeFormat: time.TimeOnly,
		FormatPrepare: func(event map[string]any) error {
			for key, value := range event {
				if text, ok := value.(string); ok {
					event[key] = escape.Text(text)
				}
			}
			return nil
		},
	}
}
