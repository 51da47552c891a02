// Package codec decodes sound files from readers that need not seek. No size
// that a file states decides how much memory is used.
package codec

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
)

// Limits on any sound. They lie well above real use, and bound the memory and
// time that a damaged header can ask for.
const (
	MaxRate     = 100e6 // frames a second; leaves room for radio I/Q recordings
	MaxChannels = 1024

	// maxHeader is the bytes of chunks or tags that may come before the sound:
	// the most that one ID3 tag can hold, and room for any cover picture.
	maxHeader = 256 << 20
	// maxChunks is their number. Real files have a few dozen at most.
	maxChunks = 10000
)

// ReadAhead is the bytes asked of the input at a time. It is a Linux pipe's
// capacity, and holds several of the largest frames.
const ReadAhead = 64 << 10

// convertAdvice is the way out for a file that is damaged.
const convertAdvice = "convert it, as with: ffmpeg -i INPUT -c:a pcm_s24le OUTPUT.wav"

// A Layout is the shape of a sound.
type Layout struct {
	Rate     float64
	Channels int
	Frames   int64 // as the header promises, or 0 if unknown
}

// Check refuses a layout past the limits.
func (l Layout) Check() error {
	if l.Channels < 1 || l.Channels > MaxChannels {
		return fmt.Errorf("%d channels is out of range: the limits are 1 and %d", l.Channels, MaxChannels)
	}
	if !(l.Rate >= 1 && l.Rate <= MaxRate) {
		return fmt.Errorf("a rate of %.10g Hz is out of range: the limits are 1 and %.0f", l.Rate, MaxRate)
	}
	return nil
}

// A Decoder turns one sound's bytes into samples.
type Decoder interface {
	Layout() Layout
	// Decode waits for one frame, then stores as many as are at hand and fit,
	// and returns their number; or 0 and an error, which is io.EOF at the end.
	// It must not be called again after an error.
	Decode(dst []float32) (frames int, err error)
}

// A Mender is a Decoder that goes on past damage.
type Mender interface {
	// TakeLost returns the frames lost just before those of the last Decode.
	TakeLost() int64
}

// An Input is the bytes of one sound.
type Input struct {
	*bufio.Reader
	// Size is how many there are, or 0 if that is unknown.
	Size int64
	// Warn is told of each fault that does not stop the decoding.
	Warn func(warning string)
}

// A ForeignError says that the input may well be sound, of a kind that this
// package does not decode.
type ForeignError struct {
	// Kind names it, and is empty if it was not recognised.
	Kind string
	// Watcher is nil where it is left to ffmpeg to notice a cut.
	Watcher Watcher
}

func (e *ForeignError) Error() string {
	if e.Kind == "" {
		return "it is not WAV, AIFF, FLAC or MP3"
	}
	return "it is " + e.Kind
}

func foreign(format string, args ...any) error {
	return &ForeignError{Kind: fmt.Sprintf(format, args...)}
}

// endless is the length of a sound that lasts as long as its input.
const endless = math.MaxInt64

// A position counts the frames that a decoder has produced.
type position struct {
	layout Layout
	warn   func(string)
	frames int64
}

func (p *position) Layout() Layout { return p.layout }

func (p *position) seconds() float64 { return float64(p.frames) / p.layout.Rate }

// end returns io.EOF, with a warning if the input ended inside a frame or short
// of the promised length.
func (p *position) end(midFrame bool) error {
	switch {
	case p.frames < p.layout.Frames:
		p.warn(fmt.Sprintf("the recording is cut off: it holds %.6g s of the %.6g s that its header promises",
			p.seconds(), float64(p.layout.Frames)/p.layout.Rate))
	case midFrame:
		p.warn(fmt.Sprintf("the recording is cut off after %.6g s", p.seconds()))
	}
	return io.EOF
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// guard turns a library's panic on damaged input into an error.
func guard(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the decoder failed: %v", cause)
		}
	}()
	return call()
}
