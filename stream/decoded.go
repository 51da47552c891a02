package stream

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream/internal/codec"
)

// Warnings returns the faults that a file or pipe has shown so far without
// failing, such as being cut off. Each is one line that names the input and is
// safe on a terminal. The list only grows, and is complete once Read has
// returned an error. It may be asked for from any goroutine, also after Close,
// and through [Paced]. Other sources have none.
func Warnings(src Source) []string {
	switch src := src.(type) {
	case *paced:
		return Warnings(src.src)
	case *decoded:
		src.mu.Lock()
		defer src.mu.Unlock()
		lines := make([]string, len(src.warnings))
		for i, warning := range src.warnings {
			lines[i] = fmt.Sprintf("%q: %s", src.info.Name, warning)
		}
		return lines
	}
	return nil
}

// decoded makes a [Source] of a decoder.
type decoded struct {
	decoder codec.Decoder
	info    Info
	format  audio.Format
	err     error // what ended the decoding
	owned   []io.Closer
	closed  chan struct{}
	once    sync.Once

	mu       sync.Mutex
	warnings []string
}

func (d *decoded) input(r io.Reader, size int64) codec.Input {
	return codec.Input{Reader: bufio.NewReaderSize(r, codec.ReadAhead), Size: size, Warn: d.warn}
}

func (d *decoded) warn(warning string) {
	if isClosed(d.closed) {
		return // the input was cut by Close
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.warnings = append(d.warnings, warning)
}

func (d *decoded) Info() Info { return d.info }

func (d *decoded) Close() (err error) {
	d.once.Do(func() {
		close(d.closed)
		for _, c := range slices.Backward(d.owned) {
			err = errors.Join(err, c.Close())
		}
	})
	return err
}

func (d *decoded) Read(buf *audio.Float32Buffer) (Block, error) {
	if _, err := prepare(buf, d.info, &d.format); err != nil {
		return Block{}, err
	}
	if d.err == nil && !isClosed(d.closed) {
		var n int
		n, d.err = d.decoder.Decode(buf.Data)
		if d.err == nil {
			block := Block{Frames: n}
			if mender, ok := d.decoder.(codec.Mender); ok {
				block.Lost = mender.TakeLost()
			}
			return block, nil
		}
	}
	if errors.Is(d.err, io.EOF) || isClosed(d.closed) {
		return Block{}, io.EOF
	}
	return Block{}, inputError(d.info.Name, d.err)
}
