package ringbuf

import (
	"os"
	"runtime"
	"time"

	"golang.org/x/sys/windows"
)

// eventBell rings through an event that resets itself.
type eventBell struct{ event windows.Handle }

func newBell() (bell, error) {
	event, err := windows.CreateEvent(nil, 0, 0, nil)
	if err != nil {
		return nil, os.NewSyscallError("CreateEvent", err)
	}
	b := &eventBell{event}
	runtime.AddCleanup(b, func(h windows.Handle) { _ = windows.CloseHandle(h) }, event)
	return b, nil
}

func (b *eventBell) ring() {
	_ = windows.SetEvent(b.event) // fails only on a bad handle
	runtime.KeepAlive(b)
}

func (b *eventBell) wait(deadline time.Time) error {
	ms := min(max(time.Until(deadline).Milliseconds()+1, 0), windows.INFINITE-1)
	_, err := windows.WaitForSingleObject(b.event, uint32(ms))
	runtime.KeepAlive(b)
	return os.NewSyscallError("WaitForSingleObject", err)
}
