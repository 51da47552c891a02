package cli

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestStallWatch(t *testing.T) {
	var watch stallWatch
	start := time.Now()
	for i, c := range []struct {
		after          time.Duration
		isNew, stalled bool
	}{
		{0, false, false}, {stallTime, false, false}, {2 * stallTime, false, true},
		{3 * stallTime, true, false}, {4 * stallTime, false, false}, {5 * stallTime, false, true},
	} {
		if got := watch.stalled(start.Add(c.after), c.isNew); got != c.stalled {
			t.Errorf("look %d: stalled is %t", i, got)
		}
	}
}

func TestLogWaitsForTheViewInBoundedMemory(t *testing.T) {
	var out bytes.Buffer
	w := &holdWriter{out: &out}
	release := w.hold()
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
	w := &holdWriter{out: &out}
	w.setStatus("10%")
	w.setStatus("9")
	_, _ = fmt.Fprint(w, "log\n")
	w.setStatus("")
	if want := "\r10%\r\r9  \r\r \rlog\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
