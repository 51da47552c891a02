//go:build linux

package e2e

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nift/nift/internal/dev/soundtest"
)

type loopbackJSON struct {
	RoundTrip float64 `json:"round_trip_frames"`
	Inverted  bool
	Step      struct{ Count int }   `json:"step_to_reading_ms"`
	InSignal  struct{ Min float64 } `json:"step_to_reading_signal_ms"`
}

func reportOf[T any](t *testing.T, cmd *exec.Cmd) (report T) {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &stderr)
	}
	check(t, json.Unmarshal(out, &report))
	return report
}

func TestBenchLoopbackThroughPulseAudio(t *testing.T) {
	got := reportOf[loopbackJSON](t, on(t, soundtest.Start(t),
		"bench", "loopback", "--format", "json", "--buffer", "1024", "--duration", "0.5s", "--steps", "4", "--wait", "1m",
		"--limit", "8s"))
	// A digital loop delays by whole frames.
	if got.RoundTrip < 1024 || math.Abs(got.RoundTrip-math.Round(got.RoundTrip)) > 0.1 || got.Inverted ||
		got.Step.Count == 0 {
		t.Errorf("%+v", got)
	}
}

func TestBenchLoopbackSaysThatThereIsNoLoop(t *testing.T) {
	// The second output does not reach the first input.
	plot := filepath.Join(t.TempDir(), "old.svg")
	check(t, os.WriteFile(plot, []byte("old"), 0o600))
	cmd := on(t, soundtest.Start(t), "bench", "loopback", "--output-channel", "2", "--buffer", "1024", "--wait", "1s",
		"--plot", plot, "--force", "--limit", "1s")
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), "no loop is connected") {
		t.Errorf("%v: %s", cmd.ProcessState, out)
	}
	if got := readFile(t, plot); string(got) != "old" {
		t.Errorf("the earlier plot is now %q", got)
	}
}

func TestBenchLoopbackSubtractsAReferenceAndFailsALimit(t *testing.T) {
	jack, plot := soundtest.StartJACK(t), filepath.Join(t.TempDir(), "response.svg")
	check(t, os.WriteFile(plot, []byte("old"), 0o600))
	jack.Client("jack_latent_client", "37")
	cmd := command(t, "bench", "loopback", "--format", "json", "--device", "system", "--duration", "0.5s", "--steps", "0",
		"--wait", "1m", "--reference-channel", "2", "--limit", "36frames", "--plot", plot, "--force")
	var stdout bytes.Buffer
	cmd.Env, cmd.Stdout = append(cmd.Env, jack.Env()...), &stdout
	stderr, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	said := bufio.NewScanner(stderr)
	waitFor := func(words string) {
		t.Helper()
		for said.Scan() {
			if strings.Contains(said.Text(), words) {
				return
			}
		}
		t.Fatalf("it never said %q", words)
	}
	waitFor("waiting up to")
	jack.Connect("PortAudio:out_0", "latent:input")
	jack.Connect("latent:output", "PortAudio:in_0")
	jack.Connect("PortAudio:out_0", "PortAudio:in_1")
	waitFor("is over the limit of 36frames")
	_ = cmd.Wait() // its exit code is checked below
	var got struct {
		Latency float64 `json:"latency_frames"`
		Passed  *bool
	}
	check(t, json.Unmarshal(stdout.Bytes(), &got))
	if cmd.ProcessState.ExitCode() != 3 || math.Abs(got.Latency-37) > 0.1 || got.Passed == nil || *got.Passed {
		t.Errorf("%v: %s", cmd.ProcessState, &stdout)
	}
	if !bytes.Contains(readFile(t, plot), []byte("first arrival")) {
		t.Error("the plot was not drawn")
	}
}

