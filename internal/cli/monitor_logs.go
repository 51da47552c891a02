package cli

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/rows"
)

// logPaths names the files of "nift monitor". An empty name is no file.
type logPaths struct {
	gates, events, summary string
	force                  bool
}

// monitorLogs writes what a counter finds.
type monitorLogs struct {
	gates   []rows.Gates
	events  []rows.Events
	summary *os.File
	files   []*os.File
	err     error // the first failure to write
}

// openLogs creates the files, and if printed also writes gates to standard
// output. See [rows.NewWriter] for eager.
func (a *app) openLogs(ctx context.Context, paths logPaths, inputs []string, printed, eager bool) (*monitorLogs, error) {
	files, err := createFiles([]string{paths.gates, paths.events, paths.summary}, append([]string{a.settings.LogFile}, inputs...), paths.force)
	if err != nil {
		return nil, err
	}
	s := &a.settings
	l := &monitorLogs{files: files, summary: files[2]}
	addGates := func(f io.Writer) {
		l.gates = append(l.gates, rows.NewGates(f, s.Format, eager, s.Monitor.Expect, s.Monitor.Tolerance.IsSet()))
	}
	if files[0] != nil {
		addGates(files[0])
	}
	if printed {
		addGates(newImpatientWriter(ctx, os.Stdout)) // a stuck reader must not cost the files their end
	}
	if files[1] != nil {
		l.events = append(l.events, rows.NewEvents(files[1], s.Format, eager))
	}
	return l, nil
}

func (l *monitorLogs) gate(g counter.Gate) {
	for _, w := range l.gates {
		l.err = cmp.Or(l.err, w.Write(&g))
	}
}

func (l *monitorLogs) event(e counter.Event) {
	for _, w := range l.events {
		l.err = cmp.Or(l.err, w.Write(&e))
	}
}

// close writes the summary and the last rows, and returns the first failure.
// That of a file outranks a reader's leaving standard output.
func (l *monitorLogs) close(c *counter.Counter, clockPPM float64) error {
	note := func(err error) {
		if err != nil && (l.err == nil || isClosedOutput(l.err)) {
			l.err = err
		}
	}
	if l.summary != nil {
		note(c.WriteSummary(l.summary, clockPPM))
	}
	for _, w := range l.events {
		note(w.Flush())
	}
	for _, w := range l.gates {
		note(w.Flush())
	}
	for _, f := range l.files {
		if f != nil {
			note(f.Close())
		}
	}
	return l.err
}
