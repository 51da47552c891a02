package outfile

import (
	"errors"
	"math"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

// tryLock locks a file until it is closed. It returns false only if another has the lock.
// A file system that has no locks is written without them.
func tryLock(f *os.File) bool {
	// Windows bars readers from what is locked, so the lock is on a byte far beyond the end.
	place := windows.Overlapped{OffsetHigh: math.MaxInt32}
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	return !errors.Is(windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, 1, 0, &place), windows.ERROR_LOCK_VIOLATION)
}

// openLockFile tries for a while, because Windows refuses to open a file while another run is removing it.
// One of those refusals is also the answer for a folder that may not be written, so it cannot wait for long.
func openLockFile(path string) (*os.File, error) {
	const tries, pause = 200, 5 * time.Millisecond
	for try := 1; ; try++ {
		f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
		refused := errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_ACCESS_DENIED)
		if !refused || try == tries {
			return f, err
		}
		time.Sleep(pause)
	}
}
