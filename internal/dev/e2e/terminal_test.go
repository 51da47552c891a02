//go:build unix

package e2e

import (
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
	"golang.org/x/term"
)

// A terminal is a real pseudo-terminal, with an emulator to read its screen.
type terminal struct {
	t            *testing.T
	master, tty  *os.File
	screen       *vt.Emulator
	output       chan []byte
	cursorHidden bool
}

func newTerminal(t *testing.T) *terminal {
	t.Helper()
	master, tty, err := pty.Open()
	check(t, err)
	check(t, pty.Setsize(master, &pty.Winsize{Cols: 80, Rows: 24}))
	tm := &terminal{t: t, master: master, tty: tty, screen: vt.NewEmulator(80, 24), output: make(chan []byte)}
	tm.screen.SetCallbacks(vt.Callbacks{CursorVisibility: func(visible bool) { tm.cursorHidden = !visible }})
	t.Cleanup(func() {
		tty.Close()
		master.Close()
		tm.screen.InputPipe().(io.Closer).Close()
	})
	go func() { _, _ = io.Copy(master, tm.screen) }() // its answers to queries
	go func() {
		for {
			chunk := make([]byte, 4096)
			n, err := master.Read(chunk)
			if err != nil {
				return
			}
			select {
			case tm.output <- chunk[:n]:
			case <-t.Context().Done():
				return
			}
		}
	}()
	return tm
}

// start runs cmd in the terminal, which is also its input unless it has another.
func (tm *terminal) start(cmd *exec.Cmd) {
	tm.t.Helper()
	if cmd.Stdin == nil {
		cmd.Stdin = tm.tty
	}
	cmd.Stdout, cmd.Stderr = tm.tty, tm.tty
	cmd.Env = append(cmd.Env, "TERM=xterm-256color", "LC_ALL=C.UTF-8")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: 1}
	check(tm.t, cmd.Start())
}

// await returns the screen once it matches pattern.
func (tm *terminal) await(pattern string) string {
	tm.t.Helper()
	wanted, deadline := regexp.MustCompile(pattern), time.After(patience)
	for !wanted.MatchString(tm.screen.String()) {
		select {
		case chunk := <-tm.output:
			_, err := tm.screen.Write(chunk)
			check(tm.t, err)
		case <-deadline:
			tm.t.Fatalf("never saw %q; the screen is:\n%s", pattern, tm.screen.String())
		}
	}
	return tm.screen.String()
}

// finish waits for cmd to succeed, and returns the screen that it leaves.
func (tm *terminal) finish(cmd *exec.Cmd) string {
	tm.t.Helper()
	const mark = "<ended>"
	ended := make(chan error, 1)
	go func() {
		ended <- cmd.Wait()
		_, _ = tm.tty.WriteString(mark)
	}()
	screen := tm.await(mark)
	check(tm.t, <-ended)
	return strings.TrimSpace(strings.Replace(screen, mark, "", 1))
}

func (tm *terminal) press(keys string) {
	_, err := tm.master.WriteString(keys)
	check(tm.t, err)
}

func (tm *terminal) resize(columns, rows uint16) {
	tm.screen.Resize(int(columns), int(rows))
	check(tm.t, pty.Setsize(tm.master, &pty.Winsize{Cols: columns, Rows: rows}))
}

func (tm *terminal) modes() term.State {
	state, err := term.GetState(int(tm.tty.Fd()))
	check(tm.t, err)
	return *state
}

