package outfile

import (
	"context"
	"errors"
	"io"
	"time"
)

// stuckTime is how long a write may wait once the run has been told to stop. It
// is well within the time that a command gets to stop, and to finish its other files.
const stuckTime = time.Second

var errStuck = errors.New("stopped while waiting for the reader of standard output")

// A cancelableWriter gives up on a write that is stuck after its context has
// ended. Such a write cannot be interrupted, so another goroutine makes it.
type cancelableWriter struct {
	stopping <-chan struct{}
	request  chan []byte
	result   chan error
	buf      []byte // a copy, as a write that was given up still reads it
	stuck    bool
}

// Cancelable returns a writer to out that gives up on a stuck write once ctx has
// ended. It starts a goroutine that lasts as long as the program.
func Cancelable(ctx context.Context, out io.Writer) io.Writer {
	w := &cancelableWriter{stopping: ctx.Done(), request: make(chan []byte), result: make(chan error, 1)}
	go func() {
		for p := range w.request {
			_, err := out.Write(p)
			w.result <- err
		}
	}()
	return w
}

func (w *cancelableWriter) Write(p []byte) (int, error) {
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

func (w *cancelableWriter) wait() error {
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
