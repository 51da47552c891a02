package outfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"strings"
	"sync"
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

// pairs is a table of two columns.
type pairs struct{}

func (pairs) Header() []byte           { return []byte("a,b\n") }
func (pairs) IsWhole(line []byte) bool { return bytes.Count(line, []byte(",")) == 1 }

func (p pairs) Continues(first []byte) error {
	if !bytes.HasPrefix(p.Header(), first) {
		return errors.New("it has another header")
	}
	return nil
}

func openLog(t *testing.T, name string) *Log {
	t.Helper()
	set := NewSet(false)
	l := set.Log(name, pairs{}, true)
	check(t, set.Start())
	return l
}

func write(t *testing.T, w io.Writer, text string) {
	t.Helper()
	_, err := io.WriteString(w, text)
	check(t, err)
}

func TestAResultReplacesAFileOnlyAtTheEnd(t *testing.T) {
	folder{"old": "kept", "take": "long", "log": "gone"}.enter(t)
	set := NewSet(true)
	none, old, made := set.Result(""), set.Result("old"), set.Result("new")
	take, log := set.File("take"), set.Log("log", pairs{}, false)
	check(t, set.Start())
	folder{"old": "kept", "take": "", "log": "a,b\n"}.expect(t)
	write(t, take, "x")
	check(t, errors.Join(old.Save([]byte("x")), made.Save([]byte("y")), take.Close(), log.Close()))
	folder{"old": "x", "new": "y", "take": "x", "log": "a,b\n"}.expect(t)
	if none != nil {
		t.Error("an empty path gave a file")
	}
}

func TestAResultWhoseNameWasTakenIsSavedBesideIt(t *testing.T) {
	folder{}.enter(t)
	set := NewSet(false)
	result := set.Result("run.json")
	check(t, errors.Join(set.Start(), os.WriteFile("run.json", []byte("theirs"), 0o600)))
	other := fmt.Sprintf("run-%d.json", os.Getpid())
	if err := result.Save([]byte("ours")); err == nil || !strings.Contains(err.Error(), other) {
		t.Errorf("got %v", err)
	}
	folder{"run.json": "theirs", other: "ours"}.expect(t)
}

func TestALogIsContinuedHoweverItWasSaved(t *testing.T) {
	for before, after := range map[string]string{
		"":                 "a,b\n3,4\n",
		"a,":               "a,b\n3,4\n",
		"a,b\n1,2\n":       "a,b\n1,2\n3,4\n",
		"a,b\n1,2":         "a,b\n1,2\n3,4\n",
		"a,b\n1,2\n5":      "a,b\n1,2\n3,4\n",
		"a,b\r\n1,2":       "a,b\r\n1,2\r\n3,4\r\n",
		"a,b\r\n1,2\r":     "a,b\r\n1,2\r\n3,4\r\n",
		"\uFEFFa,b\n1,2\n": "\uFEFFa,b\n1,2\n3,4\n",
	} {
		folder{"log": before}.enter(t)
		l := openLog(t, "log")
		write(t, l, "3,4\n")
		check(t, l.Close())
		folder{"log": after}.expect(t)
	}
}

func TestALogThatIsEmptiedBeginsAgainWithItsHeader(t *testing.T) {
	folder{"log": "a,b\r\n"}.enter(t)
	l := openLog(t, "log")
	row := []byte("1,2\n")
	if n := testing.AllocsPerRun(10, func() { _, _ = l.Write(row) }); n > 0 {
		t.Errorf("a row takes %g allocations", n)
	}
	check(t, os.Truncate("log", 0))
	write(t, l, "3,4\n")
	check(t, l.Close())
	folder{"log": "a,b\n3,4\n"}.expect(t)
}

func TestARefusedOutputLeavesEveryFileAsItWas(t *testing.T) {
	before := folder{
		"input": "sound", "settings": "a4", "old": "kept", "log": "a,b\n1", "busy": "a,b\n", "narrow": "a\n1\n",
		"long": "a,b\n" + strings.Repeat("x", longestLine), "printed": "",
	}
	for want, last := range map[string]func(*Set){
		"already exists":       func(s *Set) { s.force = false; s.Result("old") },
		"input is named twice": func(s *Set) { s.File("input") },
		"new is named twice":   func(s *Set) { s.Result("./new") },
		"settings are mine":    func(s *Set) { s.Protect("are mine", "settings"); s.Result("settings") },
		"standard output goes": func(s *Set) { s.Log("printed", pairs{}, true) },
		"not a file":           func(s *Set) { s.File("-") },
		"another header":       func(s *Set) { s.Log("old", pairs{}, true) },
		"too few columns":      func(s *Set) { s.Log("narrow", pairs{}, true) },
		"does not end in rows": func(s *Set) { s.Log("long", pairs{}, true) },
		"another run is":       func(s *Set) { s.Log("busy", pairs{}, true) },
		"is writing busy":      func(s *Set) { s.Result("busy") },
	} {
		t.Run(want, func(t *testing.T) {
			before.enter(t)
			busy, stdout := openLog(t, "busy"), os.Stdout
			printed, err := os.Open("printed")
			check(t, err)
			os.Stdout = printed
			set := NewSet(true, "input")
			os.Stdout = stdout
			set.Result("new")
			set.Log("log", pairs{}, true)
			last(set)
			if err := set.Start(); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
			check(t, errors.Join(busy.Close(), printed.Close()))
			before.expect(t)
		})
	}
}

func TestReplacingFollowsALinkAndKeepsPermissions(t *testing.T) {
	folder{"file": "old"}.enter(t)
	before, err := os.Stat("file")
	check(t, err)
	if err := os.Symlink("file", "link"); err != nil {
		t.Skip("links cannot be made here:", err)
	}
	check(t, errors.Join(replace("link", []byte("new")), replace("other", []byte("made"))))
	folder{"file": "new", "link": "new", "other": "made"}.expect(t)
	if after, err := os.Stat("file"); err != nil || after.Mode() != before.Mode() {
		t.Errorf("the mode was %v, and the file is now %v, with %v", before.Mode(), after, err)
	}
}

func TestUpdatesAtOnceLoseNothing(t *testing.T) {
	const runs, updates = 4, 5
	folder{"file": ""}.enter(t)
	var all sync.WaitGroup
	for range runs {
		all.Go(func() {
			for range updates {
				if err := Update("file", func() ([]byte, error) {
					old, err := os.ReadFile("file")
					return append(old, 'x'), err
				}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	all.Wait()
	check(t, Update("file", func() ([]byte, error) { return nil, nil }))
	folder{"file": strings.Repeat("x", runs*updates)}.expect(t)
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
