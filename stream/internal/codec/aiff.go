package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"
)

// Sizes in bytes of the parts of chunks that are read.
const (
	aiffCommSize   = 18
	aifcCommSize   = 22 // with the compression's code
	ssndHeaderSize = 8
)

func isAIFF(magic string) bool {
	return magic[:4] == "FORM" && (magic[8:] == "AIFF" || magic[8:] == "AIFC")
}

func openAIFF(in Input) (Decoder, error) {
	commSize := int64(aiffCommSize)
	if magic, _ := in.Peek(formHeaderSize); strings.HasSuffix(string(magic), "AIFC") {
		commSize = aifcCommSize
	}
	f, err := readForm(in, binary.BigEndian)
	if err != nil {
		return nil, err
	}
	var sample Sample
	var layout Layout
	for {
		id, size, err := f.next()
		if err != nil {
			return nil, err
		}
		switch {
		case id == "COMM":
			body, err := f.Peek(int(min(size, commSize)))
			if err != nil {
				return nil, err
			}
			sample, layout, err = parseAIFFFormat(body)
			if err != nil {
				return nil, err
			}
		case id == "SSND" && layout.Channels == 0:
			return nil, foreign("AIFF with its format after its sound")
		case id == "SSND":
			size, err = enterAIFFSound(f, size)
			if err != nil {
				return nil, err
			}
			return newPCM(in, sample, layout, size), nil
		}
		if err := f.skip(size); err != nil {
			return nil, err
		}
	}
}

// enterAIFFSound moves to the first sample of a chunk of the given size, and
// returns the bytes of sound.
func enterAIFFSound(f *form, size int64) (int64, error) {
	head, err := f.Peek(ssndHeaderSize)
	if err != nil {
		return 0, err
	}
	start := ssndHeaderSize + int64(f.order.Uint32(head))
	if size != 0 && size < start {
		return 0, errors.New("the AIFF header is damaged: its sound starts after it ends")
	}
	if err := f.advance(start); err != nil {
		return 0, err
	}
	return f.soundSize(max(0, size-start)), nil
}

func parseAIFFFormat(b []byte) (Sample, Layout, error) {
	if len(b) < aiffCommSize {
		return Sample{}, Layout{}, fmt.Errorf("the AIFF header is damaged: its format has only %d bytes", len(b))
	}
	be := binary.BigEndian
	layout := Layout{Channels: int(be.Uint16(b)), Rate: extended(b[8:])}
	if err := layout.Check(); err != nil {
		return Sample{}, Layout{}, err
	}
	code := "NONE"
	if len(b) >= aifcCommSize {
		code = string(b[aiffCommSize:])
	}
	sample, err := aiffSample(code, int(be.Uint16(b[6:])))
	return sample, layout, err
}

// extended reads an 80-bit float. A negative one comes out infinite.
func extended(b []byte) float64 {
	const bias, fractionBits = 16383, 63
	return math.Ldexp(float64(binary.BigEndian.Uint64(b[2:])), int(binary.BigEndian.Uint16(b))-bias-fractionBits)
}

func aiffSample(code string, bits int) (Sample, error) {
	var order binary.ByteOrder = binary.BigEndian
	switch strings.ToLower(code) {
	case "none", "twos":
	case "sowt":
		order = binary.LittleEndian
	case "in24":
		bits = 24
	case "in32":
		bits = 32
	case "42ni":
		return S24LE, nil
	case "23ni":
		return S32LE, nil
	case "raw ":
		return U8, nil
	case "fl32":
		return float(4, order), nil
	case "fl64":
		return float(8, order), nil
	case "ulaw":
		return muLaw, nil
	case "alaw":
		return aLaw, nil
	case "able":
		return Sample{}, errors.New("it is AIFC in Ableton's protected format: export it from Live as WAV")
	default:
		return Sample{}, foreign("AIFC with %q compression", code)
	}
	if bits < 1 || bits > 8*maxSampleSize {
		return Sample{}, fmt.Errorf("the AIFF header is damaged: it gives %d-bit samples", bits)
	}
	return signed((bits+7)/8, order), nil
}
