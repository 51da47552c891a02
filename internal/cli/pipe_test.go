package cli

import (
	"os"
	"testing"
)

func TestAPipeWithoutAReaderIsBroken(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	r.Close()
	if _, err := w.WriteString("a row"); !isBrokenPipe(err) {
		t.Errorf("the write gave %v", err)
	}
}
