//go:build platforms

package platforms

import (
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nift/nift/internal/dev/soundtest"
)

var (
	amd64Path    = flag.String("amd64", "", "the program for Linux on amd64")
	arm64Path    = flag.String("arm64", "", "the program for Linux on arm64")
	windowsPath  = flag.String("windows", "", "the program for Windows")
	explorerPath = flag.String("explorer", "", "testdata/explorer, built for Windows as explorer.exe")
)

const (
	// patience bounds each run of a program. Only a failing test uses it up.
	patience = 3 * time.Minute
	// poll is how often a test looks at a file that a program is writing.
	poll = 50 * time.Millisecond
)

// A program is the command that starts one build of nift.
type program []string

func amd64() program   { return program{*amd64Path} }
func windows() program { return program{"wine", *windowsPath} }

// forEachProgram runs a test on each build, in a folder of its own.
func forEachProgram(t *testing.T, test func(*testing.T, program)) {
	for name, p := range map[string]program{
		"amd64": amd64(), "arm64": {"qemu-aarch64", *arm64Path}, "windows": windows(),
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			test(t, p)
		})
	}
}

// A run is a program that has started. Its output goes to files, because Wine's helpers would hold a pipe open.
type run struct {
	t              *testing.T
	stdout, stderr string
	stdin          *os.File
	done           chan struct{}
	cmd            *exec.Cmd
}

// start runs p on a sound server, without the user's settings. The run ends with the test.
func (p program) start(t *testing.T, server *soundtest.Server, args ...string) *run {
	t.Helper()
	dir := t.TempDir()
	r := &run{t: t, stdout: filepath.Join(dir, "out"), stderr: filepath.Join(dir, "err"), done: make(chan struct{})}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	r.cmd = exec.CommandContext(ctx, p[0], slices.Concat(p[1:], args)...)
	// Wine finds its own server through XDG_RUNTIME_DIR. PULSE_SERVER still confines the sound.
	sound := slices.DeleteFunc(server.Env(), func(s string) bool { return strings.HasPrefix(s, "XDG_RUNTIME_DIR=") })
	r.cmd.Env = slices.Concat(os.Environ(), sound, []string{"XDG_CONFIG_HOME=" + dir})
	theirs, ours, err := os.Pipe()
	check(t, err)
	defer theirs.Close()
	r.cmd.Stdin, r.stdin, r.cmd.Stdout, r.cmd.Stderr = theirs, ours, create(t, r.stdout), create(t, r.stderr)
	check(t, r.cmd.Start())
	go func() {
		defer close(r.done)
		_ = r.cmd.Wait() // exitCode tells how it ended
	}()
	t.Cleanup(func() {
		cancel()
		<-r.done
		ours.Close()
	})
	return r
}

// output runs p to its end with no sound device, and returns what it printed. The run must succeed.
func (p program) output(t *testing.T, args ...string) string {
	t.Helper()
	return p.start(t, soundtest.Absent(t), args...).succeed()
}

func (r *run) exitCode() int {
	<-r.done
	return r.cmd.ProcessState.ExitCode()
}

func (r *run) succeed() string {
	r.t.Helper()
	if code := r.exitCode(); code != 0 {
		r.t.Fatalf("%v exited %d: %s", r.cmd.Args, code, read(r.t, r.stderr))
	}
	return read(r.t, r.stdout)
}

// await waits until the text of a file is as wanted. It fails if the program ends first.
func (r *run) await(path string, wanted func(text string) bool) {
	r.t.Helper()
	for ended := false; ; {
		text, _ := os.ReadFile(path) // the file may not exist yet
		if wanted(string(text)) {
			return
		}
		if ended {
			const shown = 1000 // bytes
			r.t.Fatalf("%v ended with %v, and said: %s\n%s ends with:\n%s",
				r.cmd.Args, r.cmd.ProcessState, read(r.t, r.stderr), path, text[max(0, len(text)-shown):])
		}
		select {
		case <-r.done:
			ended = true
		case <-time.After(poll):
		}
	}
}

func holds(part string) func(string) bool {
	return func(text string) bool { return strings.Contains(text, part) }
}

func create(t *testing.T, path string) *os.File {
	t.Helper()
	f, err := os.Create(path)
	check(t, err)
	t.Cleanup(func() { f.Close() })
	return f
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return string(text)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
