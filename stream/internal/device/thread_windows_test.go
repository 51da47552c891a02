package device

import sys "golang.org/x/sys/windows"

func threadID() int { return int(sys.GetCurrentThreadId()) }
