package device

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// A fakeLibrary has a speaker and a microphone. Like PortAudio, it cannot see
// that the microphone has come back while the speaker is open.
type fakeLibrary struct {
	speakerOpen, unplugged atomic.Bool
	heard                  []float32
}

func (l *fakeLibrary) open(config request, dir direction) (*port, error) {
	if dir == input {
		if config.again != nil && (l.unplugged.Load() || l.speakerOpen.Load()) {
			return nil, ErrNoDevice
		}
		return fakeDevice(8000, 1, func(callback) {}, func() {})(config, dir)
	}
	l.speakerOpen.Store(true)
	stop := make(chan struct{})
	return fakeDevice(8000, 1, func(cb callback) { go l.listen(cb, stop) }, func() {
		stop <- struct{}{}
		l.speakerOpen.Store(false)
	})(config, dir)
}

func (l *fakeLibrary) listen(cb callback, stop <-chan struct{}) {
	for buf := make([]float32, 80); ; l.heard = append(l.heard, buf...) {
		select {
		case <-stop:
			return
		case <-time.After(10 * time.Millisecond):
			cb(buf, false)
		}
	}
}

func TestPlaybackMakesWayForASearchAndLosesNoFrame(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l fakeLibrary
		microphone, err := startCapture(request{}, l.open)
		if err != nil {
			t.Fatal(err)
		}
		signal := make([]float32, 60*8000)
		for i := range signal {
			signal[i] = float32(i + 1)
		}
		played := make(chan error)
		go func() { played <- play(t.Context(), Config{}, soundOf(signal), l.open) }()
		time.Sleep(time.Second) // The clock here is synctest's.

		l.unplugged.Store(true)
		time.AfterFunc(10*time.Second, func() { l.unplugged.Store(false) })
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		defer cancel()
		if _, err := microphone.Reconnect(ctx); err != nil {
			t.Errorf("Reconnect = %v", err)
		}
		if err := <-played; err != nil {
			t.Errorf("play = %v", err)
		}
		if sound := slices.DeleteFunc(l.heard, func(v float32) bool { return v == 0 }); !slices.Equal(sound, signal) {
			t.Errorf("the speaker got %d of the %d frames, or got them out of order", len(sound), len(signal))
		}
	})
}

func TestPlaybackThatWaitsForASearchCanBeCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		if err := beginSearch(t.Context()); err != nil {
			t.Fatal(err)
		}
		defer endSearch()
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		var l fakeLibrary
		err := play(ctx, Config{}, soundOf([]float32{1}), l.open)
		if !errors.Is(err, context.DeadlineExceeded) || len(l.heard) > 0 {
			t.Errorf("play = %v, after %d frames", err, len(l.heard))
		}
	})
}
