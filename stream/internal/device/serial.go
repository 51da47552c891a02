package device

import (
	"fmt"
	"time"

	"github.com/nift/nift/internal/support/rescue"
)

// A serializer runs calls one at a time, for a library that is not thread-safe
// and whose calls can hang. It is a channel with room for one.
type serializer chan struct{}

// run waits for its turn and makes the call, and gives up after limit.
// If it gives up and undo is nil, the call is still made when its turn comes.
// With an undo, a call that has not begun is dropped, and one that succeeds too late is undone.
func (t serializer) run(limit time.Duration, call func() error, undo func()) error {
	result, abandoned := make(chan error), make(chan struct{})
	go func() {
		drop := abandoned
		if undo == nil {
			drop = nil
		}
		select {
		case t <- struct{}{}:
		case <-drop:
			return
		}
		defer func() { <-t }()
		err := rescue.Call(call)
		select {
		case result <- err:
		case <-abandoned:
			if err == nil && undo != nil {
				undo()
			}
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
