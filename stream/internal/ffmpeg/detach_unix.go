//go:build unix

package ffmpeg

import (
	"os/exec"
	"syscall"
)

// detach keeps the terminal's Ctrl-C from ffmpeg, whose death would look like a
// damaged file. If this program dies, ffmpeg ends as its pipes close.
func detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }
