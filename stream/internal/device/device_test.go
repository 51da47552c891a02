package device

import (
	"errors"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// fakeDevice brings about what a real server cannot be made to do on cue.
func fakeDevice(rate float64, channels int, start func(callback), stop func()) opener {
	return func(request, direction) (*port, error) {
		return &port{
			info:  Info{Rate: rate, Channels: channels, Live: true},
			start: func(cb callback) error { start(cb); return nil },
			close: func() error { stop(); return nil },
			log:   func(string) {},
		}, nil
	}
}

func TestCaptureReportsEachKindOfGap(t *testing.T) {
	var call callback
	src, err := startCapture(request{}, fakeDevice(8, 1, func(cb callback) { call = cb }, func() {}))
	if err != nil {
		t.Fatal(err)
	}
	samples := make([]float32, 20)
	expect := func(frames int, lost int64) Block {
		t.Helper()
		got, err := src.Read(samples)
		if err != nil || got.Frames != frames || got.Lost != lost {
			t.Fatalf("%+v, %v; want %d frames after %d lost", got, err, frames, lost)
		}
		return got
	}
	before := time.Now()
	call(samples[:3], false)
	after := time.Now()
	call(samples[:12], true) // the device overflows, and then the ring
	if at := expect(3, 0).Arrived; at.Before(before) || at.After(after) {
		t.Errorf("arrived at %v, outside the callback", at)
	}
	expect(5, 1)
	call(samples[:2], false)
	expect(2, 7)
}

func TestWatchdogLimits(t *testing.T) {
	fed := watchdog{quiet: time.Hour}
	fed.feed()
	for want, dog := range map[time.Duration]watchdog{
		startTime: {}, stallTime: fed, 2 * time.Second: {fed: true, buffer: time.Second},
	} {
		if dog.starve(want-1) != nil || !errors.Is(dog.starve(1), ErrStalled) {
			t.Errorf("no stall at exactly %v", want)
		}
	}
}

// soundOf returns a sound of one channel at 8 kHz.
func soundOf(samples []float32) Sound {
	return Sound{Info{Rate: 8000, Channels: 1}, func(into []float32) (int, error) {
		n := copy(into, samples)
		samples = samples[n:]
		if n == 0 {
			return 0, io.EOF
		}
		return n, nil
	}, func() error { return nil }}
}

func TestPlayDeliversEveryFrameToEveryChannel(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var heard []float32
		stop := make(chan struct{})
		device := fakeDevice(8000, 2, func(cb callback) {
			go func() {
				for buf := make([]float32, 160); ; heard = append(heard, buf...) {
					select {
					case <-stop:
						return
					case <-time.After(10 * time.Millisecond):
						cb(buf, false)
					}
				}
			}()
		}, func() { stop <- struct{}{}; synctest.Wait() })
		signal := make([]float32, 16008)
		for i := range signal {
			signal[i] = float32(i + 1)
		}
		if err := play(t.Context(), Config{Channels: 2}, soundOf(signal), device); err != nil {
			t.Fatal(err)
		}
		var want []float32
		for _, x := range signal {
			want = append(want, x, x)
		}
		heard = heard[slices.Index(heard, want[0]):]
		if len(heard) <= len(want) || !slices.Equal(heard[:len(want)], want) || slices.Max(heard[len(want):]) != 0 {
			t.Error("the device did not get the signal and then silence")
		}
	})
}

func TestPlayRefusesARateThatWouldBeOutOfTune(t *testing.T) {
	closed := false
	device := fakeDevice(8040, 1, func(callback) { t.Error("it started") }, func() { closed = true })
	err := play(t.Context(), Config{}, soundOf(nil), device)
	if err == nil || !strings.Contains(err.Error(), "8040 Hz") || !closed {
		t.Errorf("%v; closed: %v", err, closed)
	}
}

func TestASerializerGivesUpOnAHungCallAndTidiesLater(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		turn, release := newSerializer(), make(chan struct{})
		defer close(turn)
		var undone, closed atomic.Bool
		for _, err := range []error{
			turn.run(time.Second, func() error { <-release; return nil }, func() { undone.Store(true) }),
			turn.run(time.Second, func() error { t.Error("an abandoned open ran"); return nil }, func() {}),
			turn.run(time.Second, func() error { closed.Store(true); return nil }, nil),
		} {
			if !errors.Is(err, ErrStalled) {
				t.Errorf("got %v", err)
			}
		}
		synctest.Wait()
		close(release)
		synctest.Wait()
		if !undone.Load() || !closed.Load() {
			t.Errorf("undone: %v, closed: %v", undone.Load(), closed.Load())
		}
	})
}
