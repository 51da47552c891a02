package e2e

import (
	"encoding/binary"
	"fmt"
	"os"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/nift/nift/internal/music/stiff/stifftest"
)

// strike FILE HZ,B,FROM,UNTIL... writes the sound of stiff strings as mono f32le at 48 kHz.
func strike(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: strike FILE HZ,B,FROM,UNTIL...")
	}
	strings, seconds := make([]stifftest.String, len(args)-1), 0.0
	for i, arg := range args[1:] {
		s := &strings[i]
		_, err := fmt.Sscanf(arg, "%g,%g,%g,%g", &s.Hz, &s.B, &s.At, &s.Until)
		ts.Check(err)
		seconds = max(seconds, s.Until+0.3)
	}
	raw, err := binary.Append(nil, binary.LittleEndian, stifftest.Sound(1, seconds, strings...))
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), raw, 0o600))
}
