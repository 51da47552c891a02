package e2e

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"math"
	"net/http"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

type summary struct {
	Count  int     `json:"count"`
	Mean   float64 `json:"mean_hz"`
	StdDev float64 `json:"stddev_hz"`
	Min    float64 `json:"min_hz"`
	Max    float64 `json:"max_hz"`
	Offset float64 `json:"offset_ppm"`
	Allan  []struct {
		Tau   float64 `json:"tau_s"`
		Value float64 `json:"value"`
	} `json:"adev"`
}

func readSummary(t *testing.T, path string) (s summary) {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	check(t, json.Unmarshal(data, &s))
	return s
}

// monitor runs "nift monitor", and returns its summary and all that it printed.
func monitor(t *testing.T, args ...string) (summary, []byte) {
	t.Helper()
	path := t.TempDir() + "/summary.json"
	out, err := command(t, append([]string{"monitor", "--summary", path}, args...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return readSummary(t, path), out
}

func TestThePrintedClockCorrectionGivesNoOffset(t *testing.T) {
	path := t.TempDir() + "/reference.wav"
	check(t, command(t, "gen", "--freq", "999.9137", "--duration", "3s", path).Run())
	ppm := "-40" // whatever was in use before
	for _, wantOffset := range []float64{-126.297, 0, 0} {
		s, out := monitor(t, "--expect", "1000", "--clock-ppm", ppm, path)
		if math.Abs(s.Offset-wantOffset) > 0.002 || s.Count != 3 {
			t.Fatalf("with --clock-ppm %s the summary is %+v", ppm, s)
		}
		ppm = string(regexp.MustCompile(`--clock-ppm (\S+)`).FindSubmatch(out)[1])
	}
}

// The figures are those given with the recording, from its Hilbert phase.
func TestMainsRecording(t *testing.T) {
	const path = "../../../../shared/audio/mains/001_ref.wav"
	if _, err := os.Stat(path); err != nil {
		t.Skip("the ENF-WHU recording is not beside the checkout:", err)
	}
	s, _ := monitor(t, path)
	if s.Count != 482 || math.Abs(s.Mean-50.0092) > 5e-5 || math.Abs(s.StdDev-0.022) > 5e-4 ||
		s.Allan[0].Tau != 1 || math.Abs(s.Allan[0].Value-2.2e-5) > 1e-6 {
		t.Errorf("the summary is %+v", s)
	}
}

func TestCtrlCWritesTheSummary(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a test cannot send Ctrl-C on Windows")
	}
	path := t.TempDir() + "/summary.json"
	cmd := command(t, "monitor", "--demo", "--gate", "20ms", "--summary", path)
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	rows := bufio.NewReader(stdout)
	for range 6 {
		_, err := rows.ReadString('\n')
		check(t, err)
	}
	check(t, cmd.Process.Signal(os.Interrupt))
	_, err = io.Copy(io.Discard, rows)
	check(t, err)
	check(t, cmd.Wait())
	s := readSummary(t, path)
	if s.Count < 5 || s.Min > s.Mean || s.Max < s.Mean || math.Abs(s.Mean-1000.012) > 0.01 || len(s.Allan) < 2 {
		t.Errorf("the summary is %+v", s)
	}
}

func TestAppendMendsALineThatWasCut(t *testing.T) {
	tone, log := t.TempDir()+"/tone.wav", t.TempDir()+"/log.csv"
	check(t, command(t, "gen", "--duration", "2s", tone).Run())
	monitor(t, "--output", log, tone)
	whole, err := os.ReadFile(log)
	check(t, err)
	lines := strings.SplitAfter(string(whole), "\n")
	for length, kept := range map[int]string{
		0: lines[0], 9: lines[0], len(whole) - 1: string(whole), len(whole) - 30: lines[0] + lines[1],
	} {
		check(t, os.WriteFile(log, whole[:length], 0o600))
		monitor(t, "--append", "--output", log, tone)
		if got, _ := os.ReadFile(log); string(got) != kept+lines[1]+lines[2] {
			t.Errorf("cut to %d bytes, the log becomes:\n%s", length, got)
		}
	}
}

func TestMetricsAreServedWhileItCounts(t *testing.T) {
	cmd := command(t, "monitor", "--demo", "--gate", "50ms", "--expect", "1k", "--metrics", "0")
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	stderr, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	defer func() { _ = cmd.Process.Kill(); _ = cmd.Wait() }()
	said, err := bufio.NewReader(stderr).ReadString('\n')
	check(t, err)
	url := regexp.MustCompile(`http://127\.0\.0\.1:\d+/metrics`).FindString(said)
	for rows := bufio.NewScanner(stdout); rows.Scan(); {
		response, err := http.Get(url)
		check(t, err)
		body, err := io.ReadAll(response.Body)
		check(t, errors.Join(err, response.Body.Close()))
		if regexp.MustCompile(`\nnift_frequency_hertz 1000\.0`).Match(body) {
			return
		}
	}
	t.Fatal("it never served the frequency")
}
