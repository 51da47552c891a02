package stream

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream/internal/codec"
)

// copySamples is the samples moved at a time from a source to a sink: enough
// to make system calls cheap, and to hold several of the largest frames.
const copySamples = 8192

const (
	chunkHeaderSize = 8 // bytes
	// unknownSize stands for a length that is not known or does not fit.
	unknownSize = math.MaxUint32
)

// WriteWAV writes src to w as a WAV file, until src ends or ctx is done. In the
// second case it closes src, to end a waiting Read, and returns ctx's error,
// unless writing failed too.
//
// Where w can seek, the header is left with the length really written, even
// after cancellation or an error. On a pipe it has the source's length. A
// length that is unknown, or past the format's 4 GiB, is written as 0xFFFFFFFF,
// which [Decode] reads to the end. Frames that a live source lost are left out.
func WriteWAV(ctx context.Context, w io.Writer, src Source, encoding Encoding) error {
	info := src.Info()
	if encoding.size() == 0 {
		return fmt.Errorf("unknown encoding %d", int(encoding))
	}
	if err := checkWAVLayout(info); err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = src.Close() })()

	seeker, start := rewritable(w)
	promised := info.Frames
	if promised == 0 {
		promised = -1
	}
	header := wavHeader(info, encoding, promised)
	if _, err := w.Write(header); err != nil {
		return err
	}
	size, err := writeSamples(ctx, w, src, encoding)
	frames := size / int64(info.Channels*encoding.size())
	// Where the header has no length, a pad byte would be taken for sound.
	if err == nil && size%2 == 1 && (seeker != nil || frames == promised) {
		_, err = w.Write([]byte{0})
	}
	if seeker != nil && frames != promised {
		if fixErr := rewrite(seeker, start, wavHeader(info, encoding, frames)); err == nil {
			err = fixErr
		}
	}
	if err == nil && frames != promised {
		return ctx.Err()
	}
	return err
}

// writeSamples copies until src ends or ctx is done, and counts the bytes.
func writeSamples(ctx context.Context, w io.Writer, src Source, encoding Encoding) (size int64, err error) {
	channels := src.Info().Channels
	buf := &audio.Float32Buffer{Data: make([]float32, copySamples)}
	var bytes []byte
	for ctx.Err() == nil {
		block, err := src.Read(buf)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return size, err
		}
		bytes = encoding.encode(bytes[:0], buf.Data[:block.Frames*channels])
		n, err := w.Write(bytes)
		size += int64(n)
		if err != nil {
			return size, err
		}
	}
	return size, nil
}

// rewritable returns w and its position, or nil if what is written there
// cannot be changed later.
func rewritable(w io.Writer) (io.WriteSeeker, int64) {
	seeker, ok := w.(io.WriteSeeker)
	if !ok {
		return nil, 0
	}
	start, err := seeker.Seek(0, io.SeekCurrent)
	if at, ok := w.(io.WriterAt); ok && err == nil {
		// A file opened for appending seeks, yet writes at its end. It refuses this.
		_, err = at.WriteAt(nil, start)
	}
	if err != nil {
		return nil, 0
	}
	return seeker, start
}

// rewrite replaces the bytes at an offset, and returns to where it was.
func rewrite(w io.WriteSeeker, offset int64, b []byte) error {
	end, err := w.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	_, err = w.Seek(offset, io.SeekStart)
	if err != nil {
		return err
	}
	_, err = w.Write(b)
	if err != nil {
		return err
	}
	_, err = w.Seek(end, io.SeekStart)
	return err
}

// wavHeader returns all that comes before the samples. Its size does not
// depend on frames, which is negative if unknown.
func wavHeader(info Info, encoding Encoding, frames int64) []byte {
	le := binary.LittleEndian
	frameSize := int64(info.Channels * encoding.size())
	format := le.AppendUint16(nil, encoding.wavTag())
	format = le.AppendUint16(format, uint16(info.Channels))
	format = le.AppendUint32(format, uint32(info.Rate))
	format = le.AppendUint32(format, uint32(min(int64(info.Rate)*frameSize, unknownSize)))
	format = le.AppendUint16(format, uint16(frameSize))
	format = le.AppendUint16(format, uint16(8*encoding.size()))
	if frames < 0 || frames > unknownSize {
		frames = unknownSize
	}
	var fact []byte
	if encoding == Float32 {
		// Formats other than integer PCM need an extension size and a frame count.
		format = le.AppendUint16(format, 0)
		fact = le.AppendUint32([]byte("fact\x04\x00\x00\x00"), uint32(frames))
	}
	body := le.AppendUint32([]byte("WAVEfmt "), uint32(len(format)))
	body = append(append(body, format...), fact...)

	dataSize := frames * frameSize
	riffSize := int64(len(body)) + chunkHeaderSize + dataSize + dataSize%2
	if riffSize >= unknownSize {
		dataSize, riffSize = unknownSize, unknownSize
	}
	header := append(le.AppendUint32([]byte("RIFF"), uint32(riffSize)), body...)
	return le.AppendUint32(append(header, "data"...), uint32(dataSize))
}

func checkWAVLayout(info Info) error {
	if info.Rate != math.Trunc(info.Rate) {
		return fmt.Errorf("WAV needs a whole rate from 1 to %.0f Hz, not %g", maxRate, info.Rate)
	}
	return codec.Layout{Rate: info.Rate, Channels: info.Channels}.Check()
}

func (e Encoding) wavTag() uint16 {
	if e == Float32 {
		return codec.WAVFloat
	}
	return codec.WAVInteger
}
