//go:build linux

package e2e

import (
	"os"
	"os/signal"
	"syscall"
)

// Under nohup, the programs that the tests start would inherit an ignored
// SIGHUP, and rightly outlive it. A signal that is handled is not inherited.
func init() {
	if signal.Ignored(syscall.SIGHUP) {
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	}
}
