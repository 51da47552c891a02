package codec

import (
	"encoding/binary"
	"io"
)

const auMagic = ".snd"

// A Watcher follows the framing of a foreign format that is written to it, to
// tell whether it is cut off where ffmpeg would say nothing.
type Watcher interface {
	io.Writer
	// Whole reports whether the stream could properly end here.
	Whole() bool
}

// bytesOwed watches a format that states its size.
type bytesOwed int64

func (b *bytesOwed) Whole() bool { return *b <= 0 }

func (b *bytesOwed) Write(p []byte) (int, error) {
	*b -= bytesOwed(len(p))
	return len(p), nil
}

// watcherFor returns the watcher for a format that starts so, or nil.
func watcherFor(magic string) Watcher {
	switch magic[:4] {
	case oggMagic:
		return new(oggPages)
	case auMagic:
		start, size := binary.BigEndian.Uint32([]byte(magic[4:])), binary.BigEndian.Uint32([]byte(magic[8:]))
		if !isPlaceholder(int64(size)) {
			return new(bytesOwed(start) + bytesOwed(size))
		}
	}
	return nil
}

// mpegFrames watches MP2 and MP3, up to the first bytes that are not a frame.
type mpegFrames struct {
	header []byte // so far
	body   int    // bytes still to come
	lost   bool
}

func (m *mpegFrames) Whole() bool { return m.lost || m.body == 0 && len(m.header) == 0 }

func (m *mpegFrames) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0 && !m.lost; {
		if n := min(m.body, len(rest)); n > 0 {
			m.body, rest = m.body-n, rest[n:]
			continue
		}
		m.header, rest = append(m.header, rest[0]), rest[1:]
		if len(m.header) < mpegHeaderSize {
			continue
		}
		h := mpegHeaderOf(m.header)
		m.lost = !h.valid() || h.bitRateCode() == 0
		if !m.lost {
			m.body, m.header = h.size()-mpegHeaderSize, m.header[:0]
		}
	}
	return len(p), nil
}

const (
	oggMagic      = "OggS"
	oggHeaderSize = 27 // bytes; the last counts the segment sizes that follow
	oggFlagsAt    = 5
	oggLastPage   = 4 // flag
)

// oggPages watches Ogg, which is whole once a last page has come in full.
type oggPages struct {
	header []byte // so far, with the segment sizes
	body   int    // bytes still to come
	ended  bool   // the latest page is marked as a last one
}

func (o *oggPages) Whole() bool { return o.ended && o.body == 0 }

func (o *oggPages) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		if n := min(o.body, len(rest)); n > 0 {
			o.body, rest = o.body-n, rest[n:]
			continue
		}
		o.header, rest = append(o.header, rest[0]), rest[1:]
		switch n := len(o.header); {
		case n <= len(oggMagic) && o.header[n-1] != oggMagic[n-1]:
			o.header = o.header[:0]
		case n == len(oggMagic):
			o.ended = false
		case n >= oggHeaderSize && n == oggHeaderSize+int(o.header[oggHeaderSize-1]):
			for _, size := range o.header[oggHeaderSize:] {
				o.body += int(size)
			}
			o.ended, o.header = o.header[oggFlagsAt]&oggLastPage != 0, o.header[:0]
		}
	}
	return len(p), nil
}
