//go:build cgo && unix

package jack

import (
	"strings"
	"testing"
	"time"

	"github.com/nift/nift/internal/dev/soundtest"
	"github.com/nift/nift/internal/output/midi"
)

func TestAPortPlaysANoteAndEndsItAndItsBendAsItCloses(t *testing.T) {
	server := soundtest.StartJACK(t)
	for _, variable := range server.Env() {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
	dump := server.Client("jack_midi_dump")
	limit := time.AfterFunc(time.Minute, func() { panic("jack_midi_dump fell silent") })
	defer limit.Stop()
	await := func(message string) {
		for dump.Scan() {
			if strings.Contains(dump.Text(), message) {
				return
			}
		}
		t.Fatalf("jack_midi_dump ended before %q", message)
	}
	port, err := Open()
	if err != nil {
		t.Fatal(err)
	}
	server.Connect(port.Name(), "midi-monitor:input")
	if err := port.Play(midi.Sound{Key: 0x45, Velocity: 0x50}); err != nil {
		t.Fatal(err)
	}
	await(": 90 45 50")
	port.Close()
	await(": 80 45")
	await(": e0 00 40")
}
