//go:build unix

package ffmpeg

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestAnM4AWithItsIndexLastIsReadWithNoPathToStandardInput(t *testing.T) {
	if _, err := exec.LookPath("ffmpeg"); err != nil && os.Getenv("CI") == "" {
		t.Skip("ffmpeg is missing")
	}
	const seconds, rate = 20, 8000 // larger than ffmpeg's buffer, within which a pipe can seek
	path := filepath.Join(t.TempDir(), "memo.m4a")
	if out, err := exec.Command("ffmpeg", "-f", "lavfi", "-i", fmt.Sprintf("anoisesrc=d=%d:r=%d", seconds, rate), "-c:a",
		"alac", path).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if err := os.Remove(path); err != nil { // like standard input, it has no name
		t.Fatal(err)
	}
	t.Setenv("TMPDIR", filepath.Dir(path))
	p, err := fromFile(f, path)
	if err != nil {
		t.Fatal(err)
	}
	size, _ := io.Copy(io.Discard, p)
	if complaint, failed := p.Wait(); failed || complaint != "" || size < 4*seconds*rate {
		t.Errorf("%d bytes; %s", size, complaint)
	}
	err = p.Close()
	if left, _ := os.ReadDir(filepath.Dir(path)); err != nil || len(left) > 0 {
		t.Errorf("Close gave %v, and left %v", err, left)
	}
}
