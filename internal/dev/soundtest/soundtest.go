// Package soundtest gives a test real audio without a sound card: a private
// PulseAudio server whose input hears whatever is played to its output.
//
// Its environment replaces ALSA's whole configuration and points JACK and
// PipeWire at servers that do not exist, so that PortAudio finds no other
// device, even while the server is down.
package soundtest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// The format of the server's loop.
const (
	Rate     = 48000
	Channels = 2
)

const (
	// startLimit is reached only by a server that is broken, not by a slow one.
	startLimit = time.Minute
	// startPoll is how often a starting server is asked whether it is ready.
	startPoll = 20 * time.Millisecond

	installAdvice = "install pulseaudio, pulseaudio-utils and libasound2-plugins, or run scripts/test"
)

// A Server is a private sound server. It ends with its test.
type Server struct {
	t       testing.TB
	dir     string
	process *process
}

// Start starts a server and waits until it answers. Its devices are named
// "default" and "pulse". Where PulseAudio is missing the test is skipped, or
// fails if CI is set.
func Start(t testing.TB) *Server {
	t.Helper()
	s := Absent(t)
	Require(t, installAdvice, "pulseaudio", "pactl", "pacat")
	s.Restart()
	return s
}

// Require skips a test if one of some programs is missing. If CI is set, the test fails instead.
func Require(t testing.TB, advice string, programs ...string) {
	t.Helper()
	stop := t.Skipf
	if os.Getenv("CI") != "" {
		stop = t.Fatalf
	}
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			stop("%s is missing: %s", program, advice)
		}
	}
}

// Absent returns a server that has not started: its environment is that of a
// machine with no sound device.
func Absent(t testing.TB) *Server {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("PortAudio reaches PulseAudio only through ALSA, which is missing: here it would use real devices")
	}
	if oss, _ := filepath.Glob("/dev/dsp*"); len(oss) > 0 {
		t.Fatalf("%s cannot be hidden from PortAudio and may be a real speaker: turn OSS emulation off", oss[0])
	}
	//nolint:usetesting // t.TempDir can be too long for a socket, whose path holds about 100 bytes
	dir, err := os.MkdirTemp("", "sound")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := os.RemoveAll(dir); err != nil {
			t.Error(err)
		}
	})
	s := &Server{t: t, dir: dir}
	// PULSE_SERVER gives the address: ALSA may keep this text from test to test.
	const device = "{ type pulse }\n"
	for name, text := range map[string]string{
		"alsa.conf":   "pcm.default " + device + "pcm.pulse " + device,
		"client.conf": "autospawn = no\n",
	} {
		if err := os.WriteFile(s.path(name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func (s *Server) path(name string) string { return filepath.Join(s.dir, name) }

func (s *Server) address() string { return "unix:" + s.path("pulse.sock") }

// Env returns the KEY=value settings that confine a program to this server.
// Append them to the rest of its environment, so that they come last.
func (s *Server) Env() []string {
	return []string{
		"XDG_RUNTIME_DIR=" + s.dir,
		"ALSA_CONFIG_PATH=" + s.path("alsa.conf"),
		"PULSE_SERVER=" + s.address(),
		"PRETEND_PLAYED=" + s.Played(),
		"PULSE_SINK=loop",
		"PULSE_SOURCE=loop.monitor",
		"PULSE_CLIENTCONFIG=" + s.path("client.conf"),
		"PULSE_COOKIE=" + s.path("cookie"),
		"PULSE_RUNTIME_PATH=" + s.path("run"),
		"PULSE_STATE_PATH=" + s.path("state"),
		"JACK_DEFAULT_SERVER=" + filepath.Base(s.dir),
		"JACK_NO_START_SERVER=1",
		"PIPEWIRE_REMOTE=" + s.path("none"),
		"DBUS_SESSION_BUS_ADDRESS=unix:path=" + s.path("none"),
	}
}

// Setenv confines the test's own process to this server, until the test ends.
// The test cannot be parallel.
func (s *Server) Setenv() {
	for _, setting := range s.Env() {
		key, value, _ := strings.Cut(setting, "=")
		s.t.Setenv(key, value)
	}
}

// Kill ends the server without warning, as a crash would. What was playing
// into it ends too.
func (s *Server) Kill() {
	if s.process != nil {
		s.process.kill()
	}
}

// RemoveDevice takes the loop away from a server that goes on running, as
// unplugging a card does. Restart brings it back.
func (s *Server) RemoveDevice() {
	s.t.Helper()
	if out, err := s.command("pactl", "unload-module", "module-null-sink").CombinedOutput(); err != nil {
		s.t.Fatalf("pactl: %v: %s", err, out)
	}
}

// Restart starts the server afresh at the same address, and waits until it
// answers.
func (s *Server) Restart() {
	s.t.Helper()
	s.Kill()
	cmd := s.command("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no",
		"--disable-shm=yes", "--realtime=no", "--high-priority=no",
		"-L", fmt.Sprintf("module-null-sink sink_name=loop rate=%d channels=%d format=float32le norewinds=1", Rate, Channels),
		"-L", fmt.Sprintf("module-native-protocol-unix socket=%q auth-anonymous=1", s.path("pulse.sock")))
	s.process = start(s.t, cmd)
	s.until(s.process.done, "pactl", "info")
}

// until repeats a command until it succeeds. ended closes if the server that it waits for has ended.
func (s *Server) until(ended <-chan struct{}, name string, args ...string) {
	s.t.Helper()
	for limit := time.After(startLimit); ; {
		out, err := s.command(name, args...).CombinedOutput()
		if err == nil {
			return
		}
		select {
		case <-ended:
			s.t.Fatal("the server ended at once")
		case <-limit:
			s.t.Fatalf("%s %s failed for %v: %v\n%s", name, strings.Join(args, " "), startLimit, err, out)
		case <-time.After(startPoll):
		}
	}
}

func (s *Server) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Env = append(append(os.Environ(), s.Env()...), "HOME="+s.dir, "XDG_CONFIG_HOME="+s.dir)
	return cmd
}
