package device

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"
)

func TestTheServerRateIsAskedOnlyWhereALSAWouldNotResample(t *testing.T) {
	for _, c := range []struct {
		device Device
		card   bool // is behind it, rather than a server
		asked  float64
		want   string
	}{
		{Device{Name: "default", HostAPI: alsaAPI, Rate: 44100}, false, 0, "[48000 44100]"},
		{Device{Name: "default", HostAPI: alsaAPI, Rate: 44100}, true, 0, "[44100]"},
		{Device{Name: "pulse", HostAPI: alsaAPI, Rate: 44100}, false, 44100, "[44100]"},
		{Device{Name: "default", HostAPI: alsaAPI, Rate: 96000}, true, 0, "[96000]"},
		{Device{Name: "USB Audio (hw:1,0)", HostAPI: alsaAPI, Rate: 44100}, true, 0, "[44100]"},
		{Device{Name: "default", HostAPI: "Core Audio", Rate: 44100}, false, 0, "[44100]"},
	} {
		s := side{Device: c.device, resamples: func(string, direction, float64) bool { return c.card }}
		if got := fmt.Sprint(s.ratesToTry(c.asked)); got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}

func TestWASAPIIsAskedAgainWithAllItsChannels(t *testing.T) {
	var said []string
	s := side{Device: windows()[4], dir: input, channels: 2}
	rate, err := negotiate(Config{Notify: func(_ slog.Level, line string) { said = append(said, line) }},
		func(float64) error {
			if s.channels != s.Inputs {
				return errChannels
			}
			return nil
		}, &s)
	if rate != 48000 || err != nil || s.channels != 4 || len(said) != 1 ||
		!strings.Contains(said[0], "never reports an overflow") {
		t.Errorf("%d channels at %g Hz, %v; said %q", s.channels, rate, err, said)
	}
}
