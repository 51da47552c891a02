//go:build linux

package e2e

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nift/nift/internal/dev/soundtest"
)

// awaitGap waits for a gap row that covers at least the given time.
func (l *liveTrack) awaitGap(least time.Duration) {
	l.t.Helper()
	for {
		if _, state := l.next(); state == "gap" && l.time-l.before >= least.Seconds() {
			return
		}
	}
}

// wantFailure checks the end of a run that must exit 1.
func wantFailure(t *testing.T, cmd *exec.Cmd, stderr *bytes.Buffer, pattern string) {
	t.Helper()
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 || !regexp.MustCompile(pattern).Match(stderr.Bytes()) {
		t.Errorf("%v ended with %v, and printed:\n%s", cmd.Args[1:], err, stderr)
	}
}

func TestEveryCommandOutlivesItsDevice(t *testing.T) {
	for name, lose := range map[string]func(*soundtest.Server){
		"the server is killed": (*soundtest.Server).Kill, "the device is removed": (*soundtest.Server).RemoveDevice,
	} {
		t.Run(name, func(t *testing.T) {
			server, events := soundtest.Start(t), t.TempDir()+"/events.csv"
			server.PlayTone(440.5)
			tuner, tune := newTerminal(t), on(t, server, "tune")
			counter, monitor := newTerminal(t), on(t, server, "monitor", "--gate", "50ms", "--events", events)
			tuner.start(tune)
			counter.start(monitor)
			track := startTrack(t, on(t, server, "track", "--hop", "1200"))
			track.awaitTone(440.5)
			tuner.await(`440\.5\d* Hz`)
			counter.await(`count +[1-9]`)

			lose(server)
			tuner.await(`no pitch: the device is gone`)
			counter.await(`the device is gone`)
			server.Restart()
			server.PlayTone(660)

			tuner.await(`(?s)660\.0\d* Hz.*dropped [1-9]\d{4}`)
			counter.await(`(?s)(660\.0|659\.9).* gap .*dropped [1-9]\d{4}`)
			track.awaitGap(500 * time.Millisecond)
			track.awaitTone(660)
			log := track.interrupt()
			if !regexp.MustCompile(`(?s)device is gone.*device is back.*samples were lost`).MatchString(log) {
				t.Errorf("standard error has:\n%s", log)
			}

			// Nor does any hang on the way out, while its device is away.
			lose(server)
			for tm, cmd := range map[*terminal]*exec.Cmd{tuner: tune, counter: monitor} {
				tm.await(`the device is gone`)
				tm.press("q")
				tm.finish(cmd)
			}
			rows, err := os.ReadFile(events)
			check(t, err)
			// The generator was at another frequency after the gap, and is not blamed for that.
			if bytes.Count(rows, []byte(",gap,")) < 2 || regexp.MustCompile(`step,,440\.[45]\d*,6[56]`).Match(rows) {
				t.Errorf("the events are:\n%s", rows)
			}
		})
	}
}

func (l *liveTrack) awaitTone(want float64) {
	l.t.Helper()
	for hz := 0.0; hz < want-0.01 || hz > want+0.01; {
		hz, _ = l.next()
	}
}

func TestNoReconnectExits(t *testing.T) {
	server := soundtest.Start(t)
	var runs []*liveTrack
	for _, args := range [][]string{{"track"}, {"tune"}, {"monitor", "--gate", "10ms"}} {
		runs = append(runs, startTrack(t, on(t, server, append(args, "--no-reconnect")...)))
	}
	server.Kill()
	for _, run := range runs {
		_, err := io.Copy(io.Discard, run.pipe)
		check(t, err)
		wantFailure(t, run.cmd, &run.stderr, `nift: "default": the sound device stopped responding.*--no-reconnect`)
	}
}

