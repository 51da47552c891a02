package codec

// blocks is the Decode of a format that comes in compressed blocks.
type blocks struct {
	position
	// next returns the samples of another block, which may be none. They stay
	// valid until the next call.
	next    func() ([]float32, error)
	pending []float32
}

func (b *blocks) Decode(dst []float32) (int, error) {
	channels := b.layout.Channels
	for len(b.pending) == 0 {
		samples, err := b.next()
		if err != nil {
			return 0, err
		}
		b.pending = samples
	}
	n := copy(dst[:len(dst)/channels*channels], b.pending)
	b.pending = b.pending[n:]
	b.frames += int64(n / channels)
	return n / channels, nil
}
