// Package stream holds the sources and sinks of samples: sound devices, files,
// pipes and a signal generator.
package stream

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream/internal/codec"
)

// A Source delivers interleaved frames, with full scale at ±1.
type Source interface {
	// Info describes the source. It never changes.
	Info() Info
	// Read waits for at least one frame, then fills the start of buf.Data with
	// as many whole frames as are at hand and fit. It allocates nothing on a
	// device. It returns one of:
	//   - a Block with Frames > 0, and nil;
	//   - an empty Block and io.EOF, at the end or after Close;
	//   - an empty Block and another error.
	//
	// The sources of this package also set buf.Format, with the rate rounded to a
	// whole number. They leave the length of buf.Data as it is, so cut it to the
	// frames delivered before passing buf to another go-audio package.
	Read(buf *audio.Float32Buffer) (Block, error)
	// Close releases the source. Another goroutine may call it to end a Read
	// that is waiting, and it may be called more than once.
	Close() error
}

// Info describes a [Source].
type Info struct {
	// Name is the file's or device's name, as given: escape it for display.
	Name string
	// Rate is the frames a second that the source really delivers.
	Rate float64
	// Channels is the number of samples in a frame.
	Channels int
	// Frames is the length, or 0 where it is unknown or endless.
	Frames int64
	// Live is true when the source sets its own pace, and so can lose frames.
	Live bool
}

// A Block describes the frames that one Read delivered. They are contiguous:
// a gap only ever falls between blocks.
type Block struct {
	// Frames is the number of frames delivered.
	Frames int
	// Lost is the number of frames lost just before them. It is at least 1
	// where frames were lost and the number is not known.
	Lost int64
	// Arrived is when the device's callback handed over the first of them. It
	// carries the monotonic clock, so time.Since gives the block's age. It is
	// zero for other sources.
	Arrived time.Time
}

// Limits on any source.
const (
	maxRate     = codec.MaxRate
	maxChannels = codec.MaxChannels
)

// prepare gives buf the format of a source, which it keeps in format so as not to allocate.
// It returns the number of whole frames that buf holds, which must be at least one.
func prepare(buf *audio.Float32Buffer, info Info, format *audio.Format) (int, error) {
	if len(buf.Data) < info.Channels {
		return 0, fmt.Errorf("%w: %d samples cannot hold a frame of %d", io.ErrShortBuffer, len(buf.Data), info.Channels)
	}
	// Some go-audio functions change a buffer's format in place, so it is set afresh each time.
	*format = audio.Format{NumChannels: info.Channels, SampleRate: int(math.Round(info.Rate))}
	buf.Format = format
	return len(buf.Data) / info.Channels, nil
}
