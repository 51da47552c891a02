//go:build linux

package e2e

import (
	"bufio"
	"bytes"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestAClosedPipeEndsQuietly(t *testing.T) {
	path := t.TempDir() + "/summary.json"
	for _, args := range [][]string{
		{"track", "--demo"}, {"tune", "--demo"}, {"gen", "--duration", "0", "-"},
		{"monitor", "--demo", "--gate", "10ms", "--summary", path},
	} {
		run := startTrack(t, command(t, args...))
		run.pipe.Close()
		if err := run.cmd.Wait(); err != nil || run.stderr.Len() > 0 {
			t.Errorf("%s ended with %v, and printed:\n%s", args[0], err, &run.stderr)
		}
	}
	if s := readSummary(t, path); s.Count == 0 {
		t.Errorf("the summary is %+v", s)
	}
	// A limit test that was cut short has not passed.
	run := startTrack(t, command(t, "monitor", "--demo", "--gate", "10ms", "--expect", "1k", "--tolerance", "1%"))
	run.pipe.Close()
	wantFailure(t, run.cmd, &run.stderr, "before the limit test had ended")
	// Nor is a file complete.
	for _, file := range []string{"--output", "--events", "--duration=1h --summary"} {
		args := append(strings.Fields("monitor --demo --gate 10ms "+file), t.TempDir()+"/file")
		run := startTrack(t, command(t, args...))
		run.pipe.Close()
		wantFailure(t, run.cmd, &run.stderr, "the files stop short")
	}
}

func TestAFullDiskIsAnError(t *testing.T) {
	const path = "/dev/full"
	full, err := os.OpenFile(path, os.O_WRONLY, 0)
	check(t, err)
	defer full.Close()
	for _, c := range []struct {
		toFull bool
		args   []string
	}{
		{true, []string{"track", "--demo"}}, {true, []string{"tune", "--demo"}},
		{true, []string{"monitor", "--demo", "--gate", "10ms"}},
		{true, []string{"gen", "-"}}, {false, []string{"gen", path}},
		{false, []string{"monitor", "--demo", "--gate", "10ms", "--output", path}},
		{false, []string{"monitor", "--demo", "--duration", "50ms", "--summary", path}},
		{false, []string{"monitor", "--demo", "--duration", "50ms", "--events", path}},
		{false, []string{"track", "--demo", "--duration", "50ms", "--log-level", "debug", "--log-file", path}},
	} {
		cmd, stderr := command(t, c.args...), new(bytes.Buffer)
		cmd.Stderr = stderr
		if c.toFull {
			cmd.Stdout = full
		}
		check(t, cmd.Start())
		wantFailure(t, cmd, stderr, `\Anift: .*no space left on device\n\z`)
	}
}

func TestSignalsLeaveFilesWhole(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		dir := t.TempDir()
		gen := command(t, "gen", "--duration", "0", "--shape", "saw", dir+"/tone.wav")
		check(t, gen.Start())
		awaitFile(dir+"/tone.wav", 1000)
		check(t, gen.Process.Signal(signal))
		check(t, gen.Wait())
		wav, err := os.ReadFile(dir + "/tone.wav")
		check(t, err)
		if size := int(wav[4]) | int(wav[5])<<8 | int(wav[6])<<16 | int(wav[7])<<24; size != len(wav)-8 {
			t.Errorf("after %v, the header of %d bytes says %d", signal, len(wav), size)
		}

		tm := newTerminal(t)
		monitor := command(t, "monitor", "--demo", "--gate", "20ms", "--output", dir+"/gates.csv", "--summary",
			dir+"/summary.json")
		before := tm.modes()
		tm.start(monitor)
		tm.await(`count +[1-9]`)
		check(t, monitor.Process.Signal(signal))
		tm.finish(monitor)
		gates, err := os.ReadFile(dir + "/gates.csv")
		check(t, err)
		s := readSummary(t, dir+"/summary.json")
		if s.Count != bytes.Count(gates, []byte(",tone\n")) || tm.modes() != before || tm.screen.IsAltScreen() {
			t.Errorf("after %v, the summary counts %d of these, or the terminal is not restored:\n%s", signal, s.Count, gates)
		}
	}
}

func TestAStuckReaderDoesNotCostTheSummary(t *testing.T) {
	r, w, err := os.Pipe()
	check(t, err)
	defer r.Close()
	defer w.Close()
	size, err := unix.FcntlInt(w.Fd(), unix.F_GETPIPE_SZ, 0)
	check(t, err)
	_, err = w.Write(make([]byte, size)) // so the first row is stuck
	check(t, err)
	dir, stderr := t.TempDir(), new(bytes.Buffer)
	cmd := command(t, "monitor", "--demo", "--gate", "100ms", "--output", dir+"/gates.csv", "--summary",
		dir+"/summary.json")
	cmd.Stdout, cmd.Stderr = w, stderr
	check(t, cmd.Start())
	awaitFile(dir+"/gates.csv", 1)
	check(t, cmd.Process.Signal(os.Interrupt))
	wantFailure(t, cmd, stderr, `waiting for the reader of standard output\n\z`)
	gates, err := os.ReadFile(dir + "/gates.csv")
	check(t, err)
	if s := readSummary(t, dir+"/summary.json"); s.Count != bytes.Count(gates, []byte(",tone\n")) {
		t.Errorf("the summary counts %d of these:\n%s", s.Count, gates)
	}
}

// awaitFile waits until a file has at least size bytes.
func awaitFile(path string, size int64) {
	for poll := time.Tick(time.Millisecond); ; <-poll {
		if stat, err := os.Stat(path); err == nil && stat.Size() >= size {
			return
		}
	}
}

func TestABurstOfSignalsCountsAsOne(t *testing.T) {
	for range 5 {
		path := t.TempDir() + "/summary.json"
		run := startTrack(t, command(t, "monitor", "--demo", "--gate", "10ms", "--summary", path))
		run.line()
		for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
			_ = run.cmd.Process.Signal(signal) // it may have ended already
		}
		if err := run.cmd.Wait(); err != nil || readSummary(t, path).Count == 0 {
			t.Fatalf("ended with %v, or an empty summary:\n%s", err, &run.stderr)
		}
	}
}

func TestALongFileShowsProgress(t *testing.T) {
	path := t.TempDir() + "/long.wav"
	check(t, command(t, "gen", "--duration", "1m", path).Run())
	tm, cmd := newTerminal(t), command(t, "track", "--hop", "48", path)
	cmd.Stderr = tm.tty
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	hurry := make(chan struct{})
	go func() { // a slow reader makes the file long
		pace := time.Tick(time.Millisecond)
		for rows := bufio.NewScanner(stdout); rows.Scan(); {
			select {
			case <-pace:
			case <-hurry:
			}
		}
	}()
	tm.await(`0:00:\d\d of 0:01:00 read, \d+%`)
	close(hurry)
	if screen := tm.finish(cmd); screen != "" {
		t.Errorf("the screen is left as:\n%s", screen)
	}
}
