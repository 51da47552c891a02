// Package rows writes tables as CSV or JSON Lines without allocating.
package rows

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Format is a way to write rows.
type Format string

// The formats.
const (
	CSV   Format = "csv"
	JSONL Format = "jsonl"
)

const (
	bufferBytes = 64 << 10 // what a Linux pipe holds; more saves nothing
	rowBytes    = 1 << 10  // room for the row that passes bufferBytes
)

// A Writer writes rows, one field after another in the order of its columns.
// It hands on whole rows only.
type Writer struct {
	out      io.Writer
	eager    bool
	prefixes []string // what comes before each field
	header   []byte
	missing  string
	quote    string
	end      string
	column   int
	buf      []byte
}

// NewWriter returns a Writer of the named columns. An eager one hands on each
// row as it ends; any other waits for a full buffer or Flush.
func NewWriter(out io.Writer, format Format, eager bool, columns ...string) *Writer {
	w := &Writer{out: out, eager: eager, end: "\n", buf: make([]byte, 0, bufferBytes+rowBytes)}
	separator := ""
	if format == JSONL {
		separator, w.missing, w.quote, w.end = "{", "null", `"`, "}\n"
	}
	for _, name := range columns {
		if format == JSONL {
			w.prefixes = append(w.prefixes, separator+`"`+name+`":`)
		} else {
			w.prefixes = append(w.prefixes, separator)
			w.buf = append(w.buf, separator+name...)
		}
		separator = ","
	}
	if format != JSONL {
		w.buf = append(w.buf, w.end...)
		w.header = slices.Clone(w.buf)
	}
	return w
}

// Header returns the first line of a CSV file. JSON Lines have none.
func (w *Writer) Header() []byte { return w.header }

// omitHeader is for a file that sees to its own header. It must be called before any row is written.
func (w *Writer) omitHeader() { w.buf = w.buf[:0] }

// Continues says why a file that begins with a line is not one of w's. The line has no end, and may have been cut.
func (w *Writer) Continues(first []byte) error {
	// A spreadsheet may quote the names.
	want, got := string(w.header), strings.ReplaceAll(string(first), `"`, "")
	if want == "" { // JSON Lines have no header, but each has every key
		want, got = strings.Join(w.prefixes, "")+w.end, jsonValue.ReplaceAllString(string(first), ":")
	}
	if !strings.HasPrefix(want, got) {
		return fmt.Errorf("its first line is not %s", strings.TrimSpace(want))
	}
	return nil
}

// IsWhole says whether a line has every field.
func (w *Writer) IsWhole(line []byte) bool {
	closed := w.header != nil || bytes.HasSuffix(line, []byte("}"))
	return closed && bytes.Count(line, []byte(",")) == len(w.prefixes)-1
}

var jsonValue = regexp.MustCompile(`:("[^"]*"?|[^,}]*)`)

// Time adds t in UTC, as in RFC 3339, to the millisecond.
func (w *Writer) Time(t time.Time) {
	w.buf = append(t.UTC().AppendFormat(append(w.next(), w.quote...), "2006-01-02T15:04:05.000Z"), w.quote...)
}

// next starts a field and returns the buffer to append it to.
func (w *Writer) next() []byte {
	w.column++
	return append(w.buf, w.prefixes[w.column-1]...)
}

// Missing adds n fields that have no value: empty in CSV, null in JSON.
func (w *Writer) Missing(n int) {
	for range n {
		w.buf = append(w.next(), w.missing...)
	}
}

// Fixed adds v with up to 18 decimals. NaN and infinity are missing.
func (w *Writer) Fixed(v float64, decimals int) {
	if !finite(v) {
		w.Missing(1)
		return
	}
	w.buf = appendFixed(w.next(), v, decimals)
}

// Significant adds v with that many significant digits. NaN and infinity are
// missing.
func (w *Writer) Significant(v float64, digits int) {
	if !finite(v) {
		w.Missing(1)
		return
	}
	w.buf = appendSignificant(w.next(), v, digits)
}

// Word adds one of the program's own words. It is not escaped, so it must not
// be a user's text.
func (w *Writer) Word(word string) {
	w.buf = append(append(append(w.next(), w.quote...), word...), w.quote...)
}

// A run is some fields of a row as they were written, so that the next row can
// repeat them without working them out.
type run struct {
	text   []byte
	fields int
}

// record keeps in r the fields that write adds.
func (w *Writer) record(r *run, write func()) {
	start, column := len(w.buf), w.column
	write()
	r.text, r.fields = append(r.text[:0], w.buf[start:]...), w.column-column
}

// repeat adds the fields in r, which must be from the same columns.
func (w *Writer) repeat(r *run) { w.buf, w.column = append(w.buf, r.text...), w.column+r.fields }

// End ends the row.
func (w *Writer) End() error {
	w.buf, w.column = append(w.buf, w.end...), 0
	if w.eager || len(w.buf) >= bufferBytes {
		return w.Flush()
	}
	return nil
}

// Flush hands on the rows so far.
func (w *Writer) Flush() error {
	if len(w.buf) == 0 {
		return nil
	}
	_, err := w.out.Write(w.buf)
	w.buf = w.buf[:0]
	return err
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
