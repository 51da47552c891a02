package ringbuf

import (
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// patience is reached only if a wake-up is lost.
const patience = 30 * time.Second

func mustNew(t rapid.TB, frames, channels int) (*Writer, *Reader) {
	t.Helper()
	w, r, err := New(frames, channels)
	if err != nil {
		t.Fatal(err)
	}
	return w, r
}

// numbered returns frames whose samples give their place in the stream.
func numbered(first int64, frames, channels int) []float32 {
	samples := make([]float32, frames*channels)
	for i := range samples {
		samples[i] = float32(first*int64(channels) + int64(i))
	}
	return samples
}

// wait is Wait, but fails where only the deadline ended the sleep.
func wait(t *testing.T, r *Reader) error {
	start := time.Now()
	err := r.Wait(patience)
	if time.Since(start) >= patience {
		t.Error("a wake-up was lost")
		return ErrTimeout
	}
	return err
}

func TestBehavesAsAQueueWithGaps(t *testing.T) {
	type frame struct{ place, stamp int64 }
	rapid.Check(t, func(t *rapid.T) {
		channels := rapid.IntRange(1, 3).Draw(t, "channels")
		size := 1 << rapid.IntRange(0, 4).Draw(t, "log size")
		w, r := mustNew(t, rapid.IntRange(size/2+1, size).Draw(t, "frames"), channels)
		// Start just before the positions wrap.
		start := math.MaxUint64 - rapid.Uint64Range(0, 40).Draw(t, "start")
		w.written, w.read, w.runs, r.written, r.read, r.runs = start, start, start, start, start, start
		w.ring.written.Store(start)
		w.ring.read.Store(start)
		w.entered = start
		w.ring.begun.Store(start)
		w.ring.entered.Store(start)

		var queue []frame
		var offered, seen, stamp int64
		t.Repeat(map[string]func(*rapid.T){
			"write": func(t *rapid.T) {
				n := rapid.IntRange(0, size+2).Draw(t, "n")
				partial := make([]float32, rapid.IntRange(0, channels-1).Draw(t, "partial"))
				stamp++
				want := min(n, size-len(queue))
				if got := w.Write(append(numbered(offered, n, channels), partial...), stamp); got != want {
					t.Fatalf("stored %d frames, want %d", got, want)
				}
				for i := range int64(want) {
					queue = append(queue, frame{offered + i, stamp})
				}
				offered += int64(n)
			},
			"skip": func(t *rapid.T) {
				n := rapid.Int64Range(-1, 5).Draw(t, "n")
				w.Skip(n)
				offered += max(0, n)
			},
			"free": func(t *rapid.T) {
				if got := w.Free(); got != size-len(queue) {
					t.Fatalf("%d free with %d of %d used", got, len(queue), size)
				}
			},
			"read": func(t *rapid.T) {
				dst := make([]float32, rapid.IntRange(0, (size+1)*channels).Draw(t, "samples"))
				var want Block
				for want.Frames < min(len(queue), len(dst)/channels) &&
					queue[want.Frames].place == queue[0].place+int64(want.Frames) {
					want = Block{want.Frames + 1, queue[0].place - seen, queue[0].stamp}
				}
				if got := r.Read(dst); got != want {
					t.Fatalf("got %+v, want %+v", got, want)
				}
				if !slices.Equal(dst[:want.Frames*channels], numbered(seen+want.Lost, want.Frames, channels)) {
					t.Fatalf("wrong samples: %v", dst)
				}
				seen += want.Lost + int64(want.Frames)
				queue = queue[want.Frames:]
			},
		})
	})
}

// offer writes numbered frames in runs of 1 to 5, each stamped with its place,
// and returns how many it offered. The last is sure to be stored.
func offer(w *Writer, channels int) (offered int64) {
	for left := 6000; left >= 0; left-- {
		for left%3 == 0 && w.Free() == 0 {
			runtime.Gosched()
		}
		n := 1 + left%5
		w.Write(numbered(offered, n, channels), offered)
		offered += int64(n)
	}
	return offered
}

func TestEveryFrameIsDeliveredOrCountedUnderStress(t *testing.T) {
	const channels = 2
	for _, size := range []int{1, 2, 4, 16} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			w, r := mustNew(t, size, channels)
			var offered int64
			go func() {
				defer r.Close()
				offered = offer(w, channels)
			}()
			var seen int64
			dst := make([]float32, 7*channels)
			for i := 0; ; i++ {
				if err := wait(t, r); errors.Is(err, io.EOF) {
					break
				} else if err != nil {
					t.Fatal(err)
				}
				b := r.Read(dst[:(1+i%7)*channels])
				seen += b.Lost
				if b.Frames == 0 || b.Stamp > seen || b.Stamp < seen-4 ||
					!slices.Equal(dst[:b.Frames*channels], numbered(seen, b.Frames, channels)) {
					t.Fatalf("at frame %d: %+v %v", seen, b, dst)
				}
				seen += int64(b.Frames)
			}
			if seen != offered {
				t.Errorf("accounted for %d of %d frames", seen, offered)
			}
		})
	}
}

// echo returns a function that sends a frame to another goroutine and waits
// for it to come back. One lost wake-up would stop it.
func echo(tb testing.TB) func() {
	tb.Helper()
	ping, pinged := mustNew(tb, 1, 1)
	pong, ponged := mustNew(tb, 1, 1)
	tb.Cleanup(pinged.Close)
	go func() {
		frame := make([]float32, 1)
		for pinged.Wait(2*patience) == nil {
			pinged.Read(frame)
			pong.Write(frame, 0)
		}
	}()
	frame := make([]float32, 1)
	return func() {
		start := time.Now()
		ping.Write(frame, 0)
		if err := ponged.Wait(patience); err != nil || time.Since(start) >= patience || ponged.Read(frame).Frames != 1 {
			tb.Fatalf("a wake-up was lost: %v", err)
		}
	}
}

func TestWakingIsNeverLostAndAllocatesNothing(t *testing.T) {
	if n := testing.AllocsPerRun(2000, echo(t)); n != 0 {
		t.Errorf("%v allocations a round trip", n)
	}
	roundTrip := echo(t) // again on all processors: AllocsPerRun uses one
	for range 5000 {
		roundTrip()
	}
}

func TestWaitEnds(t *testing.T) {
	_, r := mustNew(t, 1, 1)
	for _, timeout := range []time.Duration{-1, 0, time.Millisecond} {
		if err := r.Wait(timeout); !errors.Is(err, ErrTimeout) {
			t.Errorf("Wait(%v) = %v", timeout, err)
		}
	}
	go func() {
		for !r.ring.asleep.Load() {
			runtime.Gosched()
		}
		r.Close()
		r.Close()
	}()
	for range 2 {
		if err := wait(t, r); !errors.Is(err, io.EOF) {
			t.Errorf("Wait after Close = %v", err)
		}
	}
}

func TestNewRefusesBadSizes(t *testing.T) {
	for _, size := range [][2]int{{0, 1}, {1, 0}, {-1, -1}, {maxSamples, 2}, {math.MaxInt, math.MaxInt}} {
		if _, _, err := New(size[0], size[1]); err == nil {
			t.Errorf("New accepted %v", size)
		}
	}
}

func BenchmarkWriteAndRead128Frames(b *testing.B) {
	w, r := mustNew(b, 4096, 1)
	block := make([]float32, 128)
	for b.Loop() {
		w.Write(block, 0)
		r.Read(block)
	}
}

func BenchmarkWakeRoundTrip(b *testing.B) {
	roundTrip := echo(b)
	for b.Loop() {
		roundTrip()
	}
}
