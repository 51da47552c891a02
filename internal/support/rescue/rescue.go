// Package rescue turns a panic into an error. A panic on any goroutine would
// otherwise end the program with the terminal raw and its files unfinished.
package rescue

import (
	"fmt"
	"runtime/debug"
)

// A PanicError is a fault in the program itself.
type PanicError struct {
	Cause string
	Stack []byte
}

func (e *PanicError) Error() string { return "internal error: " + e.Cause }

// Into stops a panic and stores it in err. It must itself be deferred.
func Into(err *error) {
	if cause := recover(); cause != nil {
		*err = &PanicError{fmt.Sprint(cause), debug.Stack()}
	}
}

// Call returns the error of f, or its panic.
func Call(f func() error) (err error) {
	defer Into(&err)
	return f()
}
