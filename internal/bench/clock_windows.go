package bench

import (
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	kernel32        = windows.NewLazySystemDLL("kernel32.dll")
	queryCounter    = kernel32.NewProc("QueryPerformanceCounter")
	countsPerSecond = sync.OnceValue(func() int64 { return query(kernel32.NewProc("QueryPerformanceFrequency")) })
)

// fineClock returns the time since some fixed moment. It reads the performance counter,
// because Go's clock on Windows moves in steps of up to 16 ms, and a block takes microseconds.
func fineClock() time.Duration {
	counts, rate := query(queryCounter), countsPerSecond()
	return time.Duration(counts/rate)*time.Second + time.Duration(counts%rate)*time.Second/time.Duration(rate)
}

func query(proc *windows.LazyProc) (value int64) {
	_, _, _ = proc.Call(uintptr(unsafe.Pointer(&value))) // Windows documents that these never fail
	return value
}
