//go:build !ringbuf_pipe

package ringbuf

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func newBell() (bell, error) {
	fd, err := unix.Eventfd(0, unix.EFD_NONBLOCK|unix.EFD_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("eventfd", err)
	}
	f := os.NewFile(uintptr(fd), "ringbuf")
	return &fileBell{in: f, out: f, fd: fd}, nil
}

// writeToken makes a raw call: an ordinary one lets the scheduler take the
// processor away, and would then wait to get one back.
func writeToken(fd int) {
	_, _, _ = unix.RawSyscall(unix.SYS_WRITE, uintptr(fd), uintptr(unsafe.Pointer(&token)), uintptr(len(token)))
}
