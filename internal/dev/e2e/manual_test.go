package e2e

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestTheManualsLibraryProgramReadsAStereoFile(t *testing.T) {
	t.Parallel()
	_, program, _ := bytes.Cut(readFile(t, "../../../docs/library.md"), []byte("```go\n"))
	program, _, _ = bytes.Cut(program, []byte("```"))
	dir := t.TempDir()
	source := filepath.Join(dir, "main.go")
	check(t, os.WriteFile(source, program, 0o600))
	// The file is the header of 16-bit stereo WAV of unknown length, and then a tone in each channel.
	wav := []byte("RIFF\xff\xff\xff\xffWAVEfmt \x10\x00\x00\x00\x01\x00\x02\x00" +
		"\x40\x1f\x00\x00\x00\x7d\x00\x00\x04\x00\x10\x00data\xff\xff\xff\xff")
	const rate = 0x1f40
	for n := range rate / 2 {
		for _, hz := range []float64{440.5, 700} {
			wav = binary.LittleEndian.AppendUint16(wav, uint16(int16(9000*math.Sin(2*math.Pi*hz*float64(n)/rate))))
		}
	}
	check(t, os.WriteFile(filepath.Join(dir, "tone.wav"), wav, 0o600))
	out, err := exec.Command("go", "run", source, filepath.Join(dir, "tone.wav")).CombinedOutput()
	if err != nil || !bytes.HasSuffix(out, []byte("440.50 Hz\n")) {
		t.Errorf("%v: %s", err, out)
	}
}
