package codec

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"math/bits"
	"strings"

	"github.com/mewkiz/flac/frame"
)

// parseFLACFrame decodes one frame of a stream whose samples have that width.
//
// The library prints a line to standard error for each frame at 24 or 176.4 kHz.
// Such a frame is therefore shown to it with the rate code for "as the stream",
// and its checksum, which that spoils, is checked here instead.
func parseFLACFrame(in *bufio.Reader, width uint8) (*frame.Frame, error) {
	const rate176400, rate24000 = 2, 7
	b, err := in.Peek(5)
	if err != nil {
		return nil, err
	}
	if code := b[2] & 15; code != rate176400 && code != rate24000 {
		return decodeFLACFrame(in, width)
	}
	// Four fixed bytes, a number coded like UTF-8, perhaps a block size, a checksum.
	size := 4 + max(1, bits.LeadingZeros8(^b[4])) + 1
	if code := int(b[2] >> 4); code == 6 || code == 7 {
		size += code - 5
	}
	sum := crc{polynomial: flacCRC16}
	original := io.TeeReader(in, &sum)
	head := make([]byte, size)
	if _, err := io.ReadFull(original, head); err != nil {
		return nil, err
	}
	head[2] &^= 15
	headSum := crc{polynomial: flacCRC8}
	_, _ = headSum.Write(head[:size-1]) // it cannot fail
	head[size-1] = byte(headSum.value >> 8)
	f, err := decodeFLACFrame(io.MultiReader(bytes.NewReader(head), original), width)
	// Bytes followed by their own checksum sum to zero.
	if err != nil && strings.Contains(err.Error(), "CRC-16") && sum.value == 0 {
		err = nil
	}
	return f, err
}

func decodeFLACFrame(r io.Reader, width uint8) (*frame.Frame, error) {
	f, err := frame.New(r)
	if err != nil {
		return nil, err
	}
	f.BitsPerSample = cmp.Or(f.BitsPerSample, width)
	return f, f.Parse()
}

// FLAC's checksum polynomials, aligned to the top of 16 bits.
const (
	flacCRC8  = 0x0700
	flacCRC16 = 0x8005
)

type crc struct{ polynomial, value uint16 }

func (c *crc) Write(p []byte) (int, error) {
	for _, b := range p {
		c.value ^= uint16(b) << 8
		for range 8 {
			c.value = c.value<<1 ^ c.value>>15*c.polynomial
		}
	}
	return len(p), nil
}
