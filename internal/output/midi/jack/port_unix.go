//go:build cgo && unix

package jack

/*
#cgo linux LDFLAGS: -ldl
#include "port.h"
*/
import "C"

import (
	"errors"
	"time"

	"github.com/nift/nift/internal/output/midi"
)

// A Port is a MIDI output. It ends a note by itself if it is not played for half a second.
type Port struct{ c *C.port }

// Open makes a port on the server that is running. It starts none.
func Open() (*Port, error) {
	var failure C.int
	if c := C.port_open(&failure); c != nil {
		return &Port{c}, nil
	}
	switch failure {
	case C.port_no_library:
		return nil, errors.New("libjack is not installed: install JACK or pipewire-jack, or give --midi a FILE.mid")
	case C.port_no_server:
		return nil, errors.New(
			"no JACK server is running: start one, run nift under pw-jack for PipeWire, or give --midi a FILE.mid")
	}
	return nil, errors.New("the JACK server refused a MIDI port: close another of its clients")
}

// Name returns what to connect.
func (p *Port) Name() string { return C.GoString(C.port_name(p.c)) }

// Play sets what is to sound from the server's next cycle. It neither waits nor allocates.
func (p *Port) Play(s midi.Sound) error {
	if C.port_play(p.c, C.int(s.Key), C.int(s.Velocity), C.int(s.Bend), C.int(s.Strike)) == 0 {
		return errors.New("the JACK server has gone: start it again, and then nift")
	}
	return nil
}

// Close ends any note, centres the pitch wheel, and waits until its readers have had that.
// A server that has stopped is left alone, since closing would hang.
func (p *Port) Close() {
	const cycles, poll, patience = 3, 2 * time.Millisecond, time.Second
	C.port_finish(p.c)
	from := C.port_cycles(p.c)
	for deadline := time.Now().Add(patience); C.port_cycles(p.c) >= 0 && time.Now().Before(deadline); time.Sleep(poll) {
		if C.port_cycles(p.c) >= from+cycles {
			C.port_close(p.c)
			return
		}
	}
}
