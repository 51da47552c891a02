package cli

import (
	"context"
	"errors"
	"io"
	"time"
)

// stuckTime is how long a write may wait once the run has been told to stop. It
// is well within stopGrace, which leaves time to finish the other files.
const stuckTime = time.Second

var errStuck = errors.New("stopped while waiting for the reader of standard output")

// An impatientWriter gives up on a write that is stuck after its context has
// ended. Such a write cannot be interrupted, so another goroutine makes it.
type impatientWriter struct {
	stopping <-chan struct{}
	request  chan []byte
	result   chan error
	buf      []byte // a copy, as a write that was given up still reads it
	stuck    bool
}

// newImpatientWriter starts a goroutine that lasts as long as the program.
func newImpatientWriter(ctx context.Context, out io.Writer) *impatientWriter {
	w := &impatientWriter{stopping: ctx.Done(), request: make(chan []byte), result: make(chan error, 1)}
	go func() {
		for p := range w.request {
			_, err := out.Write(p)
			w.result <- err
		}
	}()
	return w
}

func (w *impatientWriter) Write(p []byte) (int, error) {
	if w.stuck {
		return 0, errStuck
	}
	w.buf = append(w.buf[:0], p...)
	w.request <- w.buf
	if err := w.wait(); err != nil {
		return 0, err
	}
	return len(p), nil
}

func (w *impatientWriter) wait() error {
	select {
	case err := <-w.result:
		return err
	case <-w.stopping:
	}
	select {
	case err := <-w.result:
		return err
	case <-time.After(stuckTime):
		w.stuck = true
		return errStuck
	}
}
