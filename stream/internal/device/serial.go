package device

import (
	"fmt"
	"runtime"
	"time"

	"github.com/nift/nift/internal/support/rescue"
)

// A serializer runs calls one at a time, for a library that is not thread-safe and whose calls can hang.
// It runs them all on one thread, because WASAPI works only on the thread for which it has initialized COM.
type serializer chan func()

// newSerializer starts the thread, which lasts until the serializer is closed.
func newSerializer() serializer {
	s := make(serializer)
	go func() {
		runtime.LockOSThread()
		for job := range s {
			job()
		}
	}()
	return s
}

// run waits for its turn and makes the call, and gives up after limit.
// If it gives up and undo is nil, the call is still made when its turn comes.
// With an undo, a call that has not begun is dropped, and one that succeeds too late is undone.
func (s serializer) run(limit time.Duration, call func() error, undo func()) error {
	result, abandoned := make(chan error), make(chan struct{})
	job := func() {
		err := rescue.Call(call)
		select {
		case result <- err:
		case <-abandoned:
			if err == nil && undo != nil {
				undo()
			}
		}
	}
	go func() {
		drop := abandoned
		if undo == nil {
			drop = nil
		}
		select {
		case s <- job:
		case <-drop:
		}
	}()
	select {
	case err := <-result:
		return err
	case <-time.After(limit):
		close(abandoned)
		return fmt.Errorf("%w: no answer in %v", ErrStalled, limit)
	}
}
