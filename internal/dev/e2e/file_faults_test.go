package e2e

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"testing"
)

func TestARateThatCannotBeTrackedIsAFailureAndNotBadUsage(t *testing.T) {
	const rateOffset = 24 // bytes into a plain WAV header
	wav, err := command(t, "gen", "--duration", "10ms", "-").Output()
	check(t, err)
	for _, rate := range []uint32{99, 1_000_001} {
		binary.LittleEndian.PutUint32(wav[rateOffset:], rate)
		for _, name := range []string{"track", "tune", "monitor"} {
			cmd := command(t, name, "-")
			cmd.Stdin = bytes.NewReader(wav)
			out, err := cmd.CombinedOutput()
			if cmd.ProcessState.ExitCode() != 1 ||
				!regexp.MustCompile(`\Anift: cannot track "standard input": .*100 to 1000000 Hz.*\n\z`).Match(out) {
				t.Errorf("%s at %d Hz ended with %v, and printed:\n%s", name, rate, err, out)
			}
		}
	}
}
