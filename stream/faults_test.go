package stream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/go-audio/audio"
	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/frame"
	"github.com/mewkiz/flac/meta"
)

const flacBlock = 32 // frames

// smallFLAC returns three blocks of 16-bit mono that count up from 0.
func smallFLAC(t testing.TB, rate uint32) []byte {
	t.Helper()
	var file bytes.Buffer
	info := &meta.StreamInfo{
		BlockSizeMin: flacBlock, BlockSizeMax: flacBlock, SampleRate: rate, NChannels: 1, BitsPerSample: 16,
	}
	enc, err := flac.NewEncoder(&file, info)
	for block := int32(0); block < 3 && err == nil; block++ {
		sub := &frame.Subframe{SubHeader: frame.SubHeader{Pred: frame.PredVerbatim}, NSamples: flacBlock}
		for i := range int32(flacBlock) {
			sub.Samples = append(sub.Samples, block*flacBlock+i)
		}
		header := frame.Header{HasFixedBlockSize: true, BlockSize: flacBlock, SampleRate: rate, BitsPerSample: 16}
		err = enc.WriteFrame(&frame.Frame{Header: header, Subframes: []*frame.Subframe{sub}})
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// silentMP3 is one frame: 1152 samples of mono at 48 kHz and 32 kbit/s.
var silentMP3 = "\xFF\xFB\x14\xC0" + strings.Repeat("\x00", 92)

func TestBadInputGetsOneLineThatNamesTheFileAndTheCause(t *testing.T) {
	check := func(t *testing.T, path, want string) {
		t.Helper()
		err := drain(Open(path)).err
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), `cannot read "`) ||
			strings.ContainsAny(err.Error(), "\x1b\n") {
			t.Errorf("got %q, want %q", err, want)
		}
	}
	always := func(t *testing.T) {
		for want, file := range map[string]string{
			"is empty":                  "",
			"is text":                   "héllo\r\n",
			"it is text":                "\xFF\xFEh\x00i\x00",
			"WAV header is cut off":     riff(chunk("JUNK", 100, "")),
			"AIFF header is cut off":    aiff("", 12, "")[:30],
			"FLAC header is cut off":    "fLaC",
			"MP3 header is cut off":     silentMP3[:50],
			"ends in its ID3 tag":       id3Tag[:11],
			"no format":                 riff(chunk("data", 0, "")),
			"only 2 bytes":              riff(chunk("fmt ", 2, "ab")),
			"0 channels":                riff(plainFmt(1, 0, 16)),
			"65-bit integer":            riff(plainFmt(1, 1, 65)),
			"starts after it ends":      aiff("", 4, ""),
			"changes its rate to 32000": silentMP3 + "\xFF\xFB\x18\xC0" + strings.Repeat("\x00", 140),
		} {
			check(t, save(t, "a.wav", []byte(file)), want)
		}
		check(t, t.TempDir(), "it is a folder")
		check(t, filepath.Join(t.TempDir(), "\x1b[2J"), `\x1b[2J`)
	}
	foreign := map[string]string{
		"Ogg":                     "OggS\x00",
		"M4A":                     "\x00\x00\x00\x20ftypM4A ",
		"format 0x1234":           riff(plainFmt(0x1234, 1, 16), chunk("data", 4, halves16)),
		`"\x1b[2J" compression`:   aiff("\x1b[2J", 12, halves16),
		"not WAV, AIFF, FLAC or ": "\x01\x02\x03",
	}
	for _, advice := range []string{"ffmpeg cannot decode it", "install ffmpeg"} {
		t.Run(advice, func(t *testing.T) {
			if advice == "install ffmpeg" {
				hideFFmpeg(t)
			} else {
				needFFmpeg(t)
			}
			always(t)
			for kind, file := range foreign {
				path := save(t, "a.wav", []byte(file))
				check(t, path, kind)
				check(t, path, advice)
			}
		})
	}
}

// repeating is an endless reader of one pattern.
type repeating struct {
	pattern string
	at      int
}

