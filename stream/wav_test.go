package stream

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/iotest"
	"time"

	"pgregory.net/rapid"
)

func chunk(id string, size uint32, body string) string {
	return string(binary.LittleEndian.AppendUint32([]byte(id), size)) + body
}

func riff(chunks ...string) string {
	body := "WAVE" + strings.Join(chunks, "")
	return chunk("RIFF", uint32(len(body)), body)
}

// fmtBody returns the plain format fields at 8 kHz.
func fmtBody(tag, channels, bits uint16) string {
	b, _ := binary.Append(nil, binary.LittleEndian, []uint16{tag, channels, 8000, 0, 0, 0, channels * bits / 8, bits})
	return string(b)
}

func plainFmt(tag, channels, bits uint16) string {
	return chunk("fmt ", 16, fmtBody(tag, channels, bits))
}

func extensibleFmt(tag string, bits uint16) string {
	return chunk("fmt ", 40, fmtBody(wavExtensible, 1, bits)+"\x16\x00\x00\x00\x04\x00\x00\x00"+tag+subFormatTail)
}

func mustDecode(t rapid.TB, r io.Reader) Source {
	t.Helper()
	src, err := Decode(r, "test")
	if err != nil {
		t.Fatal(err)
	}
	return src
}

const halves16 = "\x00\x40\x00\xC0" // 0.5 and -0.5

var (
	mono16   = plainFmt(1, 1, 16)
	list     = chunk("LIST", 4, "INFO")
	goodWAVs = map[string]string{
		"16-bit":            riff(mono16, chunk("data", 4, halves16)),
		"24-bit stereo":     riff(plainFmt(1, 2, 24), chunk("data", 6, "\x00\x00\x40\x00\x00\xC0")),
		"extensible 32-bit": riff(extensibleFmt("\x01\x00", 32), chunk("data", 8, "\x00\x00\x00\x40\x00\x00\x00\xC0")),
		"extensible float":  riff(extensibleFmt("\x03\x00", 32), chunk("data", 8, "\x00\x00\x00\x3F\x00\x00\x00\xBF")),
		"other chunks":      riff(chunk("JUNK", 3, "odd\x00"), mono16, list, chunk("data", 4, halves16), list),
		"ffmpeg pipe":       riff(mono16, chunk("data", 0xFFFFFFFF, halves16)),
		"sox pipe":          riff(mono16, chunk("data", 0x7FFFF000, halves16)),
		"arecord pipe":      riff(mono16, chunk("data", 0x80000000, halves16)),
		"zero length pipe":  riff(mono16, chunk("data", 0, "")) + halves16,
		"cut off":           riff(mono16, chunk("data", 100, halves16+"\x01")),
	}
)

func TestDecodeReadsEachLayoutAByteAtATime(t *testing.T) {
	for name, file := range goodWAVs {
		src := mustDecode(t, iotest.OneByteReader(strings.NewReader(file)))
		if info := src.Info(); info.Rate != 8000 || (info.Frames == 0) != strings.HasSuffix(name, "pipe") {
			t.Errorf("%s: %+v", name, info)
		}
		if got := mustReadAll(t, src, 3); !slices.Equal(got, []float32{0.5, -0.5}) {
			t.Errorf("%s: %v", name, got)
		}
	}
	empty := riff(mono16, chunk("data", 0, ""), list)
	if got := mustReadAll(t, mustDecode(t, strings.NewReader(empty)), 8); len(got) > 0 {
		t.Errorf("a chunk after no sound was read as %v", got)
	}
}

func TestOpenNamesTheFileAndTheCause(t *testing.T) {
	dir := t.TempDir()
	check := func(path, want string) {
		_, err := Open(path)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "cannot read \"") || strings.Contains(err.Error(), "\x1b") {
			t.Errorf("got %q, want %q", err, want)
		}
	}
	for want, file := range map[string]string{
		"is empty":       "",
		"not a RIFF WAV": "hello",
		"cut off":        riff(chunk("JUNK", 0xFFFFFFFF, "")),
		"no format":      riff(chunk("data", 0, "")),
		"only 2 bytes":   riff(chunk("fmt ", 2, "ab")),
		"0 channels":     riff(plainFmt(1, 0, 16)),
		"8-bit integer":  riff(plainFmt(1, 1, 8)),
		"64-bit float":   riff(plainFmt(3, 1, 64)),
		"format 0x0055":  riff(plainFmt(0x55, 1, 16)),
	} {
		path := filepath.Join(dir, "a.wav")
		if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
			t.Fatal(err)
		}
		check(path, want)
	}
	check(dir, "it is a folder")
	check(filepath.Join(dir, "\x1b[2J"), `\x1b[2J`)
}

