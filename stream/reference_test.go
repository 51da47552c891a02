package stream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// needFFmpeg returns its path, which still works after hideFFmpeg.
func needFFmpeg(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("running ffmpeg takes too long with -short")
	}
	path, err := exec.LookPath("ffmpeg")
	if err != nil {
		t.Skip("ffmpeg is not installed, and this test needs it to make or check its files")
	}
	return path
}

func hideFFmpeg(t testing.TB) { t.Setenv("PATH", "") }

func save(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// encode has ffmpeg write two seconds of a tone and noise, different in each
// channel, with the given output options.
func encode(t *testing.T, ffmpeg, options string) []byte {
	t.Helper()
	const sound = "aevalsrc=0.5*sin(2764*t)+0.1*random(0)|0.3*sin(6000*t)*mod(7*t\\,1):d=2:s=48000"
	path := filepath.Join(t.TempDir(), "made")
	args := slices.Concat([]string{"-v", "error", "-f", "lavfi", "-i", sound}, strings.Fields(options), []string{path})
	if out, err := exec.Command(ffmpeg, args...).CombinedOutput(); err != nil {
		if bytes.Contains(out, []byte("Unknown encoder")) {
			t.Skipf("this ffmpeg cannot make the file: %s", out)
		}
		t.Fatalf("%v: %s", err, out)
	}
	return load(t, path)
}

// reference returns the float32 samples that a command prints, or none if it fails.
func reference(name string, args ...string) []float32 {
	out, err := exec.Command(name, args...).Output()
	samples := make([]float32, len(out)/4)
	if _, decodeErr := binary.Decode(out, binary.LittleEndian, samples); err != nil || decodeErr != nil {
		return nil
	}
	return samples
}

func byFFmpeg(ffmpeg, path string) []float32 {
	return reference(ffmpeg, "-v", "quiet", "-i", path, "-f", "f32le", "-")
}

// distance is the largest difference between samples, and infinite if their
// numbers differ.
func distance(a, b []float32) (most float64) {
	if len(a) != len(b) {
		return math.Inf(1)
	}
	for i := range a {
		most = max(most, math.Abs(float64(a[i]-b[i])))
	}
	return most
}

// An outcome is all that came of an input.
type outcome struct {
	info     Info
	samples  []float32
	warnings []string
	err      error
}

func drain(src Source, err error) outcome {
	if err != nil {
		return outcome{err: err}
	}
	samples, err := readAll(src, 2*maxChannels+1)
	return outcome{src.Info(), samples, Warnings(src), errors.Join(err, src.Close())}
}

func fromBytes(file []byte) outcome { return drain(Decode(bytes.NewReader(file), "test")) }

// trickle gives the start of a file a byte at a time, and then larger pieces.
func trickle(file []byte) io.Reader {
	n := min(len(file), 3000)
	return io.MultiReader(iotest.OneByteReader(bytes.NewReader(file[:n])), iotest.HalfReader(bytes.NewReader(file[n:])))
}

// mp3Tolerance allows for the library's 16-bit output and its rounding.
const mp3Tolerance = 3.0 / (1 << 15)

func TestEachFormatMatchesFFmpegWholeAndCutOff(t *testing.T) {
	ffmpeg := needFFmpeg(t)
	own := []string{
		"-f wav -c:a pcm_u8", "-f wav -c:a pcm_s16le -write_bext 1", "-f wav -c:a pcm_s24le -rf64 always",
		"-f wav -c:a pcm_s64le",
		"-f wav -c:a pcm_f64le", "-f wav -c:a pcm_mulaw", "-f wav -c:a pcm_alaw",
		"-f aiff -c:a pcm_s8", "-f aiff -c:a pcm_u8", "-f aiff -c:a pcm_s24be", "-f aiff -c:a pcm_s16le",
		"-f aiff -c:a pcm_f32be", "-f aiff -c:a pcm_f64be", "-f aiff -c:a pcm_alaw",
		"-f flac -sample_fmt s16", "-f flac -ar 24000 -ac 1", "-f flac -ar 176400 -frame_size 1000",
		"-f mp3", "-f mp3 -ac 1 -ar 44100 -q:a 4", "-f mp3 -ar 32000 -write_id3v1 1 -metadata title=A",
		"-f mp3 -ar 44100 -write_xing 0 -id3v2_version 0",
	}
	foreign := []string{
		"-f mp3 -ar 22050 -b:a 32k", "-f mp3 -ar 8000 -ac 1", "-f mp2", "-f wav -c:a adpcm_ms", "-f aiff -c:a adpcm_ima_qt",
		"-f ogg -c:a libvorbis -page_duration 100000", "-f opus -page_duration 100000", "-f ipod -movflags faststart",
		"-f adts", "-f webm", "-f caf", "-f au",
	}
	for _, options := range slices.Concat(own, foreign) {
		t.Run(options, func(t *testing.T) {
			file := encode(t, ffmpeg, options)
			path := save(t, "misleading.g722", file)
			want, tolerance := byFFmpeg(ffmpeg, save(t, "plain", file)), 0.0
			if slices.Contains(own, options) {
				hideFFmpeg(t)
				if strings.Contains(options, "mp3") {
					tolerance = mp3Tolerance
				}
			}
			whole := drain(Open(path))
			d := distance(whole.samples, want)
			if whole.err != nil || len(want) == 0 || d > tolerance || len(whole.warnings) > 0 {
				t.Fatalf("%d of %d samples, off by %g: %v %q", len(whole.samples), len(want), d, whole.err, whole.warnings)
			}
			known := slices.Contains(own, options) && !strings.Contains(options, "xing")
			if known && whole.info.Frames != int64(len(want)/whole.info.Channels) {
				t.Errorf("%+v for %d samples", whole.info, len(want))
			}
			piped := drain(Decode(trickle(file), "pipe"))
			if !slices.Contains(own, options) && strings.Contains(options, "mp3") {
				// ffmpeg takes the encoder's padding off the end only of a file.
				piped.samples = piped.samples[:min(len(piped.samples), len(want))]
			}
			if piped.err != nil || !slices.Equal(piped.samples, whole.samples) || len(piped.warnings) > 0 {
				t.Errorf("a pipe gave %d of %d samples: %v %q", len(piped.samples), len(want), piped.err, piped.warnings)
			}
			cut := drain(Open(save(t, "cut", file[:len(file)*2/3+7])))
			half := len(want) / 2
			if cut.err != nil || len(cut.samples) < half || !slices.Equal(cut.samples[:half], whole.samples[:half]) ||
				len(cut.warnings) != 1 || !strings.Contains(cut.warnings[0], "cut off") {
				t.Errorf("two thirds gave %d of %d samples: %v %q", len(cut.samples), len(want), cut.err, cut.warnings)
			}
		})
	}
}

func TestSharedFormatsMatchAReferenceOrAreRefusedByName(t *testing.T) {
	paths, _ := filepath.Glob("../../shared/audio/formats/*/*.[wfa]*")
	if len(paths) == 0 {
		t.Skip("there is no shared/audio/formats beside the checkout")
	}
	ffmpeg := needFFmpeg(t)
	hideFFmpeg(t)
	refused := map[string]string{
		"ableton.aif": "Ableton",
		"pcmwaveformat-24bit-4byte-48kHz-stereo.wav": "24-bit samples in 4 bytes",
	}
	// These read what ffmpeg does not: the first is libsndfile.
	const printing = "; sys.stdout.buffer.write(x.astype('<f4').tobytes())"
	scripts := []string{
		"import sys, soundfile; x = soundfile.read(sys.argv[1])[0]" + printing,
		"import sys, scipy.io.wavfile as w; x = w.read(sys.argv[1])[1]; x = x / 2.0**(8*x.itemsize-1)" + printing,
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			got := drain(Open(path))
			if name, ok := refused[filepath.Base(path)]; ok || got.err != nil {
				if !ok || got.err == nil || !strings.Contains(got.err.Error(), name) {
					t.Fatalf("got %v, want %q", got.err, name)
				}
				return
			}
			if len(got.samples) == 0 || len(got.warnings) > 0 {
				t.Errorf("%d samples, with warnings %q", len(got.samples), got.warnings)
			}
			if slices.Equal(got.samples, byFFmpeg(ffmpeg, path)) {
				return
			}
			const python = "/usr/bin/python3"
			for _, script := range scripts {
				if slices.Equal(got.samples, reference(python, "-c", script, path)) {
					t.Logf("matches only: %s", script)
					return
				}
			}
			if exec.Command(python, "-c", "import soundfile, scipy").Run() != nil {
				t.Skip("ffmpeg does not settle this file, and Python's soundfile and scipy are not installed")
			}
			t.Errorf("no reference gives these %d samples, starting %v",
				len(got.samples), got.samples[:min(8, len(got.samples))])
		})
	}
}
