package pipeline

// A picker takes the wanted channels out of interleaved frames, and cuts them into hops.
// The tracker then gets the same writes, whatever the size of the input's blocks.
type picker struct {
	channels     int       // in a frame
	first, width int       // the wanted ones, from 0
	held         []float32 // the hop so far; its capacity is a whole hop
}

func newPicker(channels, first, width, hop int) picker {
	return picker{channels: channels, first: first, width: width, held: make([]float32, 0, hop*width)}
}

// next consumes frames up to the end of a hop, and returns that hop and the
// frames left. If they run out first, it keeps them and returns no hop.
func (p *picker) next(frames []float32) (hop, rest []float32) {
	size, have := cap(p.held), len(p.held)
	if have == 0 && p.width == p.channels && len(frames) >= size {
		return frames[:size], frames[size:]
	}
	n := min((size-have)/p.width, len(frames)/p.channels)
	p.held = p.held[:have+n*p.width]
	into := p.held[have:]
	for c := range p.width {
		for i, j := c, p.first+c; i < len(into); i, j = i+p.width, j+p.channels {
			into[i] = frames[j]
		}
	}
	if len(p.held) < size {
		return nil, nil
	}
	return p.drain(), frames[n*p.channels:]
}

// drain returns the hop so far and starts a new one.
func (p *picker) drain() []float32 {
	hop := p.held
	p.held = p.held[:0]
	return hop
}