func TestTunerLeavesTheTerminalAsItWas(t *testing.T) {
	for name, quit := range map[string]func(*terminal, *exec.Cmd){
		"q":       func(tm *terminal, _ *exec.Cmd) { tm.press("q") },
		"Ctrl-C":  func(tm *terminal, _ *exec.Cmd) { tm.press("\x03") },
		"SIGTERM": func(tm *terminal, cmd *exec.Cmd) { check(tm.t, cmd.Process.Signal(syscall.SIGTERM)) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tm, cmd := newTerminal(t), command(t, "--demo")
			before := tm.modes()
			_, err := tm.tty.WriteString("$ nift\n")
			check(t, err)

			tm.start(cmd)
			tm.await(`(?s)DEMO.*█.*cents.* \d+\.\d+ Hz.*dBFS.*formula [a-z]+ +dropped 0`)
			if tm.modes() == before || !tm.screen.IsAltScreen() || !tm.cursorHidden {
				t.Error("the tuner did not take over the terminal")
			}
			quit(tm, cmd)
			if screen := tm.finish(cmd); screen != "$ nift" {
				t.Errorf("the screen is left as:\n%s", screen)
			}
			if tm.modes() != before || tm.screen.IsAltScreen() || tm.cursorHidden {
				t.Errorf("modes restored: %t, alternate screen: %t, cursor hidden: %t",
					tm.modes() == before, tm.screen.IsAltScreen(), tm.cursorHidden)
			}
		})
	}
}

func TestKeysHelpAndResizing(t *testing.T) {
	t.Parallel()
	tm, cmd := newTerminal(t), command(t, "--demo")
	tm.start(cmd)
	tm.await(`A4 440 Hz +equal`)
	tm.press("+\x1b[AtsKK")
	tm.await(`(?s)A4 442 Hz +just on C +for D instrument +guitar strings.*6:D3`)
	tm.press("?")
	tm.await(`close this help`)
	tm.press("0?")
	tm.await(`(?s)A4 440 Hz +equal +±2 cents.*dropped 0`)
	tm.resize(30, 3)
	tm.await(`\A *[A-G][234] +\S+ cents *\n.*\n.*┼`)
	tm.resize(120, 40)
	tm.await(`(?s)DEMO.*├[^\n]{110,}┤.*dropped 0`)
	tm.press("q")
	tm.finish(cmd)
}

func TestMonitorLogsWhileItsViewRuns(t *testing.T) {
	for name, quit := range map[string]string{"q": "q", "Ctrl-C": "\x03"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			tm, cmd := newTerminal(t), command(t, "monitor", "--demo", "--gate", "50ms", "--expect", "1k",
				"--tolerance", "50ppm",
				"--output", dir+"/gates.csv", "--summary", dir+"/summary.json")
			tm.start(cmd)
			tm.await(`(?s)DEMO.*1000\.01.* PASS .*count +[1-9]\d+ .*100 ms \d\.\de-0`)
			rows, err := os.ReadFile(dir + "/gates.csv")
			check(t, err)
			if n := strings.Count(string(rows), ",pass,tone\n"); n < 10 {
				t.Errorf("only %d rows are in the log", n)
			}
			tm.press(quit)
			if screen := tm.finish(cmd); !strings.Contains(screen, "--clock-ppm -1") || strings.Contains(screen, "histogram") {
				t.Errorf("the screen is left as:\n%s", screen)
			}
			if s := readSummary(t, dir+"/summary.json"); s.Count < 10 {
				t.Errorf("the summary is %+v", s)
			}
		})
	}
}

func TestTunerDropsTheReadingOfAStalledPipe(t *testing.T) {
	t.Parallel()
	tm, cmd := newTerminal(t), command(t, "tune", "-")
	gen := command(t, "gen", "--freq", "445", "--duration", "0", "-")
	var err error
	cmd.Stdin, err = gen.StdoutPipe()
	check(t, err)
	check(t, gen.Start())
	tm.start(cmd)

	tm.await(`(?s)44[45]\.\d+ Hz, aim 440.*sharp`)
	check(t, gen.Process.Signal(syscall.SIGSTOP))
	tm.await(`(?s)no pitch: the input has stalled\s+├[^█▌▐]+┤.*formula -`)
	tm.press("q")
	tm.finish(cmd)
	check(t, gen.Process.Kill())
	_ = gen.Wait() // it reports the kill
}
