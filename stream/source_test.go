package stream

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/internal/support/rescue"
)

func TestEverySourceKeepsTheContract(t *testing.T) {
	endless := Signal{Rate: 8000, Hz: 440, SNR: new(0.0)}
	for name, open := range map[string]func() Source{
		"generator": func() Source { return mustGenerate(t, endless) },
		"paced":     func() Source { return Paced(mustGenerate(t, endless)) },
		"pipe": func() Source {
			return mustDecode(t, strings.NewReader(goodFiles["ffmpeg pipe"]+strings.Repeat(halves16, 100)))
		},
	} {
		src, buf := open(), &audio.Float32Buffer{Data: make([]float32, 2)}
		if _, err := src.Read(&audio.Float32Buffer{}); !errors.Is(err, io.ErrShortBuffer) {
			t.Errorf("%s: with no room, %v", name, err)
		}
		if n := testing.AllocsPerRun(20, func() {
			if block, err := src.Read(buf); block.Frames != 2 || err != nil {
				t.Errorf("%s: %+v, %v", name, block, err)
			}
		}); n != 0 {
			t.Errorf("%s: %v allocations a Read", name, n)
		}
		if err := errors.Join(src.Close(), src.Close()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if block, err := src.Read(buf); block.Frames != 0 || !errors.Is(err, io.EOF) {
			t.Errorf("%s: after Close, %+v, %v", name, block, err)
		}
	}
}

func TestCloseEndsAWaitingRead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		defer func() { _ = w.Close() }()
		for i, src := range []Source{
			mustDecode(t, io.MultiReader(strings.NewReader(goodFiles["sox pipe"]), r)),
			Paced(mustGenerate(t, Signal{Rate: 1, Hz: 0.1})),
		} {
			go func() {
				synctest.Wait()
				_ = src.Close()
			}()
			// The pipe's two frames come at once, without waiting for a full buffer.
			if got, want := len(mustReadAll(t, src, 64)), []int{2, 0}[i]; got != want {
				t.Errorf("source %d gave %d frames, want %d", i, got, want)
			}
		}
	})
}

func TestPacedKeepsTimeAndCatchesUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		signal := Signal{Rate: 8000, Hz: 440, Amplitude: 1, Duration: time.Second}
		src, start := Paced(mustGenerate(t, signal)), time.Now()
		buf := &audio.Float32Buffer{Data: make([]float32, 4096)}
		block, err := src.Read(buf)
		if err != nil || block.Frames != 40 || time.Since(start) != pacedBlock || Paced(src) != src {
			t.Fatalf("%+v, %v after %v", block, err, time.Since(start))
		}
		time.Sleep(time.Second / 2)
		if !slices.Equal(append(buf.Data[:40], mustReadAll(t, src, 4096)...), generate(t, signal)) {
			t.Error("the samples changed")
		}
		if took := time.Since(start); took != time.Second {
			t.Errorf("a second took %v", took)
		}
	})
}

type panickyReader struct{}

func (panickyReader) Read([]byte) (int, error) { panic("a bug") }

func TestAPanicInAPipeBecomesAnError(t *testing.T) {
	_, err := Decode(panickyReader{}, "pipe")
	if _, ok := errors.AsType[*rescue.PanicError](err); !ok {
		t.Errorf("got %v", err)
	}
}
