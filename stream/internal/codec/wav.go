package codec

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// WAV format tags.
const (
	WAVInteger    = 1
	WAVFloat      = 3
	wavALaw       = 6
	wavMuLaw      = 7
	wavExtensible = 0xFFFE
)

// Sizes in bytes of the parts of chunks that are read.
const (
	plainFmtSize      = 16
	extensibleFmtSize = 40
	ds64Size          = 16
)

// subFormatEnds are the last 8 bytes of the EXTENSIBLE sub-format GUIDs that
// start with a format tag: Microsoft's, and Ambisonic B-format's.
var subFormatEnds = []string{"\x80\x00\x00\xAA\x00\x38\x9B\x71", "\x86\x44\xC8\xC1\xCA\x00\x00\x00"}

var compressedWAVs = map[uint16]string{
	0x02: "Microsoft ADPCM", 0x11: "IMA ADPCM", 0x31: "GSM", 0x50: "MP2", 0x55: "MP3", 0x2000: "AC-3",
}

func isWAV(magic string) bool {
	return slices.Contains([]string{"RIFF", "RIFX", "RF64", "BW64"}, magic[:4]) && magic[8:] == "WAVE"
}

func openWAV(in Input) (Decoder, error) {
	var order binary.ByteOrder = binary.LittleEndian
	if magic, _ := in.Peek(4); string(magic) == "RIFX" {
		order = binary.BigEndian
	}
	f, err := readForm(in, order)
	if err != nil {
		return nil, err
	}
	var (
		sample   Sample
		layout   Layout
		longSize uint64 // RF64's size of the sound; 0 on a pipe
	)
	for {
		id, size, err := f.next()
		if err != nil {
			return nil, err
		}
		switch {
		case id == "ds64" && size >= ds64Size:
			body, err := f.Peek(ds64Size)
			if err != nil {
				return nil, err
			}
			longSize = order.Uint64(body[8:])
		case id == "fmt ":
			sample, layout, err = readWAVFormat(in, size, order)
			if err != nil {
				return nil, err
			}
		case id == "data" && layout.Channels == 0:
			return nil, errors.New("the WAV header is damaged: no format comes before the sound")
		case id == "data" && size == math.MaxUint32 && longSize > 0:
			return newPCM(in, sample, layout, int64(min(longSize, endless))), nil
		case id == "data":
			return newPCM(in, sample, layout, f.soundSize(size)), nil
		}
		if err := f.skip(size); err != nil {
			return nil, err
		}
	}
}

// readWAVFormat parses the format chunk that comes next in the input, and leaves it unread.
func readWAVFormat(in Input, size int64, order binary.ByteOrder) (Sample, Layout, error) {
	b, err := in.Peek(int(min(size, extensibleFmtSize)))
	if err != nil {
		return Sample{}, Layout{}, err
	}
	if len(b) < plainFmtSize || order.Uint16(b) == wavExtensible && len(b) < extensibleFmtSize {
		return Sample{}, Layout{}, fmt.Errorf("the WAV header is damaged: its format has only %d bytes", len(b))
	}
	tag, frameSize, bits := order.Uint16(b), int(order.Uint16(b[12:])), int(order.Uint16(b[14:]))
	layout := Layout{Channels: int(order.Uint16(b[2:])), Rate: float64(order.Uint32(b[4:]))}
	if tag == wavExtensible && slices.Contains(subFormatEnds, string(b[32:])) {
		// In RIFX, sox swaps the tag as 16 bits and libsndfile as 32.
		tag = order.Uint16(b[24:]) | order.Uint16(b[26:])
	}
	if err := layout.Check(); err != nil {
		return Sample{}, Layout{}, err
	}
	sample, err := wavSample(tag, bits, order)
	if err == nil && frameSize != 0 && frameSize != layout.Channels*sample.size {
		// Writers disagree on which bytes are spare, and a wrong guess gives noise.
		err = fmt.Errorf(
			"it is WAV with %d-bit samples in %.4g bytes each, which is ambiguous: save it as plain 16, 24 or 32-bit WAV",
			bits, float64(frameSize)/float64(layout.Channels))
	}
	return sample, layout, err
}

func wavSample(tag uint16, bits int, order binary.ByteOrder) (Sample, error) {
	size := (bits + 7) / 8
	switch {
	case tag == WAVInteger && size == 1:
		return U8, nil
	case tag == WAVInteger && size > 1 && size <= maxSampleSize:
		return signed(size, order), nil
	case tag == WAVInteger:
		return Sample{}, fmt.Errorf("the WAV header is damaged: it gives %d-bit integer samples", bits)
	case tag == WAVFloat && (bits == 32 || bits == 64):
		return float(size, order), nil
	case tag == WAVFloat:
		return Sample{}, foreign("WAV with %d-bit float samples", bits)
	case tag == wavALaw:
		return aLaw, nil
	case tag == wavMuLaw:
		return muLaw, nil
	}
	return Sample{}, foreign("WAV with %s samples", cmp.Or(compressedWAVs[tag], fmt.Sprintf("format %#04x", tag)))
}
