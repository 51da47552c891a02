//go:build linux

package e2e

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nift/nift/internal/dev/soundtest"
	"github.com/nift/nift/internal/music/stiff/stifftest"
)

var rawInput = []string{"--raw", "f32le", "--rate", "48000", "--channels", "1", "-"}

func rawNote(t *testing.T, hz, seconds float64) []byte {
	t.Helper()
	raw, err := binary.Append(nil, binary.LittleEndian, stifftest.Sound(1, seconds, stifftest.String{Hz: hz, At: 0.1}))
	check(t, err)
	return raw
}

// awaitLine reads up to a line that matches.
func awaitLine(t *testing.T, lines *bufio.Scanner, pattern string) {
	t.Helper()
	var seen []string
	for want := regexp.MustCompile(pattern); lines.Scan(); seen = append(seen, lines.Text()) {
		if want.MatchString(lines.Text()) {
			return
		}
	}
	t.Fatalf("no line matches %s in:\n%s", pattern, strings.Join(seen, "\n"))
}

// startOSCDump runs liblo's receiver, and waits until it listens.
func startOSCDump(t *testing.T) (address string, lines *bufio.Scanner) {
	t.Helper()
	free, err := net.ListenPacket("udp", "127.0.0.1:0")
	check(t, err)
	address = free.LocalAddr().String()
	check(t, free.Close())
	dump := exec.CommandContext(t.Context(), "oscdump", "-L", strings.TrimPrefix(address, "127.0.0.1:"))
	out, err := dump.StdoutPipe()
	check(t, err)
	check(t, dump.Start())
	limit := time.AfterFunc(patience, func() { _ = dump.Process.Kill() })
	t.Cleanup(func() { limit.Stop(); _ = dump.Wait() })
	probe, err := net.Dial("udp", address)
	check(t, err)
	defer func() { _ = probe.Close() }()
	go func() {
		for tick := time.Tick(10 * time.Millisecond); probe.SetDeadline(time.Time{}) == nil; <-tick {
			_, _ = io.WriteString(probe, "/up\x00,\x00\x00\x00") // refused until it listens
		}
	}()
	lines = bufio.NewScanner(out)
	awaitLine(t, lines, "/up")
	return address, lines
}

func TestOSCDumpReadsEachCommandsMessages(t *testing.T) {
	t.Parallel()
	address, lines := startOSCDump(t)
	const reading = `/nift/reading ffsffsi 0\.2\d+ (220|219\.9)\S+ "A3" -?0\.\d+ -\d+\.\d+ "tone" 1$`
	for name, want := range map[string][]string{
		"track": {`/nift/reading ffsffsi 0.005000 0.000000 "-" `, reading},
		"tune":  {reading},
		"notes": {
			`/nift/on iifs 57 \d+ 2[12]\S+ "A3"$`, `/nift/off i 57$`, `/nift/note ffsffffff 0\.(09|10)\d+ 0\.4\d+ "A3" `,
		},
	} {
		cmd := command(t, append([]string{name, "--osc", address}, rawInput...)...)
		cmd.Stdin = bytes.NewReader(rawNote(t, 220, 0.4))
		check(t, cmd.Run())
		for _, pattern := range append(want, "/nift/end") {
			awaitLine(t, lines, pattern)
		}
	}
}

func TestCtrlCStillDrawsThePictureAndEndsTheMIDIFile(t *testing.T) {
	t.Parallel()
	for _, args := range []string{"track", "monitor --gate 100ms", "notes --midi take.mid"} {
		cmd := command(t, strings.Fields(args+" --demo --plot take.svg")...)
		cmd.Dir = t.TempDir()
		run := startTrack(t, cmd)
		run.line()
		run.interrupt()
		svg := readFile(t, filepath.Join(cmd.Dir, "take.svg"))
		if !bytes.Contains(svg, []byte(">DEMO")) || !bytes.HasSuffix(svg, []byte("</svg>\n")) {
			t.Errorf("%s drew %s", args, svg)
		}
		if strings.Contains(args, "midi") {
			out, err := exec.Command("midicsv", filepath.Join(cmd.Dir, "take.mid")).CombinedOutput()
			if on := bytes.Count(out, []byte("Note_on")); err != nil || on == 0 || on != bytes.Count(out, []byte("Note_off")) {
				t.Errorf("%v: %s", err, out)
			}
		}
	}
}