func TestAStoppedProcessCountsItsLoss(t *testing.T) {
	const stopped = 1500 * time.Millisecond // the fault itself, not a wait for anything
	server, events := soundtest.Start(t), t.TempDir()+"/events.csv"
	server.PlayTone(440.5)
	tm, tune := newTerminal(t), on(t, server, "tune")
	tm.start(tune)
	track := startTrack(t, on(t, server, "track", "--hop", "1200"))
	monitor := startTrack(t, on(t, server, "monitor", "--gate", "50ms", "--events", events))
	tm.await(`440\.5\d* Hz`)
	track.awaitTone(440.5)
	monitor.awaitTone(440.5)
	for _, signal := range []os.Signal{syscall.SIGSTOP, syscall.SIGCONT} {
		for _, cmd := range []*exec.Cmd{tune, track.cmd, monitor.cmd} {
			check(t, cmd.Process.Signal(signal))
		}
		if signal == syscall.SIGSTOP {
			time.Sleep(stopped)
		}
	}
	track.awaitGap(stopped * 2 / 3)
	track.awaitTone(440.5)
	track.interrupt()
	for state := ""; state != "gap"; {
		_, state = monitor.next()
	}
	monitor.awaitTone(440.5)
	if log := monitor.interrupt(); !strings.Contains(log, "nift lost samples") {
		t.Errorf("standard error has:\n%s", log)
	}
	tm.await(`(?s)440\.5\d* Hz.*dropped [1-9]\d{4}`)
	tm.press("q")
	tm.finish(tune)
}

func TestLiveChannels(t *testing.T) {
	server := soundtest.Start(t)
	stop := server.PlayTone(0, 660)
	tm, tune := newTerminal(t), on(t, server)
	tm.start(tune)
	tm.await(`(?s)channel 2, .*660\.0\d* Hz`)
	tm.press("q")
	if screen := tm.finish(tune); !strings.Contains(screen, "tracking channel 2") {
		t.Errorf("the screen is left as:\n%s", screen)
	}
	stop()

	server.PlayTone(440.5, 660)
	track := startTrack(t, on(t, server, "track", "--channel", "all"))
	for left, right := 0.0, 0.0; int(left) != 440 || int(right+0.5) != 660; {
		var first, second string
		left, first = track.next()
		right, second = track.next()
		if first != "1" || second != "2" {
			t.Fatalf("channel %s is followed by %s", first, second)
		}
	}
	track.interrupt()

	for _, name := range []string{"track", "tune", "monitor"} {
		if out, err := on(t, server, name, "--channel", "99").CombinedOutput(); err == nil ||
			!regexp.MustCompile(`no channel 99: it has \d+\n\z`).Match(out) {
			t.Errorf("%s ended with %v, and printed:\n%s", name, err, out)
		}
	}
}

func TestADeviceThatRefusesTheRateNamesItsOwn(t *testing.T) {
	jack := soundtest.StartJACK(t)
	for _, name := range []string{"track", "tune", "monitor"} {
		cmd, stderr := command(t, name, "--device", "system", "--rate", "44100"), new(bytes.Buffer)
		cmd.Env, cmd.Stderr = append(cmd.Env, jack.Env()...), stderr
		check(t, cmd.Start())
		wantFailure(t, cmd, stderr, `\Anift: .*cannot run at 44100 Hz: use its own rate, 48000 Hz\n\z`)
	}
}

func TestTheEndOfAJACKServerEndsTheRun(t *testing.T) {
	jack := soundtest.StartJACK(t)
	cmd := command(t, "track", "--device", "system")
	cmd.Env = append(cmd.Env, jack.Env()...)
	track := startTrack(t, cmd)
	track.next()
	jack.Stop()
	rest, err := io.ReadAll(track.pipe)
	check(t, err)
	wantFailure(t, cmd, &track.stderr, `nift: "system": .*cannot outlive its JACK server.*\n\z`)
	if !bytes.HasSuffix(rest, []byte(",gap\n")) {
		t.Errorf("the rows end without a gap:\n%s", rest[max(0, len(rest)-200):])
	}
}

func TestAStalledReaderCostsTheMonitorACountedGap(t *testing.T) {
	server := soundtest.Start(t)
	server.PlayTone(440.5)
	monitor := startTrack(t, on(t, server, "monitor", "--gate", "1ms"))
	monitor.awaitTone(440.5)
	monitor.lagUntilGap()
	monitor.awaitTone(440.5)
	log := monitor.interrupt()
	if !regexp.MustCompile(`(?s)samples were lost.*gates left out because nift lost samples: [1-9]`).MatchString(log) {
		t.Errorf("standard error has:\n%s", log)
	}
}
