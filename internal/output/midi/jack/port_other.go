//go:build !cgo || !unix

package jack

import (
	"errors"

	"github.com/nift/nift/internal/output/midi"
)

var errAbsent = errors.New("live MIDI needs a build with cgo, on Linux or macOS: give --midi a FILE.mid")

// A Port cannot be had in this build.
type Port struct{}

// Open says so.
func Open() (*Port, error) { return nil, errAbsent }

// Name is empty.
func (*Port) Name() string { return "" }

// Play fails.
func (*Port) Play(midi.Sound) error { return errAbsent }

// Close does nothing.
func (*Port) Close() {}
