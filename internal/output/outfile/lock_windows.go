package outfile

import (
	"errors"
	"math"
	"os"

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
