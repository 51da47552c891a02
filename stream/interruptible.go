package stream

import (
	"io"

	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/stream/internal/codec"
)

// interruptible lets Close end a Read of any reader. Closing the reader itself
// would not do: a read of standard input stays blocked.
type interruptible struct {
	fill   func() // reads into buf[:want], then sends the result
	buf    []byte
	want   int
	result chan readResult
	closed chan struct{}
}

type readResult struct {
	n   int
	err error
}

func newInterruptible(r io.Reader) *interruptible {
	in := &interruptible{buf: make([]byte, codec.ReadAhead), result: make(chan readResult, 1), closed: make(chan struct{})}
	in.fill = func() {
		var result readResult
		defer func() { in.result <- result }()
		defer rescue.Into(&result.err)
		result.n, result.err = r.Read(in.buf[:in.want])
	}
	return in
}

func (in *interruptible) Read(p []byte) (int, error) {
	if isClosed(in.closed) {
		return 0, io.EOF
	}
	in.want = min(len(p), len(in.buf))
	go in.fill()
	select {
	case result := <-in.result:
		return copy(p, in.buf[:result.n]), result.err
	case <-in.closed:
		return 0, io.EOF
	}
}

// Close must be called at most once.
func (in *interruptible) Close() error {
	close(in.closed)
	return nil
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
