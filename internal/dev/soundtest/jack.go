package soundtest

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// jackPeriod is the frames in a cycle of a [JACK] server: enough for a busy
// machine to keep up without real-time priority.
const jackPeriod = 1024

// A JACK is a private JACK server with the dummy driver, whose ports lead
// nowhere until they are connected. It ends with its test.
type JACK struct {
	server  *Server
	process *process
	clients []*exec.Cmd
}

// StartJACK starts a server and waits until it answers. Its device is named
// "system". Where JACK is missing the test is skipped, or fails if CI is set.
func StartJACK(t testing.TB) *JACK {
	t.Helper()
	Require(t, "install jackd2, or run scripts/test",
		"jackd", "jack_lsp", "jack_connect", "jack_iodelay", "jack_latent_client", "jack_midi_dump")
	j := &JACK{server: Absent(t)}
	waitForOtherJACKTests(t)
	name := filepath.Base(j.server.dir) // as in Env
	j.process = start(t, j.server.command("jackd", "--name", name, "--no-realtime", "-d", "dummy", "-r",
		fmt.Sprint(Rate), "-p", fmt.Sprint(jackPeriod)))
	t.Cleanup(func() {
		j.Stop() // first, as a server whose client is killed waits seconds for it
		for _, client := range j.clients {
			_ = client.Process.Kill() // likewise
			_ = client.Wait()         // being killed is its usual end
		}
		left, _ := filepath.Glob("/dev/shm/jack_sem.*_" + name + "_*")
		for _, semaphore := range left {
			_ = os.Remove(semaphore) // it is only litter
		}
	})
	j.server.until(j.process.done, "jack_lsp")
	return j
}

// Stop ends the server under its clients, and waits for it. It does not kill
// it, because a killed server keeps one of the machine's eight places.
func (j *JACK) Stop() {
	_ = j.process.cmd.Process.Signal(os.Interrupt) // fails only if it has ended
	select {
	case <-j.process.done:
	case <-time.After(startLimit):
	}
}

// Env is as [Server.Env].
func (j *JACK) Env() []string { return j.server.Env() }

// Connect waits for two ports to appear, and connects them.
func (j *JACK) Connect(from, to string) {
	j.server.t.Helper()
	j.server.until(nil, "jack_connect", from, to)
}

// Disconnect parts two ports.
func (j *JACK) Disconnect(from, to string) {
	j.server.t.Helper()
	j.server.until(nil, "jack_disconnect", from, to)
}

// Client runs a program on the server until the test ends, and returns the
// lines that it prints.
func (j *JACK) Client(name string, args ...string) *bufio.Scanner {
	t := j.server.t
	t.Helper()
	cmd := j.server.command("stdbuf", append([]string{"-oL", name}, args...)...)
	cmd.SysProcAttr = dieWithParent()
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	j.clients = append(j.clients, cmd)
	return bufio.NewScanner(out)
}