func (r *repeating) Read(p []byte) (int, error) {
	n := copy(p, r.pattern[r.at:])
	r.at = (r.at + n) % len(r.pattern)
	return n, nil
}

func zeros() io.Reader { return &repeating{pattern: string(make([]byte, 1<<16))} }

func TestStatedSizesDoNotDecideMemory(t *testing.T) {
	hideFFmpeg(t)
	const budget = 8 << 20 // bytes allocated in all, whether or not they are kept
	then := func(head string, rest ...io.Reader) io.Reader {
		return io.MultiReader(strings.NewReader(head), io.MultiReader(rest...))
	}
	file := smallFLAC(t, 8000)
	const formatEnd = 42
	hugePicture := string(file[:4]) + "\x00" + string(file[5:formatEnd]) + "\x86\xFF\xFF\xFF"
	for name, c := range map[string]struct {
		input io.Reader
		want  string // in the error, if there must be one
	}{
		"chunk":    {then(riff(chunk("JUNK", 0xFFFFFFF0, "")), zeros()), "256 MiB"},
		"format":   {then(riff(chunk("fmt ", 0xFFFFFFF0, fmtBody(1, 1, 16))), zeros()), "256 MiB"},
		"chunks":   {then(riff(), zeros()), "10000 chunks"},
		"tags":     {&repeating{pattern: id3Tag}, "10000 chunks"},
		"tag":      {then("ID3\x04\x00\x00\x7F\x7F\x7F\x7F", zeros()), "256 MiB"},
		"channels": {then(riff(plainFmt(1, 1025, 16)), zeros()), "1 and 1024"},
		"rate": {
			then(strings.Replace(riff(mono16), "\x40\x1F\x00\x00", "\xFF\xFF\xFF\xFF", 1), zeros()), "1 and 100000000",
		},
		"exponent": {then(strings.Replace(aiff("", 0, ""), "\x40\x0B", "\x7F\xFF", 1), zeros()), "1 and 100000000"},
		"picture":  {then(hugePicture, io.LimitReader(zeros(), 1<<24-1), bytes.NewReader(file[formatEnd:])), ""},
		"cover":    {then("ID3\x04\x00\x00\x10\x00\x00\x00", io.LimitReader(zeros(), 1<<25), then(silentMP3)), ""},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := drain(Decode(c.input, name))
		runtime.ReadMemStats(&after)
		if c.want == "" && (got.err != nil || len(got.samples) == 0) ||
			c.want != "" && (got.err == nil || !strings.Contains(got.err.Error(), c.want)) {
			t.Errorf("%s: %d samples and %v, want %q", name, len(got.samples), got.err, c.want)
		}
		if used := after.TotalAlloc - before.TotalAlloc; used > budget {
			t.Errorf("%s: allocated %d bytes", name, used)
		}
	}
}

func TestAStreamOutrunsItsPlaceholderLength(t *testing.T) {
	info, _ := debug.ReadBuildInfo()
	if testing.Short() || slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("decoding 4 GiB takes too long with -short or -race")
	}
	const size int64 = 1<<32 + 1<<20
	header := riff(plainFmt(3, 1, 32), chunk("data", unknownSize, ""))
	src := mustDecode(t, io.MultiReader(strings.NewReader(header), io.LimitReader(zeros(), size)))
	buf := &audio.Float32Buffer{Data: make([]float32, 1<<14)}
	var frames int64
	for block, err := src.Read(buf); err == nil; block, err = src.Read(buf) {
		frames += int64(block.Frames)
	}
	if frames != size/4 || len(Warnings(src)) > 0 {
		t.Errorf("%d of %d frames: %q", frames, size/4, Warnings(src))
	}
}

func TestALengthThatWrappedPast4GiBIsRestored(t *testing.T) {
	file := riff(mono16, chunk("data", 4, halves16))
	path := save(t, "long.wav", []byte(file))
	if err := os.Truncate(path, 1<<32+int64(len(file))); err != nil {
		t.Skipf("cannot make a sparse file: %v", err)
	}
	src, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer src.Close()
	if got := src.Info().Frames; got != 1<<31+2 {
		t.Errorf("%d frames", got)
	}
}