// stutter stops and continues a process, for a few of JACK's cycles at a time, until it is resumed.
func stutter(p *os.Process) (resume func()) {
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for tick, turn := time.Tick(100*time.Millisecond), 0; ; turn++ {
			select {
			case <-tick:
				_ = p.Signal([]os.Signal{syscall.SIGSTOP, syscall.SIGCONT}[turn%2])
			case <-stop:
				_ = p.Signal(syscall.SIGCONT)
				return
			}
		}
	}()
	return func() { close(stop); <-stopped }
}

func TestLiveMIDILeavesNoNoteHanging(t *testing.T) {
	server := soundtest.StartJACK(t)
	dump := server.Client("jack_midi_dump")
	limit := time.AfterFunc(patience, func() { panic("jack_midi_dump fell silent") })
	defer limit.Stop()
	start := func() (*exec.Cmd, io.WriteCloser, *bytes.Buffer) {
		cmd, stderr := command(t, append([]string{"notes", "--midi", "jack"}, rawInput...)...), &bytes.Buffer{}
		cmd.Env, cmd.Stderr = append(cmd.Env, server.Env()...), stderr
		in, err := cmd.StdinPipe()
		check(t, err)
		check(t, cmd.Start())
		server.Connect("nift:midi_out", "midi-monitor:input")
		return cmd, in, stderr
	}
	for key, end := range []func(*exec.Cmd, io.Closer) error{
		func(_ *exec.Cmd, in io.Closer) error { return in.Close() },
		func(cmd *exec.Cmd, _ io.Closer) error { return cmd.Process.Signal(os.Interrupt) },
		func(cmd *exec.Cmd, _ io.Closer) error { return cmd.Process.Signal(syscall.SIGTERM) },
		func(cmd *exec.Cmd, _ io.Closer) error { return cmd.Process.Signal(syscall.SIGHUP) },
		func(cmd *exec.Cmd, _ io.Closer) error { return cmd.Process.Signal(syscall.SIGQUIT) },
		func(*exec.Cmd, io.Closer) error { return nil }, // the input stalls
	} {
		cmd, in, _ := start()
		go func() { _, _ = in.Write(rawNote(t, 220*float64(key+1), 1)) }()
		number := fmt.Sprintf("%x", []int{57, 69, 76, 81, 85, 88}[key])
		awaitLine(t, dump, ": e0 ")
		awaitLine(t, dump, ": 90 "+number)
		check(t, end(cmd, in))
		awaitLine(t, dump, ": 80 "+number)
		_ = in.Close()
		awaitLine(t, dump, ": e0 00 40")
		_ = cmd.Wait() // a signal is a usual end
	}
	cmd, in, stderr := start()
	go func() { _, _ = in.Write(rawNote(t, 110, 1)) }()
	awaitLine(t, dump, ": 80 2d")
	resume := stutter(cmd.Process)
	awaitLine(t, dump, ": 80 2d") // again, as a reader may miss a cycle in an overrun
	resume()
	server.Stop()
	go func() { _, _ = in.Write(rawNote(t, 220, 5)) }()
	_ = cmd.Wait()
	if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(stderr.String(), "the JACK server has gone") {
		t.Errorf("without its server it ends with %v: %s", cmd.ProcessState, stderr)
	}
}

func TestLiveMIDIWithoutAServerSaysWhatToDo(t *testing.T) {
	t.Parallel()
	out, err := on(t, soundtest.Absent(t), "notes", "--midi", "jack", "--demo").CombinedOutput()
	if err == nil || !regexp.MustCompile(`\Anift: no JACK server is running: .*FILE.mid\n\z`).Match(out) {
		t.Errorf("%v: %s", err, out)
	}
}
