package stream

import (
	"bytes"
	"io"
)

// maxReplay is the bytes of a pipe's header that are kept in case ffmpeg must
// read them again. Formats declare themselves long before that.
const maxReplay = 1 << 20

// replay remembers the start of what is read through it.
type replay struct {
	r       io.Reader
	seen    []byte
	stopped bool
}

func (r *replay) Read(p []byte) (int, error) {
	n, err := r.r.Read(p)
	if len(r.seen)+n > maxReplay {
		r.stop()
	}
	if !r.stopped {
		r.seen = append(r.seen, p[:n]...)
	}
	return n, err
}

// stop ends the remembering. It returns the input from its start again, or nil
// if too much has been read.
func (r *replay) stop() io.Reader {
	if r.stopped {
		return nil
	}
	again := io.MultiReader(bytes.NewReader(r.seen), r.r)
	r.seen, r.stopped = nil, true
	return again
}
