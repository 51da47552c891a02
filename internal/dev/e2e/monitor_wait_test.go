//go:build unix

package e2e

import (
	"bufio"
	"bytes"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// startOnAnEmptyPipe returns a monitor whose input sends nothing, once it has said where its metrics are.
func startOnAnEmptyPipe(t *testing.T, args ...string) (cmd *exec.Cmd, url string, stderr *bufio.Reader) {
	t.Helper()
	cmd = command(t, append([]string{"monitor", "--metrics", "0", "-"}, args...)...)
	_, err := cmd.StdinPipe()
	check(t, err)
	pipe, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	stderr = bufio.NewReader(pipe)
	said, err := stderr.ReadString('\n')
	check(t, err)
	return cmd, regexp.MustCompile(`http://127\.0\.0\.1:\d+/metrics`).FindString(said), stderr
}

func wantNoToneCame(t *testing.T, cmd *exec.Cmd, stderr io.Reader, want string) {
	t.Helper()
	said, err := io.ReadAll(stderr)
	check(t, err)
	_ = cmd.Wait() // the exit code is checked
	if cmd.ProcessState.ExitCode() != 3 || !strings.Contains(string(said), want) {
		t.Errorf("it exits %d, and says %s", cmd.ProcessState.ExitCode(), said)
	}
}

func TestMetricsAnswerBeforeAnySampleAndCtrlCEndsAWait(t *testing.T) {
	t.Parallel()
	cmd, url, stderr := startOnAnEmptyPipe(t, "--wait", "1h")
	response, err := http.Get(url)
	check(t, err)
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); !strings.Contains(string(body), `nift_state{state="starting"} 1`) {
		t.Errorf("the metrics are\n%s", body)
	}
	check(t, cmd.Process.Signal(os.Interrupt))
	wantNoToneCame(t, cmd, stderr, "no tone had come")
}

func TestAWaitEndsIfNoSamplesCome(t *testing.T) {
	t.Parallel()
	cmd, _, stderr := startOnAnEmptyPipe(t, "--wait", "1ms")
	wantNoToneCame(t, cmd, stderr, "the input delivered no samples")
}

func TestKeysStartANewVerdictAndChangeTheGate(t *testing.T) {
	t.Parallel()
	late, err := command(t, "gen", "--rate", "8000", "--freq", "0"+strings.Repeat(",1000", 200), "--step", "500ms", "-").
		Output()
	check(t, err)
	tm := newTerminal(t)
	cmd := command(t, "monitor", "--gate", "100ms", "--expect", "1k", "--tolerance", "10ppm", "-")
	cmd.Stdin = bytes.NewReader(late)
	tm.start(cmd)
	tm.await(`FAIL \d+ of \d+ .* ppm .* Hz +from`)
	tm.press("r")
	tm.await(`(?s)FAIL.*statistics since`)
	tm.press("v")
	tm.await("PASS")
	tm.press("-")
	tm.await(`(?s)gate 50 ms.*count +[1-9]`)
	tm.press("q")
	closing := tm.finish(cmd)
	if !regexp.MustCompile(`(?s)gates measured since .*PASS: every gate since`).MatchString(closing) ||
		strings.Contains(closing, "no tone") {
		t.Errorf("the closing lines are\n%s", closing)
	}
}
