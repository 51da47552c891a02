package device

import (
	"fmt"
	"time"

	"github.com/nift/nift/internal/support/rescue"
)

// A serializer runs calls one at a time, for a library that is not thread-safe
// and whose calls can hang. It is a channel with room for one.
type serializer chan struct{}

// run waits at most the given time for its turn and for call together. A call
// that it gives up on still runs when it can, and is followed by undo, if there
// is one and the call succeeded; except that a call with an undo is dropped if
// it has not begun.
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
