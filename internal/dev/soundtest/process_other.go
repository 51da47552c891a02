//go:build !linux

package soundtest

import (
	"syscall"
	"testing"
)

// dieWithParent has nothing to set: no child is started on these systems.
func dieWithParent() *syscall.SysProcAttr { return nil }

func waitForOtherJACKTests(testing.TB) {}
