package codec

import (
	"strings"
	"testing"
)

func TestGuardTurnsAPanicIntoAnError(t *testing.T) {
	if err := guard(func() error { panic("bad index") }); err == nil || !strings.Contains(err.Error(), "bad index") {
		t.Errorf("got %v", err)
	}
}
