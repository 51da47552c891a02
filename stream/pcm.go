package stream

import (
	"bufio"
	"io"
)

// pcm decodes interleaved samples of a fixed size.
type pcm struct {
	in       *bufio.Reader
	encoding Encoding
	channels int
	left     int64 // frames; math.MaxInt64 reads to the end of the input
}

func (p *pcm) frameSize() int { return p.channels * p.encoding.size() }

func (p *pcm) decode(dst []float32) (int, error) {
	if p.left == 0 {
		return 0, io.EOF
	}
	size := p.frameSize()
	if _, err := p.in.Peek(size); err != nil {
		return 0, err
	}
	n := int(min(int64(len(dst)/p.channels), int64(p.in.Buffered()/size), p.left))
	// These bytes are in the buffer, so neither call can fail.
	src, _ := p.in.Peek(n * size)
	p.encoding.decode(dst[:n*p.channels], src)
	_, _ = p.in.Discard(len(src))
	p.left -= int64(n)
	return n, nil
}