func TestOnlyACutIsWarnedOf(t *testing.T) {
	for name, file := range goodFiles {
		src := Paced(mustDecode(t, strings.NewReader(file)))
		if got := drain(src, nil).warnings; (len(got) > 0) != (name == "cut off") {
			t.Errorf("%s: %q", name, got)
		}
	}
	const want = `"test": the recording is cut off: it holds 0.00025 s of the 0.00625 s that its header promises`
	if got := fromBytes([]byte(goodFiles["cut off"])).warnings; !slices.Equal(got, []string{want}) {
		t.Errorf("got %q", got)
	}
	for tail, warnings := range map[string]int{"\x00\x00\x40\x00": 0, "\x00\x00\x40\x00\x00": 1} {
		got := fromBytes([]byte(riff(plainFmt(1, 1, 24), chunk("data", unknownSize, tail))))
		if len(got.warnings) != warnings {
			t.Errorf("%q: %q", tail, got.warnings)
		}
	}
}

func TestAFailedReadIsNotTakenForTheEnd(t *testing.T) {
	broken := errors.New("broken")
	for _, file := range []string{goodFiles["sox pipe"], string(smallFLAC(t, 8000)), silentMP3} {
		got := drain(Decode(io.MultiReader(strings.NewReader(file), iotest.ErrReader(broken)), "test"))
		if !errors.Is(got.err, broken) {
			t.Errorf("%.4q: %v", file, got.err)
		}
	}
}

func TestFLACIsCheckedAndQuietAtEveryRate(t *testing.T) {
	logged := new(bytes.Buffer)
	defer log.SetOutput(log.Writer())
	log.SetOutput(logged)
	for _, rate := range []uint32{8000, 24000, 176400} {
		file := smallFLAC(t, rate)
		logged.Reset()
		got := fromBytes(append(slices.Clone(file), "TAG and a title"...))
		if got.err != nil || len(got.samples) != 3*flacBlock || got.samples[95] != 95.0/(1<<15) || len(got.warnings) > 0 ||
			logged.Len() > 0 {
			t.Errorf("%d Hz: %+v, and logged %q", rate, got, logged)
		}
		file[len(file)-1] ^= 1
		got = fromBytes(file)
		if len(got.samples) != 2*flacBlock || got.err == nil || !strings.Contains(got.err.Error(), "damaged after") {
			t.Errorf("%d Hz, damaged: %d samples, %v", rate, len(got.samples), got.err)
		}
	}
}

func TestAnyEmphasisInAnMP3FrameIsSound(t *testing.T) {
	reserved := silentMP3[:3] + "\xC2" + silentMP3[4:]
	for _, file := range []string{reserved + reserved + reserved, silentMP3 + reserved + silentMP3} {
		src := mustDecode(t, strings.NewReader(file))
		if got := mustReadAll(t, src, 4096); len(got) != 3*1152 || len(Warnings(src)) > 0 {
			t.Errorf("%d samples, with the warnings %q", len(got), Warnings(src))
		}
	}
}

func TestMP3PassesTagsAndWarnsOfDamage(t *testing.T) {
	two := silentMP3 + silentMP3
	for _, tag := range []string{id3Tag, "TAG \xFF\xFB\x14\xC0 title"} {
		got := fromBytes([]byte(two + tag + two + "TAG title"))
		if got.err != nil || len(got.samples) != 4*1152 || got.info.Channels != 1 || len(got.warnings) != 0 {
			t.Errorf("%q: %d samples, %v, %q", tag, len(got.samples), got.err, got.warnings)
		}
	}
	// One frame is overwritten, and the two after it lean on it.
	src, err := Decode(strings.NewReader(two+"junk \xFF\xFB\x14\xC0"+strings.Repeat("j", len(silentMP3)-9)+two+two),
		"test")
	if err != nil {
		t.Fatal(err)
	}
	defer src.Close()
	for _, lost := range []int64{0, 0, 3 * 1152, 0} {
		if block, err := src.Read(&audio.Float32Buffer{Data: make([]float32, 1152)}); block != (Block{Frames: 1152,
			Lost: lost}) {
			t.Fatalf("%+v, %v; want %d lost", block, err, lost)
		}
	}
	if warnings := Warnings(src); len(warnings) != 1 {
		t.Errorf("the warnings are %q", warnings)
	}
	if got := fromBytes([]byte(two + strings.Repeat("junk", 5000))); len(got.samples) != 2*1152 || len(got.warnings) != 1 {
		t.Errorf("with a damaged end: %d samples, %q", len(got.samples), got.warnings)
	}
}

