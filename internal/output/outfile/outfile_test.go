package outfile

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"strings"
	"testing"
)

// A folder is the content of each file in the working folder.
type folder map[string]string

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// enter moves to a new folder that has these files.
func (f folder) enter(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range f {
		check(t, os.WriteFile(name, []byte(content), 0o600))
	}
}

// expect checks that the working folder has just these files.
func (f folder) expect(t *testing.T) {
	t.Helper()
	entries, err := os.ReadDir(".")
	check(t, err)
	got := folder{}
	for _, entry := range entries {
		content, err := os.ReadFile(entry.Name())
		check(t, err)
		got[entry.Name()] = string(content)
	}
	if !maps.Equal(got, f) {
		t.Errorf("the files are %.200q, want %.200q", got, f)
	}
}

func hasHeader(first []byte) error {
	if string(first) != "head\n" {
		return errors.New("it has another header")
	}
	return nil
}

func TestOutputsAreMadeReplacedAndContinued(t *testing.T) {
	folder{"old": "gone", "log": "head\nrow\nro"}.enter(t)
	files, err := CreateAll([]Output{{}, {Path: "new"}, {Path: "old"}, {"log", hasHeader}}, nil, true)
	check(t, err)
	for _, f := range files[1:] {
		_, err := f.WriteString("x")
		check(t, errors.Join(err, f.Close()))
	}
	folder{"new": "x", "old": "x", "log": "head\nrow\nx"}.expect(t)
	if files[0] != nil {
		t.Error("an empty path gave a file")
	}
}

func TestARefusedOutputLeavesEveryFileAsItWas(t *testing.T) {
	before := folder{
		"input": "sound", "old": "kept", "log": "head\nro", "long": "head\n" + strings.Repeat("x", longestLine),
	}
	for want, c := range map[string]struct {
		last  Output
		force bool
	}{
		"already exists":       {Output{Path: "old"}, false},
		"input is named twice": {Output{Path: "input"}, true},
		"new is named twice":   {Output{Path: "./new"}, true},
		"not a file":           {Output{Path: "-"}, true},
		"another header":       {Output{"old", hasHeader}, true},
		"does not end in rows": {Output{"long", hasHeader}, true},
	} {
		t.Run(want, func(t *testing.T) {
			before.enter(t)
			_, err := CreateAll([]Output{{Path: "new"}, {"log", hasHeader}, c.last}, []string{"input"}, c.force)
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
			before.expect(t)
		})
	}
}

func TestReplaceFollowsALinkAndKeepsPermissions(t *testing.T) {
	folder{"file": "old"}.enter(t)
	before, err := os.Stat("file")
	check(t, err)
	if err := os.Symlink("file", "link"); err != nil {
		t.Skip("links cannot be made here:", err)
	}
	check(t, errors.Join(Replace("link", []byte("new")), Replace("other", []byte("made"))))
	folder{"file": "new", "link": "new", "other": "made"}.expect(t)
	if after, err := os.Stat("file"); err != nil || after.Mode() != before.Mode() {
		t.Errorf("the mode was %v, and the file is now %v, with %v", before.Mode(), after, err)
	}
}

func TestAStuckWriteIsGivenUpOnlyOnceTheRunIsStopping(t *testing.T) {
	reader, writer := io.Pipe()
	defer func() { check(t, reader.Close()) }()
	ctx, stop := context.WithCancel(t.Context())
	w := Cancelable(ctx, writer)
	go func() {
		_, _ = reader.Read(make([]byte, 8)) // this reader takes one row, and no more
		stop()
	}()
	_, first := w.Write([]byte("row\n"))
	_, second := w.Write([]byte("row\n"))
	_, third := w.Write([]byte("row\n"))
	if first != nil || !errors.Is(second, errStuck) || !errors.Is(third, errStuck) {
		t.Errorf("the writes gave %v, %v and %v", first, second, third)
	}
}
