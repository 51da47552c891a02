package outfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

// longestLine is far more than any row, in bytes.
const longestLine = 64 << 10

// A Table says what the lines of a log look like. The lines that it is given have no ends.
type Table interface {
	// Header returns what comes before the first row.
	Header() []byte
	// Continues says why a file that begins with a line is not one of these. The line may have been cut.
	Continues(first []byte) error
	// IsWhole says whether a line has every field.
	IsWhole(line []byte) bool
}

// A Log is a file of rows. It has its header again if something empties it, as logrotate does.
type Log struct {
	file    *os.File
	regular bool
	header  []byte
	crlf    bool // its lines end as a spreadsheet saved them
	buf     []byte
}

// Log opens a file of rows. If add is set, rows are added to one that exists.
func (s *Set) Log(path string, table Table, add bool) *Log {
	f, regular := s.open(path, os.O_RDWR|os.O_APPEND, add)
	if f == nil {
		return nil
	}
	l := &Log{file: f, regular: regular, header: table.Header(), buf: make([]byte, 0, 2*longestLine)}
	var kept int64
	var lineEnd []byte
	if add && regular {
		kept, lineEnd, s.err = l.resume(table)
	}
	s.starts = append(s.starts, func() error {
		if !regular {
			_, err := f.Write(l.header)
			return err
		}
		// Windows does not let a file be cut through a handle that appends.
		if err := os.Truncate(path, kept); err != nil {
			return err
		}
		_, err := l.Write(lineEnd)
		return err
	})
	return l
}

// resume returns how many bytes of the file to keep, and what its last line lacks. It drops only a row that was cut.
func (l *Log) resume(table Table) (kept int64, lineEnd []byte, err error) {
	const byteOrderMark = "\uFEFF"
	size, err := l.file.Seek(0, io.SeekEnd)
	if err != nil {
		return 0, nil, err
	}
	head, err := io.ReadAll(io.NewSectionReader(l.file, 0, longestLine))
	if err != nil {
		return 0, nil, err
	}
	first, _, ended := bytes.Cut(bytes.TrimPrefix(head, []byte(byteOrderMark)), []byte("\n"))
	first, l.crlf = bytes.CutSuffix(first, []byte("\r"))
	err = table.Continues(first)
	if err == nil && ended && !table.IsWhole(first) {
		err = errors.New("its first line has too few columns")
	}
	if err != nil {
		return 0, nil, fmt.Errorf("cannot append to %s: %w: use the flags that began it, or another name", l.file.Name(), err)
	}
	if !ended && len(l.header) > 0 {
		return 0, nil, nil // there are no rows, so the header is written afresh
	}
	from := max(0, size-longestLine)
	tail, err := io.ReadAll(io.NewSectionReader(l.file, from, longestLine))
	start := bytes.LastIndexByte(tail, '\n') + 1
	last := bytes.TrimSuffix(tail[start:], []byte("\r"))
	switch {
	case err != nil:
		return 0, nil, err
	case start == 0 && from > 0:
		return 0, nil, fmt.Errorf("cannot append to %s: it does not end in rows: use another name", l.file.Name())
	case table.IsWhole(last):
		return from + int64(start+len(last)), []byte("\n"), nil
	}
	return from + int64(start), nil, nil
}

// Write adds rows. A full disk leaves none of them cut.
func (l *Log) Write(rows []byte) (int, error) {
	if !l.regular {
		return l.file.Write(rows)
	}
	size, err := l.file.Seek(0, io.SeekEnd)
	if err != nil {
		return 0, err
	}
	l.buf = l.buf[:0]
	if size == 0 {
		l.crlf = false
		l.buf = append(l.buf, l.header...)
	}
	for line := range bytes.Lines(rows) {
		l.buf = append(l.buf, line...)
		if l.crlf {
			l.buf = append(l.buf[:len(l.buf)-1], "\r\n"...)
		}
	}
	if n, err := l.file.Write(l.buf); err != nil {
		whole := bytes.LastIndexByte(l.buf[:n], '\n') + 1
		_ = os.Truncate(l.file.Name(), size+int64(whole)) // failing that, the next run drops the row that was cut
		return 0, err
	}
	return len(rows), nil
}

// Close closes the file, which lets another run have it.
func (l *Log) Close() error { return l.file.Close() }
