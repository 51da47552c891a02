//go:build !linux

package soundtest

import "syscall"

// dieWithParent has nothing to set: no child is started on these systems.
func dieWithParent() *syscall.SysProcAttr { return nil }
