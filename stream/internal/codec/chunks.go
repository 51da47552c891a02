package codec

import (
	"encoding/binary"
	"io"
	"slices"
)

// Sizes in bytes that WAV and AIFF share.
const (
	formHeaderSize  = 12
	chunkHeaderSize = 8
)

// A form is a WAV or AIFF file: a list of chunks, each with a name and a size.
type form struct {
	Input
	order  binary.ByteOrder
	header budget
	size   int64 // of the whole file, as it states
	offset int64 // of the reader
}

func readForm(in Input, order binary.ByteOrder) (*form, error) {
	f := &form{Input: in, order: order}
	_, size, err := f.next()
	if err != nil {
		return nil, err
	}
	f.size = chunkHeaderSize + size
	return f, f.advance(formHeaderSize - chunkHeaderSize)
}

// next reads a chunk's header.
func (f *form) next() (id string, size int64, err error) {
	var head [chunkHeaderSize]byte
	_, err = io.ReadFull(f, head[:])
	f.offset += chunkHeaderSize
	return string(head[:4]), int64(f.order.Uint32(head[4:])), err
}

func (f *form) advance(size int64) error {
	f.offset += size
	return f.header.skip(f.Reader, size)
}

// skip passes a chunk's body, and the byte that pads it to an even length,
// unless the writer plainly left that out.
func (f *form) skip(size int64) error {
	if err := f.advance(size); err != nil || size%2 == 0 {
		return err
	}
	if id, _ := f.Peek(4); slices.Contains([]string{"fmt ", "data", "fact", "LIST", "COMM", "SSND"}, string(id)) {
		return nil
	}
	return f.advance(1)
}

// soundSize returns the bytes of sound that start here, given the 32-bit size
// in the header, or endless if that is not a true length.
func (f *form) soundSize(size int64) int64 {
	// A size of 0 is true only if another chunk comes next.
	if isPlaceholder(size) || size == 0 && !f.isAtChunk() {
		return endless
	}
	// Some programs write on past 4 GiB, and let the size wrap round.
	return size + max(0, f.Size-f.offset-size)>>32<<32
}

// isAtChunk reports whether the next bytes are a printable name, and a size
// that the file's own size has room for.
func (f *form) isAtChunk() bool {
	room := f.size - f.offset - chunkHeaderSize
	if room < 0 || isPlaceholder(f.size-chunkHeaderSize) {
		return false
	}
	head, err := f.Peek(chunkHeaderSize)
	return err == nil && int64(f.order.Uint32(head[4:])) <= room &&
		!slices.ContainsFunc(head[:4], func(b byte) bool { return b < ' ' || b > '~' })
}

// isPlaceholder reports whether size is one that programs write to a pipe in
// place of a length: 2 or 4 GiB, less a little for headers and whole frames.
func isPlaceholder(size int64) bool {
	const (
		slack   = 16 << 10 // bytes; sox takes off 4 KiB, then up to a frame
		soxAIFF = 0x7F000000
	)
	return slices.ContainsFunc([]int64{1 << 32, 1 << 31, soxAIFF}, func(mark int64) bool {
		return size > mark-slack && size <= mark+slack
	})
}
