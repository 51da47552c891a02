package soundtest

import (
	"bytes"
	"os/exec"
	"testing"
)

// A process is a child that ends with its test.
type process struct {
	cmd    *exec.Cmd
	done   chan struct{}
	output bytes.Buffer // to be read only after done
}

func start(t testing.TB, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{cmd: cmd, done: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &p.output, &p.output
	cmd.SysProcAttr = dieWithParent()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		defer close(p.done)
		_ = cmd.Wait() // being killed is its usual end
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() && p.output.Len() > 0 {
			t.Logf("%s said:\n%s", cmd.Args[0], &p.output)
		}
	})
	return p
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // fails only if it has ended
	<-p.done
}
