package logging

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

func TestLogWaitsForTheViewInBoundedMemory(t *testing.T) {
	var out bytes.Buffer
	w := NewConsole(&out)
	release := w.Hold()
	line := strings.Repeat("x", mostHeldBytes/2)
	for range 5 {
		_, _ = fmt.Fprint(w, line)
	}
	if out.Len() > 0 {
		t.Fatal("the log was written over the view")
	}
	release()
	if rest, ok := strings.CutPrefix(out.String(), line+line); !ok || !strings.HasPrefix(rest, "3 more log lines") {
		t.Errorf("the log has %d bytes", out.Len())
	}
}

func TestTheLogReplacesTheLineOfProgress(t *testing.T) {
	var out bytes.Buffer
	w := NewConsole(&out)
	w.SetStatus("10%")
	w.SetStatus("9")
	_, _ = fmt.Fprint(w, "log\n")
	w.SetStatus("")
	if want := "\r10%\r\r9  \r\r \rlog\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}
