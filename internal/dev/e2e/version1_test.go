package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The files in testdata/version1 were read or written by the first release that had them, and never change.

func version1(t *testing.T, name string) []byte {
	t.Helper()
	return readFile(t, filepath.Join("testdata", "version1", name))
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return text
}

// runIn runs nift in a folder, and returns its standard output.
func runIn(t *testing.T, dir, args string) []byte {
	t.Helper()
	cmd := command(t, strings.Fields(args)...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("nift %s: %v", args, err)
	}
	return out
}

// columns returns the names in the first line of CSV or JSON Lines, in order.
func columns(rows []byte) string {
	first, _, _ := bytes.Cut(rows, []byte("\n"))
	return regexp.MustCompile(`:[^,]*`).ReplaceAllString(string(first), "")
}

// shape lists the path and type of each value in a JSON document.
func shape(t *testing.T, path string, text []byte) []string {
	t.Helper()
	var fields map[string]json.RawMessage
	var items []json.RawMessage
	var list []string
	switch text[0] {
	case '{':
		check(t, json.Unmarshal(text, &fields))
		for key, value := range fields {
			list = append(list, shape(t, path+"."+key, value)...)
		}
	case '[':
		check(t, json.Unmarshal(text, &items))
		for _, item := range items {
			list = append(list, shape(t, path+"[]", item)...)
		}
	default:
		kinds := map[byte]string{'"': "text", 't': "bool", 'f': "bool", 'n': "null"}
		list = append(list, path+" "+kinds[text[0]])
	}
	return list
}

func TestRowsSummaryAndLogKeepTheirFormats(t *testing.T) {
	t.Parallel()
	dir, oldLog := t.TempDir(), version1(t, "nift.log")
	check(t, os.WriteFile(filepath.Join(dir, "nift.log"), oldLog, 0o600))
	runIn(t, dir, "gen --freq 1000,1010 --step 1s t.wav")
	const monitor = "monitor t.wav --gate 0.25s --expect 1k --tolerance 5%"
	for _, format := range []string{"csv", "jsonl"} {
		got := map[string][]byte{
			"track":    runIn(t, dir, "track t.wav --hop 48000 --format "+format),
			"notes":    runIn(t, dir, "notes t.wav --format "+format),
			"channels": runIn(t, dir, "track t.wav --hop 48000 --channel all --format "+format),
			"gates": runIn(t, dir, fmt.Sprint(monitor,
				" --events events --summary summary.json --force --log-file nift.log --log-level debug --format ", format)),
		}
		got["events"] = readFile(t, filepath.Join(dir, "events"))
		for name, rows := range got {
			if want := columns(version1(t, name+"."+format)); columns(rows) != want {
				t.Errorf("%s has the columns %s, want %s", name, columns(rows), want)
			}
		}
	}
	newLog, kept := bytes.CutPrefix(readFile(t, filepath.Join(dir, "nift.log")), oldLog)
	if !kept {
		t.Error("the old log was not kept whole")
	}
	newLine, _, _ := bytes.Cut(newLog, []byte("\n"))
	for name, now := range map[string][]byte{
		"summary.json": readFile(t, filepath.Join(dir, "summary.json")), "nift.log": newLine,
	} {
		has := shape(t, "", now)
		for _, want := range shape(t, "", version1(t, name)) {
			if !slices.Contains(has, want) {
				t.Errorf("%s has lost %s", name, want)
			}
		}
	}
}

func TestSettingsFilesKeepTheirMeaning(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"defaults", "settings"} {
		dir := t.TempDir()
		check(t, os.WriteFile(filepath.Join(dir, "old.yaml"), version1(t, name+".yaml"), 0o600))
		runIn(t, dir, "--config old.yaml gen t.wav")
		type row struct {
			Time  float64 `json:"time_s"`
			Note  string
			Cents float64
		}
		last := func(rows []byte) (r row) {
			check(t, json.Unmarshal(rows[bytes.LastIndexByte(rows, '{'):], &r))
			return r
		}
		got := last(runIn(t, dir, "--config old.yaml track --format jsonl t.wav"))
		want := last(version1(t, name+"-last.jsonl"))
		if got.Time != want.Time || got.Note != want.Note || math.Abs(got.Cents-want.Cents) > 0.01 {
			t.Errorf("%s gives %+v, want %+v", name, got, want)
		}
	}
}

func TestAPianosProfileOpensWhole(t *testing.T) {
	t.Parallel()
	dir, old := t.TempDir(), version1(t, "piano.json")
	path := filepath.Join(dir, "piano.json")
	check(t, os.WriteFile(path, old, 0o600))
	runIn(t, dir, "gen --duration 0.2s t.wav")
	runIn(t, dir, "track --piano piano.json t.wav")
	if !bytes.Equal(readFile(t, path), old) {
		t.Error("tuning with a profile changed it")
	}
	runIn(t, dir, "piano --stretch wide piano.json t.wav")
	runIn(t, dir, "piano --stretch usual piano.json t.wav")
	_, oldKeys, _ := bytes.Cut(old, []byte("\n"))
	if head, keys, _ := bytes.Cut(readFile(t, path), []byte("\n")); !bytes.Equal(keys, oldKeys) {
		t.Errorf("saved again, it is %s\n%s", head, keys)
	}
}
