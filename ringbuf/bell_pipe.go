//go:build unix && (!linux || ringbuf_pipe)

// The ringbuf_pipe tag lets Linux test this file.

package ringbuf

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

func newBell() (bell, error) {
	in, out, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	fd := int(out.Fd())
	if err := unix.SetNonblock(fd, true); err != nil {
		return nil, errors.Join(err, in.Close(), out.Close())
	}
	return &fileBell{in: in, out: out, fd: fd}, nil
}

func writeToken(fd int) {
	_, _ = unix.Write(fd, token[:])
}
