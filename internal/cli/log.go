package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/nift/nift/internal/plain"
)

// mostHeldBytes bounds the log that waits for a view to end: thousands of lines.
const mostHeldBytes = 256 << 10

// openLog sends the log to its file as JSON Lines, or else to standard error
// as text.
func (a *app) openLog() error {
	var out io.Writer = zerolog.ConsoleWriter{
		Out: a.stderr, NoColor: true, TimeFormat: time.TimeOnly,
		FormatPrepare: func(event map[string]any) error {
			for key, value := range event {
				if text, ok := value.(string); ok {
					event[key] = plain.Text(text)
				}
			}
			return nil
		},
	}
	if path := a.settings.LogFile; path != "" {
		f, err := openLogFile(path)
		if err != nil {
			return fmt.Errorf("cannot write the log: %w", err)
		}
		a.logFile, out = f, f
	}
	a.log = zerolog.New(out).Level(a.settings.LogLevel).With().Timestamp().Logger()
	return nil
}

// logChatter takes a line that the sound libraries would have printed.
func (a *app) logChatter(line string) { a.log.Debug().Msg(line) }

// closeLog records the command's error, if any, in the log file, and returns it.
func (a *app) closeLog(err error) error {
	if a.logFile == nil {
		return err
	}
	if err != nil && !isClosedOutput(err) {
		a.log.Error().Msg(err.Error())
	}
	return cmp.Or(err, a.logFile.close())
}

// A holdWriter can keep back what is written to it while a view has the terminal.
type holdWriter struct {
	mu      sync.Mutex
	out     io.Writer
	held    *bytes.Buffer // nil unless holding
	skipped int           // writes that did not fit in held
	status  int           // the length of the line of progress that is showing
}

// setStatus shows a line that the next write or status replaces.
func (w *holdWriter) setStatus(line string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.replaceStatus(line)
}

func (w *holdWriter) replaceStatus(line string) {
	if w.status > 0 || line != "" {
		_, _ = fmt.Fprintf(w.out, "\r%-*s\r", w.status, line) // progress is not worth failing for
	}
	w.status = len(line)
}

func (w *holdWriter) Write(p []byte) (int, error) {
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

// hold keeps writes back until release is called.
func (w *holdWriter) hold() (release func()) {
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
