package rows

import (
	"bytes"
	"cmp"
	"io"

	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/output/outfile"
)

// MonitorFiles are where a counter's findings go. Any may be nil.
type MonitorFiles struct {
	Gates, Events *outfile.Log
	Summary       *outfile.Result
	// Printed also gets the gates.
	Printed io.Writer
}

// A MonitorLog writes what a counter finds.
type MonitorLog struct {
	files      MonitorFiles
	gates      []Gates
	events     []Events
	err        error // the first failure to write
	printedErr error
}

// NewMonitorLog returns a log that owns the files.
func NewMonitorLog(files MonitorFiles, layout *MonitorLayout) *MonitorLog {
	l := &MonitorLog{files: files}
	if files.Gates != nil {
		l.gates = append(l.gates, layout.Gates(files.Gates))
		l.gates[0].omitHeader()
	}
	if files.Printed != nil {
		l.gates = append(l.gates, layout.Gates(files.Printed))
	}
	if files.Events != nil {
		l.events = append(l.events, layout.Events(files.Events))
		l.events[0].omitHeader()
	}
	return l
}

// Gate adds the row of a gate.
func (l *MonitorLog) Gate(g counter.Gate) {
	for i, w := range l.gates {
		l.note(i, w.Write(&g))
	}
}

// note keeps the first failure of the ith of the gates' writers.
func (l *MonitorLog) note(i int, err error) {
	if l.files.Printed != nil && i == len(l.gates)-1 {
		l.printedErr = cmp.Or(l.printedErr, err)
	} else {
		l.err = cmp.Or(l.err, err)
	}
}

// Event adds the row of an event.
func (l *MonitorLog) Event(e counter.Event) {
	for _, w := range l.events {
		l.err = cmp.Or(l.err, w.Write(&e))
	}
}

// Err returns the first failure to write. That of a file outranks that of
// Printed, whose reader may simply have left.
func (l *MonitorLog) Err() error { return cmp.Or(l.err, l.printedErr) }

// Close writes the summary and the last rows, closes the files, and returns Err.
func (l *MonitorLog) Close(c *counter.Counter, clockPPM float64) error {
	if l.files.Summary != nil {
		var summary bytes.Buffer
		err := c.WriteSummary(&summary, clockPPM)
		if err == nil {
			err = l.files.Summary.Save(summary.Bytes())
		}
		l.err = cmp.Or(l.err, err)
	}
	for _, w := range l.events {
		l.err = cmp.Or(l.err, w.Flush())
	}
	for i, w := range l.gates {
		l.note(i, w.Flush())
	}
	for _, f := range []*outfile.Log{l.files.Gates, l.files.Events} {
		if f != nil {
			l.err = cmp.Or(l.err, f.Close())
		}
	}
	return l.Err()
}
