package config

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/nift/nift/internal/counter"
)

func TestFilesAsEditorsSaveThem(t *testing.T) {
	const text = "# réglages à moi\nA4: 442 Hz\nnames: Solfège\nclock_ppm: -12.5ppm\ntranspose: bb\nstrings: Guitar\n" +
		"monitor:\n  gate: 2 min\n  expect: 1kHz\n  tolerance: ±0.5 %\n"
	want, err := load(t, text)
	if err != nil {
		t.Fatal(err)
	}
	tuning := want.Tuning
	if tuning.A4 != 442 || tuning.Names != "solfege" || tuning.Transpose != 2 || len(tuning.Strings.Keys) != 6 ||
		want.ClockPPM != -12.5 || want.Monitor != (Counter{
		Gate: 2 * time.Minute, Expect: 1000, Tolerance: counter.Tolerance{Size: 0.5, Unit: counter.Percent},
	}) {
		t.Fatalf("got %+v", want)
	}
	for name, e := range map[string]encoding.Encoding{
		"UTF-8 with a BOM": unicode.UTF8BOM, "Latin-1": charmap.ISO8859_1,
		"UTF-16LE":             unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":             unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE with no BOM": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			saved, err := e.NewEncoder().String(strings.ReplaceAll(text, "\n", end))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := load(t, saved); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s with %q: got %+v, %v", name, end, got, err)
			}
		}
	}
}

func TestErrorsNameTheNearestRightChoice(t *testing.T) {
	for file, want := range map[string]string{
		"\ntempramet: just":            "my.yaml:2: tempramet: no such setting here: did you mean temperament?",
		"gate: 1s":                     "did you mean monitor.gate?",
		"monitr:\n  gate: 1s":          "did you mean monitor.gate?",
		"tune:\n  a4: 440":             "my.yaml:2: tune.a4: no such setting here: did you mean a4?",
		"temperament: valotti":         "did you mean vallotti?",
		"strings: gitar":               "did you mean guitar?",
		"method: hybird":               "did you mean hybrid?",
		"channel: atuo":                "did you mean auto?",
		"a4: 500":                      `my.yaml:1: a4: "500" is not a frequency from 380 to 480 Hz: the nearest is 480`,
		"a4: 440,5":                    "write 440.5",
		"min-freq: 1,000":              "write 1.000 or 1000",
		"gen:\n  freq: 1,000":          "write 1.000 or 1000",
		"threshold: 50":                "did you mean -50?",
		"note: E":                      "write it as E2 or E4",
		"strings: [D2, A, D3]":         "write it as A2 or A4",
		"monitor:\n  tolerance: 50":    "my.yaml:2: monitor.tolerance: \"50\" is not a limit",
		"transpose: B\nnames: german":  "my.yaml:1: transpose: B is ambiguous with German names",
		"a4: 440\nA4: 442":             "my.yaml:2: A4: already set on line 1",
		"temperament: missing.scl":     "missing.scl",
		"RIFF\x00\x00\x00\x00WAVEfmt ": "not a text file",
	} {
		if _, err := load(t, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", file, err, want)
		}
	}
}

func TestBrokenYAMLNamesItsLine(t *testing.T) {
	for file, want := range map[string]string{
		"a4: 442\nstrings: [E2, A2\nnames: flats\n":      "my.yaml:2: not valid YAML: did not find expected ','",
		"# mine\n a4: 442\nnames: flats\n":               "my.yaml:3: ",
		"iq: on\nmonitor:\n   gate: 1s\n  expect: 50\n":  "my.yaml:4: ",
		"strings: [E2,\n  A2]\na4 = 442\nnames: flats\n": "my.yaml:3: ",
		`temperament: "C:\Users\me\my.scl"`: "my.yaml:1: not valid YAML: " +
			"a backslash is special in double quotes",
		"a4: [\n" + strings.Repeat("# more\n", 100_000): "my.yaml: not valid YAML",
	} {
		if _, err := load(t, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", file, err, want)
		}
	}
}
