package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestTheManualsLibraryProgramReadsAFile(t *testing.T) {
	t.Parallel()
	_, program, _ := bytes.Cut(readFile(t, "../../../docs/install.md"), []byte("```go\n"))
	program, _, _ = bytes.Cut(program, []byte("```"))
	dir := t.TempDir()
	source := filepath.Join(dir, "main.go")
	check(t, os.WriteFile(source, program, 0o600))
	runIn(t, dir, "gen --freq 440.5 --duration 0.5s tone.wav")
	out, err := exec.Command("go", "run", source, filepath.Join(dir, "tone.wav")).CombinedOutput()
	if err != nil || !bytes.HasSuffix(out, []byte("440.50 Hz\n")) {
		t.Errorf("%v: %s", err, out)
	}
}
