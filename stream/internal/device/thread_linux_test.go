package device

import "syscall"

func threadID() int { return syscall.Gettid() }
