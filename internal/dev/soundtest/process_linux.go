package soundtest

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// dieWithParent ends a child even if the test panics or times out.
func dieWithParent() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}

// waitForOtherJACKTests holds a lock until the test ends. JACK names a client's socket after the client alone,
// so the tests of two packages could otherwise collide.
func waitForOtherJACKTests(t testing.TB) {
	t.Helper()
	lock, err := os.Create(filepath.Join(os.TempDir(), fmt.Sprint("nift-jack-tests-", os.Getuid())))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { lock.Close() })
	if err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX); err != nil {
		t.Fatal(err)
	}
}
