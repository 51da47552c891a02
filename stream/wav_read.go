package stream

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// Format tags, and sizes in bytes, of a WAV header.
const (
	wavInteger    = 1
	wavFloat      = 3
	wavExtensible = 0xFFFE

	riffHeaderSize    = 12
	chunkHeaderSize   = 8
	plainFmtSize      = 16
	extensibleFmtSize = 40

	// subFormatTail follows the format tag in an EXTENSIBLE sub-format GUID.
	subFormatTail = "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71"
	// unknownSize stands for a length that the writer could not know or fit.
	unknownSize = math.MaxUint32
)

func isWAV(magic []byte) bool {
	return len(magic) >= riffHeaderSize && string(magic[:4]) == "RIFF" && string(magic[8:12]) == "WAVE"
}

// isPlaceholder reports whether size is one that programs write to a pipe in
// place of a length: 2 or 4 GiB, less a little for headers and whole frames.
func isPlaceholder(size int64) bool {
	const slack = 16 << 10 // bytes; sox takes off 4 KiB, then up to a frame
	return size > 1<<32-slack || size > 1<<31-slack && size <= 1<<31+slack
}

func openWAV(in *bufio.Reader) (decoder, Info, error) {
	dec, info, err := readWAVHeader(in)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the WAV header is cut off or damaged: it ends before any sound")
	}
	return dec, info, err
}

// readWAVHeader reads up to the first sample. Chunks are skipped, never held,
// so that no size in the header decides how much memory is used.
func readWAVHeader(in *bufio.Reader) (*pcm, Info, error) {
	var head [riffHeaderSize]byte
	if _, err := io.ReadFull(in, head[:]); err != nil {
		return nil, Info{}, err
	}
	riffSize := int64(binary.LittleEndian.Uint32(head[4:]))
	riffLeft := riffSize - int64(len("WAVE"))
	dec := &pcm{in: in, left: math.MaxInt64}
	var info Info
	for {
		if _, err := io.ReadFull(in, head[:chunkHeaderSize]); err != nil {
			return nil, Info{}, err
		}
		riffLeft -= chunkHeaderSize
		size := int64(binary.LittleEndian.Uint32(head[4:]))
		switch string(head[:4]) {
		case "fmt ":
			body, err := in.Peek(int(min(size, extensibleFmtSize)))
			if err != nil {
				return nil, Info{}, err
			}
			if dec.encoding, info, err = parseWAVFormat(body); err != nil {
				return nil, Info{}, err
			}
			dec.channels = info.Channels
		case "data":
			if dec.channels == 0 {
				return nil, Info{}, errors.New("the WAV header is damaged: no format comes before the sound")
			}
			// A size of 0 is true only if the header counts other chunks after it.
			unknown := isPlaceholder(size) || size == 0 && (riffLeft < chunkHeaderSize || isPlaceholder(riffSize))
			if !unknown {
				info.Frames = size / int64(dec.frameSize())
				dec.left = info.Frames
			}
			return dec, info, nil
		}
		size += size % 2 // chunks are padded to an even length
		if _, err := io.CopyN(io.Discard, in, size); err != nil {
			return nil, Info{}, err
		}
		riffLeft -= size
	}
}

func parseWAVFormat(b []byte) (Encoding, Info, error) {
	le := binary.LittleEndian
	if len(b) < plainFmtSize || le.Uint16(b) == wavExtensible && len(b) < extensibleFmtSize {
		return 0, Info{}, fmt.Errorf("the WAV header is damaged: its format has only %d bytes", len(b))
	}
	tag, frameSize, bits := le.Uint16(b), int(le.Uint16(b[12:])), int(le.Uint16(b[14:]))
	info := Info{Channels: int(le.Uint16(b[2:])), Rate: float64(le.Uint32(b[4:]))}
	if tag == wavExtensible && string(b[26:]) == subFormatTail {
		tag = le.Uint16(b[24:])
	}
	if err := checkWAVLayout(info); err != nil {
		return 0, Info{}, err
	}
	for _, e := range []Encoding{PCM16, PCM24, PCM32, Float32} {
		if tag != e.wavTag() || bits != 8*e.size() {
			continue
		}
		if frameSize != info.Channels*e.size() {
			return 0, Info{}, fmt.Errorf("the WAV header gives %d bytes a frame for %d channels of %v: %s", frameSize, info.Channels, e, convertAdvice)
		}
		return e, info, nil
	}
	kind := fmt.Sprintf("format %#04x", tag)
	switch tag {
	case wavInteger:
		kind = fmt.Sprintf("%d-bit integer", bits)
	case wavFloat:
		kind = fmt.Sprintf("%d-bit float", bits)
	}
	return 0, Info{}, fmt.Errorf("WAV with %s samples is not supported: %s", kind, convertAdvice)
}

func checkWAVLayout(info Info) error {
	if info.Channels < 1 || info.Channels > maxChannels {
		return fmt.Errorf("WAV with %d channels is out of range: the limits are 1 and %d", info.Channels, maxChannels)
	}
	if !(info.Rate >= 1 && info.Rate <= maxRate) || info.Rate != math.Trunc(info.Rate) {
		return fmt.Errorf("WAV needs a whole rate from 1 to %.0f Hz, not %g", maxRate, info.Rate)
	}
	return nil
}

func (e Encoding) wavTag() uint16 {
	if e == Float32 {
		return wavFloat
	}
	return wavInteger
}
