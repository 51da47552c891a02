// Package ffmpeg runs ffmpeg to turn any sound into WAV.
package ffmpeg

import (
	"cmp"
	"errors"
	"io"
	"os"
	"os/exec"
	"sync"
	"time"
)

// ErrAbsent means that there is no ffmpeg to run.
var ErrAbsent = errors.New("ffmpeg is not on the PATH")

const (
	// maxAlloc is the bytes that a damaged file can make ffmpeg ask for at once.
	maxAlloc = "268435456"
	// lingerTime bounds the wait for the last messages, in case ffmpeg is a
	// wrapper whose own child outlives it.
	lingerTime = time.Second
)

// A Process is a running ffmpeg. Reading it gives WAV of unknown length, with
// float samples, from the input's first sound track.
type Process struct {
	cmd        *exec.Cmd
	out        *os.File
	complaints complaints
	wait       func() error
	temp       string // a file to remove at the end, if any
}

// FromFile converts a regular file from its start. ffmpeg can seek in it, as
// it must for an M4A with its index at the end.
func FromFile(f *os.File) (*Process, error) { return fromFile(f, "/dev/stdin") }

// fromFile takes the path by which a program can open its standard input, if the system has one.
func fromFile(f *os.File, stdin string) (*Process, error) {
	if _, err := f.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	// Where ffmpeg can be kept from the name, no extension can mislead it.
	if _, err := os.Stat(stdin); err == nil {
		return start("file", stdin, f)
	}
	own, _ := f.Stat()
	if named, err := os.Stat(f.Name()); err == nil && os.SameFile(own, named) {
		return start("file", f.Name(), nil)
	}
	return fromCopy(f)
}

// fromCopy converts a file that has no name, such as standard input on Windows.
func fromCopy(f *os.File) (p *Process, err error) {
	temp, err := os.CreateTemp("", "nift")
	if err != nil {
		return nil, err
	}
	_, err = io.Copy(temp, f)
	err = cmp.Or(err, temp.Close())
	if err == nil {
		p, err = start("file", temp.Name(), nil)
	}
	if err != nil {
		_ = os.Remove(temp.Name()) // err is the cause
		return nil, err
	}
	p.temp = temp.Name()
	return p, nil
}

// FromPipe converts what feed writes. feed runs on its own goroutine, and
// should return once a write fails.
func FromPipe(feed func(io.Writer)) (*Process, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	p, err := start("pipe", "0", r)
	if err != nil {
		_ = w.Close() // nothing was written
		return nil, err
	}
	go func() {
		defer w.Close()
		feed(w)
	}()
	return p, nil
}

// start allows ffmpeg just the one protocol, so that a playlist fetches
// nothing. The protocol's prefix also keeps any name from being taken for an
// option or an address.
func start(protocol, name string, stdin io.Reader) (*Process, error) {
	path, err := exec.LookPath("ffmpeg")
	if err != nil {
		return nil, ErrAbsent
	}
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer w.Close()
	cmd := exec.Command(path, "-nostdin", "-hide_banner", "-loglevel", "level+warning", "-max_alloc", maxAlloc,
		"-protocol_whitelist", protocol, "-i", protocol+":"+name,
		"-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32le", "-f", "wav", "pipe:1")
	p := &Process{cmd: cmd, out: r, wait: sync.OnceValue(cmd.Wait)}
	p.complaints.input = protocol + ":" + name
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, w, &p.complaints
	cmd.Env = append(os.Environ(), "AV_LOG_FORCE_NOCOLOR=1")
	cmd.WaitDelay = lingerTime
	detach(cmd)
	if err := cmd.Start(); err != nil {
		_ = r.Close() // err is the cause
		return nil, err
	}
	return p, nil
}

func (p *Process) Read(b []byte) (int, error) { return p.out.Read(b) }

// Wait is for when Read has reached the end. It returns ffmpeg's first
// complaint about the input, if any, and whether ffmpeg gave up.
func (p *Process) Wait() (complaint string, failed bool) {
	if err := p.wait(); err != nil {
		return cmp.Or(p.complaints.first, err.Error()), true
	}
	return p.complaints.first, false
}

// Close ends ffmpeg and any waiting Read, and returns once the process is gone.
func (p *Process) Close() error {
	_ = p.cmd.Process.Kill() // fails only if it has ended
	err := p.out.Close()
	_ = p.wait() // it was killed, or Wait has told of it
	if p.temp != "" {
		err = errors.Join(err, os.Remove(p.temp))
	}
	return err
}