func TestBenchLoopbackAgreesWithJackIodelay(t *testing.T) {
	jack := soundtest.StartJACK(t)
	jack.Client("jack_latent_client", "37") // so that the loop is not just a period

	lines := jack.Client("jack_iodelay")
	jack.Connect("jack_delay:out", "latent:input")
	jack.Connect("latent:output", "jack_delay:in")
	want := steadyIodelay(t, lines)
	jack.Disconnect("jack_delay:out", "latent:input")

	cmd := command(t, "bench", "loopback", "--format", "json", "--device", "system", "--duration", "0.5s", "--steps", "2",
		"--wait", "1m")
	var stdout bytes.Buffer
	cmd.Env, cmd.Stdout = append(cmd.Env, jack.Env()...), &stdout
	stderr, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	said := bufio.NewReader(stderr)
	for _, want := range []string{
		"opened input device", "opened output device", "jack_connect PortAudio:out_0 PortAudio:in_0",
	} {
		if line, _ := said.ReadString('\n'); !strings.Contains(line, want) {
			t.Fatalf("it says %q, and not %q", line, want)
		}
	}
	jack.Connect("PortAudio:out_0", "latent:input")
	jack.Connect("latent:output", "PortAudio:in_0")
	check(t, cmd.Wait())
	var got loopbackJSON
	check(t, json.Unmarshal(stdout.Bytes(), &got))
	t.Logf("nift %.4f frames, jack_iodelay %.3f", got.RoundTrip, want)
	if math.Abs(got.RoundTrip-want) > 0.1 || got.Inverted || got.InSignal.Min < 1000*want/soundtest.Rate {
		t.Errorf("got %+v, but jack_iodelay gives %g frames", got, want)
	}
}

// steadyIodelay returns the first round trip that jack_iodelay gives several
// times running, with no mark of doubt.
func steadyIodelay(t *testing.T, lines *bufio.Scanner) float64 {
	t.Helper()
	const enough, mostLines = 3, 1000
	var last float64
	for n, run := 0, 0; n < mostLines && lines.Scan(); n++ {
		var frames, ms float64
		if _, err := fmt.Sscanf(lines.Text(), "%f frames %f ms", &frames, &ms); err != nil {
			continue
		}
		run++
		if math.Abs(frames-last) > 0.005 {
			run, last = 1, frames
		}
		if run == enough {
			return frames
		}
	}
	t.Fatalf("jack_iodelay did not settle: its last line is %q", lines.Text())
	return 0
}

func TestBenchPipelineTimesEveryStage(t *testing.T) {
	server := soundtest.Start(t)
	server.PlayTone(440)
	type stage struct {
		Count int
		P50   float64 `json:"p50_us"`
		P99   float64 `json:"p99_us"`
		P999  float64 `json:"p99_9_us"`
		Max   float64 `json:"max_us"`
	}
	got := reportOf[map[string]json.RawMessage](t, on(t, server, "bench", "pipeline", "--format", "json",
		"--duration", "3s"))
	stages := map[string]stage{}
	for _, name := range []string{
		"callback_to_wake", "wake_to_reading", "callback_to_reading", "reading_to_frame", "callback_to_frame",
		"callback_interval", "frame_interval",
	} {
		var s stage
		check(t, json.Unmarshal(got[name], &s))
		stages[name] = s
		if s.Count == 0 || s.P50 > s.P99 || s.P99 > s.P999 || s.P999 > s.Max || s.Max <= 0 {
			t.Errorf("%s: %+v", name, s)
		}
	}
	if stages["callback_to_reading"].Max <= stages["wake_to_reading"].Max ||
		stages["callback_to_frame"].Max <= stages["reading_to_frame"].Max {
		t.Errorf("a whole is no longer than its part: %+v", stages)
	}
}

func TestBenchWithoutADevice(t *testing.T) {
	for _, name := range []string{"pipeline", "loopback"} {
		cmd := on(t, soundtest.Absent(t), "bench", name)
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || !strings.HasPrefix(string(out), "nift: no sound device") ||
			bytes.Count(out, []byte("\n")) != 1 {
			t.Errorf("%s: %v: %s", name, cmd.ProcessState, out)
		}
	}
}
