//go:build unix

package stream

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/iotest"

	"github.com/go-audio/audio"
)

func TestAnM4AWithItsIndexLastIsReadUnderAnyName(t *testing.T) {
	file := encode(t, needFFmpeg(t), "-f ipod -c:a alac")
	t.Chdir(t.TempDir())
	for _, name := range []string{"-x", "a:b", "pipe:0", "http:x", "%d.png"} {
		if err := os.WriteFile(name, file, 0o600); err != nil {
			t.Fatal(err)
		}
		if got := drain(Open(name)); got.err != nil || len(got.samples) != 2*2*48000 {
			t.Errorf("%s: %d samples, %v", name, len(got.samples), got.err)
		}
	}
	redirected, err := os.Open("-x")
	if err != nil {
		t.Fatal(err)
	}
	defer redirected.Close()
	if got := drain(Decode(redirected, "standard input")); got.err != nil || len(got.samples) != 2*2*48000 {
		t.Errorf("redirected: %d samples, %v", len(got.samples), got.err)
	}
	if err := fromBytes(file).err; err == nil || !strings.Contains(err.Error(), "name the file") {
		t.Errorf("from a pipe: %v", err)
	}
}

func TestAPlaylistFetchesNothing(t *testing.T) {
	needFFmpeg(t)
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer server.Close()
	// The control character gets it past the check for text.
	playlist := []byte("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#\x01\n#EXTINF:1,\n" + server.URL + "/a.mp3\n#EXT-X-ENDLIST\n")
	for _, got := range []outcome{drain(Open(save(t, "a.m3u8", playlist))), fromBytes(playlist)} {
		if got.err == nil || !strings.Contains(got.err.Error(), "ffmpeg cannot decode") || requests.Load() > 0 {
			t.Errorf("%d requests, and %v", requests.Load(), got.err)
		}
	}
}

// spyOnFFmpeg returns a function that gives the id of the latest ffmpeg run.
func spyOnFFmpeg(t *testing.T, ffmpeg string) func() int {
	script := save(t, "ffmpeg", []byte("#!/bin/sh\necho $$ >\"$0.pid\"\nexec \"$REAL_FFMPEG\" \"$@\"\n"))
	if err := os.Chmod(script, 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("REAL_FFMPEG", ffmpeg)
	t.Setenv("PATH", filepath.Dir(script))
	return func() int {
		pid, err := strconv.Atoi(strings.TrimSpace(string(load(t, script+".pid"))))
		if err != nil {
			t.Fatal(err)
		}
		return pid
	}
}

func TestFFmpegIsGoneHoweverReadingEnds(t *testing.T) {
	ffmpeg := needFFmpeg(t)
	file := encode(t, ffmpeg, "-f au")
	pid := spyOnFFmpeg(t, ffmpeg)
	checkGone := func(when string) {
		if err := syscall.Kill(pid(), 0); !errors.Is(err, syscall.ESRCH) {
			t.Errorf("%s: the process is still there: %v", when, err)
		}
	}
	r, w := io.Pipe()
	defer func() { _ = w.Close() }()
	src := mustDecode(t, io.MultiReader(bytes.NewReader(file), r))
	if _, err := src.Read(&audio.Float32Buffer{Data: make([]float32, 2)}); err != nil {
		t.Fatal(err)
	}
	go func() { _ = src.Close() }()
	if got := drain(src, nil); got.err != nil || len(got.warnings) > 0 {
		t.Errorf("closed early: %v, %q", got.err, got.warnings)
	}
	checkGone("closed early")

	src = mustDecode(t, bytes.NewReader(file))
	if err := syscall.Kill(pid(), syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	if err := drain(src, nil).err; err == nil || !strings.Contains(err.Error(), "stopped before the end") {
		t.Errorf("killed: %v", err)
	}
	checkGone("killed")

	broken := errors.New("broken")
	if err := drain(Decode(io.MultiReader(bytes.NewReader(file), iotest.ErrReader(broken)), "pipe")).err; !errors.Is(err,
		broken) {
		t.Errorf("broken input: %v", err)
	}
	checkGone("broken input")

	if fromBytes([]byte("OggS\x00")).err == nil {
		t.Error("five bytes were decoded")
	}
	checkGone("refused")
}
