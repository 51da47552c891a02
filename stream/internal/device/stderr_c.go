//go:build cgo

package device

/*
#define _GNU_SOURCE
#include <stdio.h>
#include <string.h>
#include <unistd.h>

// Only some C libraries let stderr be assigned. With the others, such as musl,
// the messages still reach standard error.
#if defined(__GLIBC__) || defined(__APPLE__) || defined(__FreeBSD__)
static FILE *spare;
static int spare_fd;

// A failed assertion aborts before anybody could read the pipe, so its message
// goes straight to standard error.
static ssize_t divert(void *unused, const char *text, size_t size) {
	return write(memmem(text, size, "Assertion", strlen("Assertion")) ? STDERR_FILENO : spare_fd, text, size);
}

#if defined(__GLIBC__)
static FILE *open_diverted(void) { return fopencookie(NULL, "w", (cookie_io_functions_t){.write = divert}); }
#else
static int divert_bsd(void *unused, const char *text, int size) { return divert(unused, text, size); }
static FILE *open_diverted(void) { return fwopen(NULL, divert_bsd); }
#endif

static int open_spare(int fd) {
	spare_fd = fd;
	spare = open_diverted();
	return spare ? setvbuf(spare, NULL, _IOLBF, BUFSIZ) : -1;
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
