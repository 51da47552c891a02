package soundtest

import "syscall"

// dieWithParent ends a child even if the test panics or times out.
func dieWithParent() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
