package stream

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"

	"github.com/go-audio/audio"
)

const (
	// readAhead is the bytes asked of the input at a time. It is a Linux pipe's
	// capacity, and holds several of the largest frames.
	readAhead = 64 << 10
	// magicSize is the bytes needed to tell the formats apart.
	magicSize = 12
)

// A decoder is the part of a [Source] that depends on the format.
type decoder interface {
	// decode waits for one frame, then stores as many as are at hand and fit,
	// and returns their number; or 0 and an error, which is io.EOF at the end.
	decode(dst []float32) (frames int, err error)
}

// formats lists what can be read. Each open function starts at the first byte.
var formats = []struct {
	matches func(magic []byte) bool
	open    func(r *bufio.Reader) (decoder, Info, error)
}{
	{isWAV, openWAV},
}

// Open opens a sound file or named pipe, in any format that [Decode] reads.
func Open(path string) (Source, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, inputError(path, err)
	}
	src, err := openFile(f, path)
	if err != nil {
		_ = f.Close() // nothing was written, and err is the cause
		return nil, inputError(path, err)
	}
	return src, nil
}

func openFile(f *os.File, name string) (Source, error) {
	stat, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case stat.IsDir():
		return nil, errors.New("it is a folder: name a sound file")
	case stat.Mode().IsRegular():
		return newDecoded(f, name, f.Close)
	}
	r := newInterruptible(f)
	return newDecoded(r, name, func() error { return errors.Join(r.Close(), f.Close()) })
}

// Decode reads sound from r, telling the format by its content, and never
// seeks. It reads WAV with 16, 24 or 32-bit integer or 32-bit float samples,
// plain or EXTENSIBLE. A header that gives no true length, as programs write to
// a pipe, is read to the end of r; a cut-off recording gives the whole frames
// that it holds. The name is for [Info] and for errors.
//
// Closing the source does not close r. It ends a waiting Read at once, though
// a read of r that has begun stays pending until r answers it.
func Decode(r io.Reader, name string) (Source, error) {
	in := newInterruptible(r)
	src, err := newDecoded(in, name, in.Close)
	if err != nil {
		return nil, inputError(name, err)
	}
	return src, nil
}

// inputError names the input once, quoted so that it is safe on a terminal.
func inputError(name string, err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return fmt.Errorf("cannot read %q: %w", name, err)
}

func newDecoded(r io.Reader, name string, release func() error) (Source, error) {
	in := bufio.NewReaderSize(r, readAhead)
	magic, err := in.Peek(magicSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if len(magic) == 0 {
		return nil, errors.New("it is empty")
	}
	for _, format := range formats {
		if !format.matches(magic) {
			continue
		}
		dec, info, err := format.open(in)
		if err != nil {
			return nil, err
		}
		info.Name = name
		return &decoded{decoder: dec, info: info, release: release, closed: make(chan struct{})}, nil
	}
	return nil, errors.New("it is not a RIFF WAV file: " + convertAdvice)
}

const convertAdvice = "convert it, as with: ffmpeg -i INPUT -c:a pcm_s24le OUTPUT.wav"

// decoded makes a [Source] of a decoder.
type decoded struct {
	decoder decoder
	info    Info
	release func() error
	closed  chan struct{}
	once    sync.Once
}

func (d *decoded) Info() Info { return d.info }

func (d *decoded) Close() (err error) {
	d.once.Do(func() {
		close(d.closed)
		err = d.release()
	})
	return err
}

func (d *decoded) Read(buf *audio.Float32Buffer) (Block, error) {
	if _, err := room(buf, d.info.Channels); err != nil {
		return Block{}, err
	}
	if isClosed(d.closed) {
		return Block{}, io.EOF
	}
	n, err := d.decoder.decode(buf.Data)
	switch {
	case err == nil:
		return Block{Frames: n}, nil
	case errors.Is(err, io.EOF) || isClosed(d.closed):
		return Block{}, io.EOF
	}
	return Block{}, inputError(d.info.Name, err)
}
