//go:build linux || windows

package device

import (
	"runtime"
	"sync"
	"testing"
	"time"
)

func TestASerializerMakesEveryCallOnAThreadOfItsOwn(t *testing.T) {
	turn := newSerializer()
	defer close(turn)
	threads := map[int]bool{}
	var callers sync.WaitGroup
	for range 200 {
		callers.Go(func() {
			runtime.LockOSThread() // The thread then ends with this goroutine, so the runtime keeps making new ones.
			if err := turn.run(time.Hour, func() error { threads[threadID()] = true; return nil }, nil); err != nil {
				t.Error(err)
			}
		})
	}
	callers.Wait()
	if len(threads) != 1 {
		t.Errorf("the calls ran on %d threads", len(threads))
	}
}