func FuzzDecode(f *testing.F) {
	for _, file := range goodWAVs {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if src, err := Decode(bytes.NewReader(file), "fuzz"); err == nil {
			if n := len(mustReadAll(t, src, maxChannels)); n > len(file)/2 {
				t.Errorf("%d samples from %d bytes", n, len(file))
			}
		}
	})
}

func TestWrittenSamplesComeBackWithinHalfAStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		encoding := Encoding(rapid.IntRange(0, int(Float32)).Draw(t, "encoding"))
		channels, frames := rapid.IntRange(1, 5).Draw(t, "channels"), rapid.IntRange(0, 9).Draw(t, "frames")
		want := rapid.SliceOfN(rapid.Float32Range(-2, 2), channels*frames, channels*frames).Draw(t, "samples")
		size := rapid.SampledFrom([]int{4 * len(want), 0}).Draw(t, "size")
		in := riff(plainFmt(3, uint16(channels), 32), chunk("data", uint32(size), "")) + string(Float32.encode(nil, want))
		var pipe bytes.Buffer
		if err := WriteWAV(context.Background(), &pipe, mustDecode(t, strings.NewReader(in)), encoding); err != nil {
			t.Fatal(err)
		}
		if size > 0 && (pipe.Len()%2 != 0 || int(binary.LittleEndian.Uint32(pipe.Bytes()[4:])) != pipe.Len()-8) {
			t.Fatalf("the RIFF size is wrong: %q", &pipe)
		}
		got := mustReadAll(t, mustDecode(t, &pipe), 7)
		step := math.Ldexp(1, 1-8*encoding.size())
		if !slices.EqualFunc(got, want, func(g, w float32) bool {
			return encoding == Float32 && g == w || encoding != Float32 && math.Abs(float64(g)-max(-1, min(1-step, float64(w)))) <= max(step/2, 1e-9)
		}) {
			t.Fatalf("got %v", got)
		}
	})
}

// smallDisk is a file that calls full when a write would pass its capacity.
type smallDisk struct {
	*os.File
	capacity int64
	full     func() error
}

func (d smallDisk) Write(p []byte) (int, error) {
	at, _ := d.Seek(0, io.SeekCurrent)
	if at+int64(len(p)) > d.capacity {
		if err := d.full(); err != nil {
			n, _ := d.File.Write(p[:d.capacity-at])
			return n, err
		}
	}
	return d.File.Write(p)
}

func TestHeaderHasTheTrueLengthHoweverWritingEnds(t *testing.T) {
	for _, c := range []struct {
		duration time.Duration
		flag     int
		want     error
	}{
		{0, 0, context.Canceled},
		{time.Hour, 0, context.Canceled},
		{1000 * time.Hour, 0, context.Canceled},
		{time.Hour, 0, syscall.ENOSPC},
		{0, os.O_APPEND, context.Canceled},
	} {
		path := filepath.Join(t.TempDir(), "out.wav")
		f, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY|c.flag, 0o600)
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		disk := smallDisk{f, 30001, func() error {
			if errors.Is(c.want, syscall.ENOSPC) {
				return c.want
			}
			cancel()
			return nil
		}}
		signal := Signal{Rate: 8000, Hz: 440, Amplitude: 1, Duration: c.duration}
		if err := WriteWAV(ctx, disk, mustGenerate(t, signal), Float32); !errors.Is(err, c.want) {
			t.Errorf("%+v: %v", c, err)
		}
		cancel()
		src, err := Open(path)
		if err != nil {
			t.Fatal(err)
		}
		got := mustReadAll(t, src, 512)
		if signal.Duration = time.Minute / 10; len(got) < 7000 || !slices.Equal(got, generate(t, signal)[:len(got)]) {
			t.Errorf("%+v: the %d samples are not the signal's", c, len(got))
		}
		if frames := src.Info().Frames; c.flag == 0 && frames != int64(len(got)) {
			t.Errorf("%+v: the header says %d of %d frames", c, frames, len(got))
		}
		if err := errors.Join(f.Close(), src.Close()); err != nil {
			t.Error(err)
		}
	}
}
