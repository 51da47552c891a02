//go:build cgo

package device

/*
#include <stdio.h>

// Only some C libraries let stderr be assigned. With the others, such as musl,
// the messages still reach standard error.
#if defined(__GLIBC__) || defined(__APPLE__) || defined(__FreeBSD__)
static FILE *spare;

static int open_spare(int fd) {
	spare = fdopen(fd, "w");
	return spare ? setvbuf(spare, NULL, _IONBF, 0) : -1;
}

static void swap_stderr(void) {
	FILE *was = stderr;
	stderr = spare;
	spare = was;
}
#else
static int open_spare(int fd) { return 0; }
static void swap_stderr(void) {}
#endif
*/
import "C"

import (
	"fmt"
	"os"
)

// openCStream makes f the stream that swapCStderr puts in. f must stay open.
func openCStream(f *os.File) error {
	if status, err := C.open_spare(C.int(f.Fd())); status != 0 {
		return fmt.Errorf("cannot divert the sound libraries' messages: %w", err)
	}
	return nil
}

// swapCStderr exchanges C's stderr with that stream.
func swapCStderr() { C.swap_stderr() }
