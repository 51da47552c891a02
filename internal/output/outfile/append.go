package outfile

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// longestLine is far more than any row, in bytes.
const longestLine = 64 << 10

// An Output is a file to write.
type Output struct {
	// Path is empty for none.
	Path string
	// Continues, unless nil, asks to add to the file if it exists. It is given the
	// first line, which lacks its end if it was cut, and says why that will not do.
	Continues func(first []byte) error
}

// wholeLines returns how much of f is to be kept: all but a last line that was cut.
func (o Output) wholeLines(f *os.File, size int64) (int64, error) {
	head, err := io.ReadAll(io.NewSectionReader(f, 0, longestLine))
	if err != nil || size == 0 {
		return 0, err
	}
	if end := bytes.IndexByte(head, '\n'); end >= 0 {
		head = head[:end+1]
	}
	if err := o.Continues(head); err != nil {
		return 0, fmt.Errorf("cannot append to %s: %w: use the flags that began it, or another name", o.Path, err)
	}
	from := max(0, size-longestLine)
	tail, err := io.ReadAll(io.NewSectionReader(f, from, longestLine))
	end := bytes.LastIndexByte(tail, '\n')
	if err == nil && end < 0 && from > 0 {
		err = fmt.Errorf("cannot append to %s: it does not end in rows: use another name", o.Path)
	}
	return from + int64(end+1), err
}
