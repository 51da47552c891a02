package codec

import (
	"bufio"
	"io"
)

// pcm decodes interleaved samples of a fixed size.
type pcm struct {
	position
	in     *bufio.Reader
	sample Sample
	limit  int64 // frames, or endless
}

// OpenRaw decodes headerless samples. The layout must have passed its Check.
func OpenRaw(in Input, sample Sample, layout Layout) Decoder {
	layout.Frames = in.Size / int64(layout.Channels*sample.size)
	return newPCM(in, sample, layout, endless)
}

// newPCM decodes size bytes, which may be endless.
func newPCM(in Input, sample Sample, layout Layout, size int64) Decoder {
	limit := size
	if size != endless {
		limit /= int64(layout.Channels * sample.size)
		layout.Frames = limit
	}
	return &pcm{position: position{layout: layout, warn: in.Warn}, in: in.Reader, sample: sample, limit: limit}
}

func (p *pcm) Decode(dst []float32) (int, error) {
	if p.frames == p.limit {
		return 0, io.EOF
	}
	channels := p.layout.Channels
	size := channels * p.sample.size
	if rest, err := p.in.Peek(size); isEnd(err) {
		isPad := string(rest) == "\x00" && p.frames*int64(size)%2 == 1
		return 0, p.end(len(rest) > 0 && !isPad)
	} else if err != nil {
		return 0, err
	}
	n := int(min(int64(len(dst)/channels), int64(p.in.Buffered()/size), p.limit-p.frames))
	// These bytes are in the buffer, so neither call can fail.
	src, _ := p.in.Peek(n * size)
	p.sample.decode(dst[:n*channels], src)
	_, _ = p.in.Discard(len(src))
	p.frames += int64(n)
	return n, nil
}
