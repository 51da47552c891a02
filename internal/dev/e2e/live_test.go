//go:build linux

package e2e

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/nift/nift/internal/dev/soundtest"
	"github.com/nift/nift/internal/dsp"
)

// on returns a run of nift that can reach no sound device but the server's.
func on(t *testing.T, server *soundtest.Server, args ...string) *exec.Cmd {
	t.Helper()
	cmd := command(t, args...)
	cmd.Env = append(cmd.Env, server.Env()...)
	return cmd
}

// A liveTrack is a running "nift track".
type liveTrack struct {
	t      *testing.T
	cmd    *exec.Cmd
	pipe   *os.File
	rows   *bufio.Scanner
	stderr bytes.Buffer
	// time is that of the latest row, and before that of the one before it.
	time, before float64
}

func startTrack(t *testing.T, cmd *exec.Cmd) *liveTrack {
	t.Helper()
	r, w, err := os.Pipe()
	check(t, err)
	t.Cleanup(func() { r.Close() })
	track := &liveTrack{t: t, cmd: cmd, pipe: r, rows: bufio.NewScanner(r)}
	cmd.Stdout, cmd.Stderr = w, &track.stderr
	check(t, cmd.Start())
	check(t, w.Close())
	track.line() // the header
	return track
}

func (l *liveTrack) line() string {
	l.t.Helper()
	if !l.rows.Scan() {
		err := l.cmd.Wait()
		l.t.Fatalf("the rows ended: %v: %s", err, &l.stderr)
	}
	return l.rows.Text()
}

// next returns the next row's frequency, 0 for none, and its last column.
func (l *liveTrack) next() (hz float64, state string) {
	l.t.Helper()
	fields := strings.Split(l.line(), ",")
	now, err := strconv.ParseFloat(fields[0], 64)
	check(l.t, err)
	l.time, l.before = now, l.time
	hz, _ = strconv.ParseFloat(fields[1], 64)
	return hz, fields[len(fields)-1]
}

// awaitSteady waits for half a second of rows that are all within 0.1 cent of
// want. A busy machine can break the tone up, so earlier rows are not judged.
func (l *liveTrack) awaitSteady(want float64) {
	l.t.Helper()
	const rows, cents, mostRows = 100, 0.1, 6000
	run, worst := 0, 0.0
	for seen := 0; run < rows; seen++ {
		hz, _ := l.next()
		if seen == mostRows {
			l.t.Fatalf("never steady at %g Hz in %d rows; the last is %s", want, seen, l.rows.Text())
		}
		off := math.Abs(dsp.Cents(hz / want))
		run, worst = run+1, max(worst, off)
		if off > cents {
			run, worst = 0, 0
		}
	}
	l.t.Logf("%d rows within %.5f cent of %g Hz", rows, worst, want)
}

// interrupt ends the run as Ctrl-C does, and returns its standard error.
func (l *liveTrack) interrupt() string {
	l.t.Helper()
	check(l.t, l.cmd.Process.Signal(os.Interrupt))
	_, err := io.Copy(io.Discard, l.pipe)
	check(l.t, err)
	check(l.t, l.cmd.Wait())
	return l.stderr.String()
}

func TestReadsAToneThroughPortAudio(t *testing.T) {
	server := soundtest.Start(t)
	server.PlayTone(440.5, 660)
	onlyOpened := regexp.MustCompile(`\A.* opened input device \d+, "default" \(ALSA\), at 48000 Hz\n\z`)
	for hz, args := range map[float64][]string{
		440.5: {"track"},
		660:   {"track", "--channel", "2", "--rate", strconv.Itoa(soundtest.Rate)},
	} {
		track := startTrack(t, on(t, server, args...))
		track.awaitSteady(hz)
		if log := track.interrupt(); !onlyOpened.MatchString(log) && !strings.Contains(log, "samples were lost") {
			t.Errorf("standard error has:\n%s", log)
		}
	}
}

func TestGenPlaysOnADeviceThatDevicesLists(t *testing.T) {
	server := soundtest.Start(t)
	list, err := on(t, server, "devices").Output()
	check(t, err)
	row := regexp.MustCompile(`(?m)^(\d+) .* ALSA +pulse$`).FindSubmatch(list)
	if row == nil {
		t.Fatalf("the devices are:\n%s", list)
	}
	gen := on(t, server, "gen", "--freq", "1kHz", "--device", string(row[1]))
	check(t, gen.Start())
	track := startTrack(t, on(t, server, "track", "--device", "PULS", "--rate", "48000"))
	track.awaitSteady(1000)
	track.interrupt()
	check(t, gen.Process.Signal(os.Interrupt))
	check(t, gen.Wait())
}

// lagUntilGap reads a row a millisecond at half that pace through the smallest
// pipe, which soon fills the pipe and then the ring.
func (l *liveTrack) lagUntilGap() {
	_, err := unix.FcntlInt(l.pipe.Fd(), unix.F_SETPIPE_SZ, os.Getpagesize())
	if err != nil {
		l.t.Log("the pipe stays large:", err)
	}
	pace := time.NewTicker(2 * time.Millisecond)
	defer pace.Stop()
	for hz, state := 0.0, ""; state != "gap" || hz != 0; hz, state = l.next() {
		<-pace.C
	}
}

func TestSlowReaderGetsACountedGap(t *testing.T) {
	server := soundtest.Start(t)
	server.PlayTone(440.5)
	track := startTrack(t, on(t, server, "track", "--hop", "48"))
	track.lagUntilGap()
	if log := track.interrupt(); !regexp.MustCompile(`samples were lost.*samples=[1-9]`).MatchString(log) {
		t.Errorf("standard error has:\n%s", log)
	}
}

func TestRowsFromAPipeComeAtOnce(t *testing.T) {
	sound, err := command(t, "gen", "--duration", "100ms", "-").Output()
	check(t, err)
	cmd := command(t, "track", "-")
	stdin, err := cmd.StdinPipe()
	check(t, err)
	_, err = stdin.Write(sound[:len(sound)/2]) // and the rest never comes
	check(t, err)
	track := startTrack(t, cmd)
	for range 9 {
		track.next()
	}
	track.interrupt()
}

func TestNoDevice(t *testing.T) {
	server := soundtest.Absent(t)
	out, err := on(t, server).CombinedOutput()
	if err == nil || !regexp.MustCompile(`\Anift: [^\n]*--demo\n\z`).Match(out) {
		t.Errorf("plain nift ended with %v, and printed:\n%s", err, out)
	}

	if exec.Command("pkg-config", "--exists", "portaudio-2.0").Run() != nil {
		t.Skip("scripts/run would install PortAudio")
	}
	tm, run := newTerminal(t), on(t, server)
	run.Path = "../../../scripts/run"
	tm.start(run)
	tm.await(`(?s)DEMO +a generated signal.* cents.* Hz`)
	tm.press("q")
	if screen := tm.finish(run); !strings.Contains(screen, "no input device") || strings.Contains(screen, "ALSA") {
		t.Errorf("scripts/run left:\n%s", screen)
	}
}
