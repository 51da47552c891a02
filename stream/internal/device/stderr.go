//go:build cgo

package device

import (
	"bufio"
	"os"
	"strings"
	"sync"

	"github.com/nift/nift/internal/support/rescue"
)

// messages takes what ALSA, JACK and PortAudio print: about a hundred lines on
// starting without a sound card, and more from their own threads when a device
// fails. It replaces C's stderr stream and leaves descriptor 2 alone, so Go's
// own logs and panics still get out.
var messages = diversion{listeners: map[*listener]struct{}{}, drained: make(chan struct{}, 1)}

type diversion struct {
	// The library's turn guards these. The pipe, once made, stays for good,
	// since a C thread may be about to write to it.
	pipe  *os.File
	users int

	drained   chan struct{}
	mu        sync.Mutex
	listeners map[*listener]struct{}
}

// drainMark is a line that no library prints. Its return through the pipe
// shows that every earlier line has been heard.
const drainMark = "\x00drained"

func (d *diversion) divert() error {
	if d.pipe == nil {
		r, w, err := os.Pipe()
		if err != nil {
			return err
		}
		if err := openCStream(w); err != nil {
			_, _ = r.Close(), w.Close() // err is the cause
			return err
		}
		d.pipe = w
		go d.relay(r)
	}
	d.users++
	if d.users == 1 {
		swapCStderr()
	}
	return nil
}

func (d *diversion) restore() {
	d.users--
	if d.users == 0 {
		swapCStderr()
	}
	if _, err := d.pipe.WriteString("\n" + drainMark + "\n"); err == nil {
		<-d.drained
	}
}

func (d *diversion) relay(r *os.File) {
	for in := bufio.NewReader(r); ; {
		line, err := in.ReadString('\n')
		if err != nil {
			return
		}
		line = strings.TrimSpace(line)
		switch line {
		case "":
		case drainMark:
			d.drained <- struct{}{}
		default:
			d.mu.Lock()
			for l := range d.listeners {
				_ = rescue.Call(func() error { l.log(line); return nil }) // a lost line is better than a crash
			}
			d.mu.Unlock()
		}
	}
}

// A listener hears every line until it stops.
type listener struct {
	from *diversion
	log  func(string)
}

func (d *diversion) listen(log func(string)) *listener {
	if log == nil {
		log = func(string) {}
	}
	l := &listener{d, log}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.listeners[l] = struct{}{}
	return l
}

// hear gives a line to this listener alone.
func (l *listener) hear(line string) {
	l.from.mu.Lock()
	defer l.from.mu.Unlock()
	l.log(line)
}

func (l *listener) stop() {
	l.from.mu.Lock()
	defer l.from.mu.Unlock()
	delete(l.from.listeners, l)
}
