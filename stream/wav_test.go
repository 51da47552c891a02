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

const (
	wavExtensible = 0xFFFE
	subFormatTail = "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71"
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
	b, _ := binary.Append(nil, binary.LittleEndian, []uint16{
		tag, channels, 8000, 0, 0, 0, channels * ((bits + 7) / 8), bits,
	})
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

const (
	halves16   = "\x00\x40\x00\xC0" // 0.5 and -0.5
	halves16BE = "\x40\x00\xC0\x00"
	id3Tag     = "ID3\x04\x00\x00\x00\x00\x00\x02\xFF\xFB"
)

func rf64(size uint64) string {
	sizes, _ := binary.Append(nil, binary.LittleEndian, []uint64{0, size, 0})
	return chunk("RF64", unknownSize, "WAVE") + chunk("ds64", 24, string(sizes)) + mono16 + chunk("data",
		unknownSize, halves16)
}

// aiff returns 16-bit mono at 8 kHz, which is AIFC if it has a compression code.
func aiff(code string, soundSize uint32, sound string) string {
	kind, comm := "AIFF", "\x00\x01\x00\x00\x00\x02\x00\x10\x40\x0B\xFA\x00\x00\x00\x00\x00\x00\x00"+code
	if code != "" {
		kind = "AIFC"
	}
	be := func(n uint32) string { return string(binary.BigEndian.AppendUint32(nil, n)) }
	return "FORM" + be(0) + kind + "COMM" + be(uint32(len(comm))) + comm + "SSND" + be(soundSize) + be(0) + be(0) + sound
}

var (
	mono16    = plainFmt(1, 1, 16)
	list      = chunk("LIST", 4, "INFO")
	goodFiles = map[string]string{
		"16-bit":            riff(mono16, chunk("data", 4, halves16)),
		"24-bit stereo":     riff(plainFmt(1, 2, 24), chunk("data", 6, "\x00\x00\x40\x00\x00\xC0")),
		"extensible 32-bit": riff(extensibleFmt("\x01\x00", 32), chunk("data", 8, "\x00\x00\x00\x40\x00\x00\x00\xC0")),
		"extensible float":  riff(extensibleFmt("\x03\x00", 32), chunk("data", 8, "\x00\x00\x00\x3F\x00\x00\x00\xBF")),
		"other chunks":      riff(chunk("JUNK", 3, "odd\x00"), mono16, list, chunk("data", 4, halves16), list),
		"ffmpeg pipe":       riff(mono16, chunk("data", 0xFFFFFFFF, halves16)),
		"sox pipe":          riff(mono16, chunk("data", 0x7FFFF000, halves16)),
		"arecord pipe":      riff(mono16, chunk("data", 0x80000000, halves16)),
		"zero length pipe":  riff(mono16, chunk("data", 0, "")) + halves16,
		"8-bit":             riff(plainFmt(1, 1, 8), chunk("data", 2, "\xC0\x40")),
		"12-bit":            riff(plainFmt(1, 1, 12), chunk("data", 4, halves16)),
		"36-bit":            riff(plainFmt(1, 1, 36), chunk("data", 10, "\x00\x00\x00\x00\x40\x00\x00\x00\x00\xC0")),
		"64-bit float": riff(plainFmt(3, 1, 64),
			chunk("data", 16, "\x00\x00\x00\x00\x00\x00\xE0\x3F\x00\x00\x00\x00\x00\x00\xE0\xBF")),
		"unpadded chunk": riff(mono16, chunk("bext", 3, "odd"), chunk("data", 4, halves16)),
		"tagged":         id3Tag + "\x00\x00\x00\x00\x00" + riff(mono16, chunk("data", 4, halves16)),
		"RF64":           rf64(4) + list,
		"RF64 pipe":      rf64(0),
		"RIFX": "RIFX\x00\x00\x00\x28WAVEfmt " +
			"\x00\x00\x00\x10\x00\x01\x00\x01\x00\x00\x1F\x40\x00\x00\x3E\x80\x00\x02\x00\x10data\x00\x00\x00\x04" + halves16BE,
		"AIFF":             aiff("", 12, halves16BE) + list,
		"AIFC":             aiff("sowt", 12, halves16),
		"AIFF ffmpeg pipe": aiff("", 0, halves16BE),
		"AIFF sox pipe":    aiff("", 0x7F000008, halves16BE),
		"cut off":          riff(mono16, chunk("data", 100, halves16+"\x01")),
	}
)

func TestDecodeReadsEachLayoutAByteAtATime(t *testing.T) {
	for name, file := range goodFiles {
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

func TestSoundAfterAZeroLengthIsReadThoughTheFileSizeCountsIt(t *testing.T) {
	for name, sound := range map[string]string{
		"loud": halves16 + halves16, "silent": string(make([]byte, 8)), "like a name": "LIST" + halves16,
	} {
		file := riff(mono16, chunk("data", 0, sound))
		if got := mustReadAll(t, mustDecode(t, strings.NewReader(file)), 8); len(got) != 4 {
			t.Errorf("%s: %v", name, got)
		}
	}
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
			return encoding == Float32 && g == w ||
				encoding != Float32 && math.Abs(float64(g)-max(-1, min(1-step, float64(w)))) <= max(step/2, 1e-9)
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
		signal.Duration = time.Minute / 10
		if len(got) < 7000 || !slices.Equal(got, generate(t, signal)[:len(got)]) {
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
