//go:build !cgo

package stream

import (
	"errors"
	"strings"
	"testing"
)

func TestDevicesSayWhyTheyCannotWork(t *testing.T) {
	_, listErr := Devices(nil)
	_, captureErr := Capture(DeviceConfig{})
	playErr := Play(t.Context(), DeviceConfig{}, mustGenerate(t, Signal{Rate: 8000, Hz: 440}))
	for _, err := range []error{listErr, captureErr, playErr} {
		if !errors.Is(err, ErrNoDevice) || !strings.Contains(err.Error(), "CGO_ENABLED=1") {
			t.Errorf("got %v", err)
		}
	}
}
