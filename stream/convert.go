package stream

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/stream/internal/codec"
	"github.com/nift/nift/stream/internal/ffmpeg"
)

// converted decodes a foreign format from the WAV that ffmpeg makes of it.
type converted struct {
	codec.Decoder
	process *ffmpeg.Process
	warn    func(string)
	file    *io.SectionReader // nil for a pipe
	watcher codec.Watcher     // or nil
	// fed receives what ended a pipe, before ffmpeg can see that it has ended.
	fed chan error
}

// convert starts ffmpeg, and waits for its first sound.
func convert(d *decoded, from origin, foreign *codec.ForeignError) (codec.Decoder, error) {
	c := &converted{warn: d.warn, watcher: foreign.Watcher, fed: make(chan error, 1)}
	var err error
	switch {
	case from.file != nil:
		c.file = io.NewSectionReader(from.file, 0, from.size)
		c.process, err = ffmpeg.FromFile(from.file)
	case from.Reader == nil:
		return nil, fmt.Errorf("%w, with too long a header for a pipe: name the file instead", foreign)
	default:
		c.process, err = ffmpeg.FromPipe(func(w io.Writer) { c.fed <- c.feed(w, from) })
	}
	if errors.Is(err, ffmpeg.ErrAbsent) {
		return nil, fmt.Errorf("%w, so it needs ffmpeg, which is not on the PATH: install ffmpeg, or save the sound as WAV",
			foreign)
	}
	if err != nil {
		return nil, errors.New("ffmpeg did not start: " + err.Error()) // unwrapped, lest the input be blamed
	}
	d.owned = append(d.owned, c.process)

	in := d.input(c.process, 0)
	_, err = in.Peek(1)
	if err == nil {
		c.Decoder, err = codec.Open(in)
		if err != nil {
			return nil, err
		}
		_, err = in.Peek(1)
	}
	if err == nil {
		return c, nil
	}
	complaint, _ := c.process.Wait()
	if _, err := c.inputEnd(); err != nil {
		return nil, err
	}
	advice := ""
	if from.file == nil && foreign.Kind == codec.KindMP4 {
		advice = ": name the file, as a pipe will not do if the index is at the end"
	}
	return nil, fmt.Errorf("%w, and ffmpeg cannot decode it (%q)%s", foreign, cmp.Or(complaint, "no sound"), advice)
}

// feed copies r to w, and returns the error that ends r. It returns nil if
// ffmpeg ends first, as that tells its own story.
func (c *converted) feed(w io.Writer, r io.Reader) (err error) {
	defer rescue.Into(&err)
	if c.watcher != nil {
		r = io.TeeReader(r, c.watcher)
	}
	buf := make([]byte, codec.ReadAhead)
	for {
		n, readErr := r.Read(buf)
		if _, err := w.Write(buf[:n]); err != nil || readErr != nil {
			return readErr
		}
	}
}

// inputEnd tells, once ffmpeg has ended, whether the input is known to be cut
// off, or could not be read.
func (c *converted) inputEnd() (cut bool, err error) {
	if c.file != nil && c.watcher != nil {
		in := bufio.NewReaderSize(c.file, codec.ReadAhead)
		err = codec.SkipTags(in)
		if err == nil {
			_, err = in.WriteTo(c.watcher)
		}
		return !c.watcher.Whole(), err
	}
	select {
	case err = <-c.fed:
	default:
	}
	if errors.Is(err, io.EOF) {
		return c.watcher != nil && !c.watcher.Whole(), nil
	}
	return false, err
}

func (c *converted) Decode(dst []float32) (int, error) {
	n, err := c.Decoder.Decode(dst)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	complaint, failed := c.process.Wait()
	switch cut, err := c.inputEnd(); {
	case err != nil:
		return 0, err
	case failed:
		return 0, fmt.Errorf("ffmpeg stopped before the end (%q)", complaint)
	case cut:
		c.warn("the recording is cut off")
	case complaint != "":
		c.warn(fmt.Sprintf("the recording is cut off or damaged: ffmpeg says %q", complaint))
	}
	return 0, io.EOF
}
