//go:build linux

package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/nift/nift/internal/dev/soundtest"
)

var (
	usbCard       = soundtest.Card{Name: "usb", Rate: 44100, Channels: 2, Width: 2}
	interfaceCard = soundtest.Card{Name: "interface", Rate: 48000, Channels: 18, Width: 4}
	packedCard    = soundtest.Card{Name: "packed", Rate: 96000, Channels: 2, Width: 3}
)

// outputs runs cmd to its end.
func outputs(cmd *exec.Cmd) (stdout, stderr string, err error) {
	var said strings.Builder
	cmd.Stderr = &said
	out, err := cmd.Output()
	return string(out), said.String(), err
}

// wantHz runs cmd, checks the frequency in the row before its last, and returns its standard error.
func wantHz(t *testing.T, cmd *exec.Cmd, want float64) string {
	t.Helper()
	out, said, err := outputs(cmd)
	rows := strings.Split(strings.TrimSpace(out), "\n")
	if err != nil || len(rows) < 3 {
		t.Fatalf("%v: %v: %s%s", cmd.Args[3:], err, out, said)
	}
	row := rows[len(rows)-2]
	if hz, _ := strconv.ParseFloat(strings.Split(row, ",")[1], 64); math.Abs(hz/want-1) > 2e-6 {
		t.Errorf("%v reads %s, want %g Hz", cmd.Args[3:], row, want)
	}
	return said
}

func TestACardIsReadAtItsOwnRate(t *testing.T) {
	t.Parallel()
	machine := soundtest.WithCards(t, usbCard, interfaceCard, packedCard)
	for _, c := range []struct {
		args, opened string
		channel      float64
	}{
		{"track", `"default" (ALSA), at 44100 Hz`, 1},
		{"monitor --gate 200ms", `"default" (ALSA), at 44100 Hz`, 1},
		{"track --device interface --channel 17", `"interface" (ALSA), at 48000 Hz`, 17},
		{"track --device packed --channel 2 --hop 10ms", `"packed" (ALSA), at 96000 Hz`, 2},
	} {
		said := wantHz(t, on(t, machine, strings.Fields(c.args+" --duration 1s")...), c.channel*soundtest.CardHz)
		if strings.Count(said, c.opened) != 1 || strings.Contains(said, "resamples") {
			t.Errorf("%s said %s", c.args, said)
		}
	}
}

func TestACardIsPlayedAtItsOwnRate(t *testing.T) {
	t.Parallel()
	machine := soundtest.WithCards(t, usbCard)
	if _, said, err := outputs(on(t, machine, "gen", "--freq", "1k", "--duration", "2s")); err != nil ||
		!strings.Contains(said, "at 44100 Hz") {
		t.Fatalf("%v: %s", err, said)
	}
	wantHz(t, command(t, "track", "--raw", "s16le", "--rate", "44100", "--channels", "2", "--duration", "1.9s",
		machine.Played()), 1000)
}

func TestARateThatALSAResamplesIsWarnedOf(t *testing.T) {
	t.Parallel()
	machine := soundtest.WithCards(t, usbCard)
	for _, name := range []string{"track", "gen"} {
		_, said, err := outputs(on(t, machine, name, "--rate", "48k", "--duration", "0.1s"))
		if err != nil || !strings.Contains(said, "WRN ALSA resamples") || !strings.Contains(said, "own rate, 44100 Hz") {
			t.Errorf("%s: %v: %s", name, err, said)
		}
	}
}

func TestABusyCardIsSaidToBeInUse(t *testing.T) {
	t.Parallel()
	busy := interfaceCard
	busy.Busy = true
	machine := soundtest.WithCards(t, usbCard, busy)
	if _, said, err := outputs(on(t, machine, "track", "--device", "interface")); err == nil ||
		!strings.Contains(said, "in use") || !strings.Contains(said, `through "default"`) {
		t.Errorf("%v: %s", err, said)
	}
	out, _, err := outputs(on(t, machine, "devices", "--format", "json"))
	check(t, err)
	var devices []struct {
		Name    string  `json:"name"`
		Rate    float64 `json:"rate_hz"`
		Default bool    `json:"default_input"`
	}
	check(t, json.Unmarshal([]byte(out), &devices))
	if got := fmt.Sprint(devices); got != "[{usb 44100 false} {default 44100 true}]" {
		t.Errorf("listed %s", got)
	}
}

func TestAFailedAssertionInCReachesTheUser(t *testing.T) {
	t.Parallel()
	faulty := usbCard
	faulty.Faulty = true
	if _, said, err := outputs(on(t, soundtest.WithCards(t, faulty), "devices")); err == nil ||
		!strings.Contains(said, `Assertion `+"`"+`!setting(conf, "faulty")`) {
		t.Errorf("%v: %s", err, said)
	}
}
