package stream

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/nift/nift/stream/internal/codec"
)

// Open opens a sound file or named pipe, in any format that [Decode] reads.
func Open(path string) (Source, error) { return openPath(path, byContent) }

// Decode reads sound from r, which need not seek, telling the format by its
// content. The name is for [Info] and for errors.
//
// It decodes uncompressed, µ-law and A-law WAV (also RF64 and RIFX), AIFF and
// AIFC; FLAC of up to 24 bits; and MP3 at 32 kHz and over. For anything else it
// runs ffmpeg from the PATH, with no network access, until the source is closed.
// An M4A with its index at the end needs r to be a regular [os.File].
//
// A header that gives no true length, as programs write to a pipe, is read to
// the end of r. A cut-off recording gives the whole frames that it holds, which
// are fewer than its Info says: see [Warnings]. Damage inside an MP3 counts as
// lost frames.
//
// Closing the source does not close r. It ends a waiting Read at once, though
// a read of r that has begun stays pending until r answers it.
func Decode(r io.Reader, name string) (Source, error) { return newDecoded(r, name, byContent) }

// An origin is where a sound's bytes come from.
type origin struct {
	io.Reader
	file *os.File // if they are the whole of a regular file
	size int64    // of that file
}

// A format starts to decode from. It may warn d, and give it things to close.
type format func(d *decoded, from origin) (codec.Decoder, error)

func openPath(path string, open format) (Source, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, inputError(path, err)
	}
	return newDecoded(f, path, open, f)
}

// newDecoded closes what it is given to own, with the source or on failure.
func newDecoded(r io.Reader, name string, open format, owned ...io.Closer) (Source, error) {
	d := &decoded{owned: owned, closed: make(chan struct{})}
	from, err := originOf(r)
	if err == nil {
		if from.file == nil {
			in := newInterruptible(r)
			from.Reader, d.owned = in, append(d.owned, in)
		}
		d.decoder, err = open(d, from)
	}
	if err != nil {
		_ = d.Close() // nothing was written, and err is the cause
		return nil, inputError(name, err)
	}
	layout := d.decoder.Layout()
	d.info = Info{Name: name, Rate: layout.Rate, Channels: layout.Channels, Frames: layout.Frames}
	return d, nil
}

func originOf(r io.Reader) (origin, error) {
	from := origin{Reader: r}
	f, ok := r.(*os.File)
	if !ok {
		return from, nil
	}
	stat, err := f.Stat()
	switch {
	case err != nil:
		return from, err
	case stat.IsDir():
		return from, errors.New("it is a folder: name a sound file")
	case stat.Mode().IsRegular():
		if at, err := f.Seek(0, io.SeekCurrent); err == nil && at == 0 {
			from.file, from.size = f, stat.Size()
		}
	}
	return from, nil
}

// byContent is the format that the first bytes announce.
func byContent(d *decoded, from origin) (codec.Decoder, error) {
	const tagBuffer = 4096 // bytes; so small that later reads bypass it
	untagged := bufio.NewReaderSize(from, tagBuffer)
	if err := codec.SkipTags(untagged); err != nil {
		return nil, err
	}
	header := &replay{r: untagged}
	dec, err := codec.Open(d.input(header, from.size))
	from.Reader = header.stop()
	if other, ok := errors.AsType[*codec.ForeignError](err); ok {
		return convert(d, from, other)
	}
	return dec, err
}

// inputError names the input once, quoted so that it is safe on a terminal.
func inputError(name string, err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return fmt.Errorf("cannot read %q: %w", name, err)
}
