package codec

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mewkiz/flac/frame"
)

const (
	flacMagic      = "fLaC"
	streamInfoSize = 34 // bytes
	// maxFLACBits is the widest sample that the library decodes.
	maxFLACBits = 24
)

func isFLAC(magic string) bool { return magic[:4] == flacMagic }

// flacDecoder gives only frames to the library, which would hold all metadata
// in memory.
type flacDecoder struct {
	blocks
	in      *bufio.Reader
	bits    uint8
	samples []float32
}

func openFLAC(in Input) (Decoder, error) {
	const blockHeaderSize, isLast = 4, 0x80
	be := binary.BigEndian
	b, err := in.Peek(len(flacMagic) + blockHeaderSize + streamInfoSize)
	if err != nil {
		return nil, err
	}
	if be.Uint32(b[4:])&^(isLast<<24) != streamInfoSize {
		return nil, errors.New("the FLAC header is damaged: it does not start with the format")
	}
	// 20 bits of rate, 3 of channels less one, 5 of width less one, 36 of length.
	x := be.Uint64(b[18:])
	d := &flacDecoder{in: in.Reader, bits: uint8(x>>36&31) + 1}
	d.layout = Layout{Rate: float64(x >> 44), Channels: int(x>>41&7) + 1, Frames: int64(x & (1<<36 - 1))}
	d.warn, d.next = in.Warn, d.nextBlock
	if err := d.layout.Check(); err != nil {
		return nil, err
	}
	if d.bits > maxFLACBits {
		return nil, foreign("%d-bit FLAC", d.bits)
	}
	_, _ = in.Discard(len(flacMagic)) // it is in the buffer
	var header budget
	for last := false; !last; {
		b, err = in.Peek(blockHeaderSize)
		if err != nil {
			return nil, err
		}
		last = b[0]&isLast != 0
		if err := header.skip(in.Reader, blockHeaderSize+int64(be.Uint32(b)&(1<<24-1))); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (d *flacDecoder) nextBlock() ([]float32, error) {
	head, err := d.in.Peek(3)
	complete := d.layout.Frames > 0 && d.frames >= d.layout.Frames
	switch {
	case isEnd(err):
		return nil, d.end(len(head) > 0 && !complete)
	case err != nil:
		return nil, err
	case string(head) == "TAG", complete && (head[0] != 0xFF || head[1]&^1 != 0xF8):
		return nil, d.end(false)
	}
	var f *frame.Frame
	err = guard(func() (err error) {
		f, err = parseFLACFrame(d.in, d.bits)
		return err
	})
	switch {
	case isEnd(err):
		return nil, d.end(true)
	case err != nil:
		return nil, fmt.Errorf("the FLAC is damaged after %.6g s (%w): %s", d.seconds(), err, convertAdvice)
	case len(f.Subframes) != d.layout.Channels || f.SampleRate != 0 && float64(f.SampleRate) != d.layout.Rate:
		return nil, fmt.Errorf("the FLAC changes its rate or channels after %.6g s: %s", d.seconds(), convertAdvice)
	}
	channels := d.layout.Channels
	size := int(f.BlockSize) * channels
	d.samples = slices.Grow(d.samples[:0], size)[:size]
	scale := float32(math.Ldexp(1, 1-int(f.BitsPerSample)))
	for c, sub := range f.Subframes {
		for i, x := range sub.Samples {
			d.samples[i*channels+c] = float32(x) * scale
		}
	}
	return d.samples, nil
}
