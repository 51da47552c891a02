package config

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"github.com/nift/nift/internal/support/textfile"
)

func newLoader(t *testing.T) (*Loader, *pflag.FlagSet) {
	t.Helper()
	defaults, err := os.ReadFile("../../../config.yaml")
	if err != nil {
		t.Fatal(err)
	}
	l, err := NewLoader(defaults)
	if err != nil {
		t.Fatal(err)
	}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	l.Bind(flags, Input, Tracker, Rows, Track, Log, Clock, Tuning, View, Tune, Monitor)
	return l, flags
}

func load(t *testing.T, file string, args ...string) (Settings, error) {
	t.Helper()
	l, flags := newLoader(t)
	if err := flags.Parse(args); err != nil {
		t.Fatal(err)
	}
	path := t.TempDir() + "/my.yaml"
	if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	return l.Load(path)
}

func TestEveryDefaultHasHelp(t *testing.T) {
	l, _ := newLoader(t)
	for _, e := range l.own {
		if e.comment == "" || strings.HasPrefix(e.comment, "---") {
			t.Errorf("%s has no comment above it in config.yaml", e.key)
		}
	}
}

func TestFlagsOverFileOverDefaults(t *testing.T) {
	s, err := load(t, "\ufeffrate: 44.1kHz\r\nchannel: 2\r\nduration: 1.5\r\niq: Yes\r\norder:\r\n"+
		"track:\r\n  hop: 64\r\ngen:\r\n  freq: [440, 1 kHz]\r\n", "--channel", "3", "--hop", "auto")
	if err != nil {
		t.Fatal(err)
	}
	if s.Rate != 44100 || s.Channel != 3 || s.Duration != 1500*time.Millisecond || !s.IQ || s.Hop != (Hop{}) ||
		s.Tracker.Order != 4 || !slices.Equal(s.Gen.Freq, []Pitch{{hz: 440}, {hz: 1000}}) {
		t.Errorf("got %+v", s)
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	for file, want := range map[string]string{
		"\nchannel: 0":        `my.yaml:2: channel: "0" is not a whole number from 1 to 1024, or auto`,
		"rate: nan":           `my.yaml:1: rate: "nan" is not a frequency`,
		"duration: -1s":       `my.yaml:1: duration: "-1s" is not a time`,
		"gen:\n  level: 3":    `my.yaml:2: gen.level: "3" is not a number from -200 to 0 dB`,
		"format: xml":         "one of csv, jsonl",
		"hop: 64":             "my.yaml:1: hop: no such setting here: did you mean track.hop?",
		"volume: 11":          "my.yaml:1: volume: no such setting",
		"order: 1\norder: 2":  "my.yaml:2: order: already set on line 1",
		"iq: on\n---\niq: on": "my.yaml:3: iq: already set on line 1",
		"order:2":             `my.yaml:1: write each setting as "name: value"`,
		"order: [[2]]":        "my.yaml:1: order: give a plain value",
		"iq: on\n\torder: 2":  "my.yaml:2: YAML does not allow a tab",
		"iq: on\norder: '2":   "my.yaml:2: not valid YAML",
	} {
		if _, err := load(t, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", file, err, want)
		}
	}
	if _, err := load(t, "", "--hop", "0"); err == nil || !strings.HasPrefix(err.Error(), `--hop: "0" is not`) {
		t.Errorf("--hop 0: got %v", err)
	}
	if _, err := load(t, strings.Repeat("#", textfile.Largest+1)); err == nil ||
		!strings.Contains(err.Error(), "too large") {
		t.Errorf("a huge file: got %v", err)
	}
}