// checkAnyBytes holds any input to the contract of [Source], and to giving the
// same however it is cut into reads.
func checkAnyBytes(t *testing.T, file []byte) {
	whole, piped := fromBytes(file), drain(Decode(trickle(file), "test"))
	same := slices.EqualFunc(whole.samples, piped.samples, func(a, b float32) bool {
		return math.Float32bits(a) == math.Float32bits(b)
	})
	if !same || !slices.Equal(whole.warnings, piped.warnings) || (whole.err == nil) != (piped.err == nil) {
		t.Fatalf("at once: %d samples, %q, %v; in pieces: %d, %q, %v",
			len(whole.samples), whole.warnings, whole.err, len(piped.samples), piped.warnings, piped.err)
	}
	if whole.err != nil &&
		(!strings.HasPrefix(whole.err.Error(), "cannot read") || strings.ContainsAny(whole.err.Error(), "\n\x1b")) {
		t.Fatalf("error %q", whole.err)
	}
}

func TestCorruptFilesNeverPanic(t *testing.T) {
	ffmpeg := needFFmpeg(t)
	hideFFmpeg(t)
	random := rand.New(rand.NewPCG(1, 2))
	for _, options := range []string{"-f mp3 -t 0.1", "-f flac -t 0.02 -frame_size 256 -metadata_header_padding 0"} {
		file := encode(t, ffmpeg, options)
		for range 60 {
			bad := slices.Clone(file)
			for range 1 + random.IntN(40) {
				bad[random.IntN(len(bad))] = byte(random.Uint32())
			}
			checkAnyBytes(t, bad)
		}
	}
}

func FuzzDecode(f *testing.F) {
	hideFFmpeg(f)
	for _, file := range goodFiles {
		f.Add([]byte(file))
	}
	f.Add(smallFLAC(f, 8000))
	f.Add(smallFLAC(f, 24000))
	f.Add([]byte(id3Tag + silentMP3 + "junk" + silentMP3 + silentMP3))
	for at, index := range map[int]string{21: "Info\x00\x00\x00\x01\x00\x00\x00\x02LAME", 36: "VBRI"} {
		f.Add([]byte(silentMP3[:at] + index + silentMP3[at+len(index):] + silentMP3 + silentMP3))
	}
	f.Fuzz(checkAnyBytes)
}

func TestEvery16BitValueIsExact(t *testing.T) {
	var file []byte
	var want []float32
	for x := math.MinInt16; x <= math.MaxInt16; x++ {
		file, want = binary.LittleEndian.AppendUint16(file, uint16(x)), append(want, float32(x)/(1<<15))
	}
	if got := drain(Raw{"s16le", 8000, 1}.Decode(bytes.NewReader(file), "test")); !slices.Equal(got.samples, want) {
		t.Errorf("off by %g: %v", distance(got.samples, want), got.err)
	}
}

func BenchmarkOpen16BitWAV(b *testing.B) {
	const samples = 1 << 23
	path := save(b, "a.wav", []byte(riff(mono16, chunk("data", 2*samples, strings.Repeat(halves16, samples/2)))))
	buf := &audio.Float32Buffer{Data: make([]float32, 4096)}
	for b.Loop() {
		src, err := Open(path)
		if err != nil {
			b.Fatal(err)
		}
		for err == nil {
			_, err = src.Read(buf)
		}
		_ = src.Close()
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/samples, "ns/sample")
}
