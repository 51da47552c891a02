package stream

import (
	"io"
	"sync"
	"time"

	"github.com/go-audio/audio"
)

// pacedBlock is the most signal that a paced source delivers at once. It is
// about a sound card's buffer, and well under a display frame.
const pacedBlock = 5 * time.Millisecond

// Paced returns a live source that delivers src in real time, counted from the
// first Read, in blocks of at most 5 ms or one frame. It loses nothing: a late
// reader catches up at full speed. Closing it closes src. A source that is
// already live is returned as it is.
func Paced(src Source) Source {
	info := src.Info()
	if info.Live {
		return src
	}
	info.Live = true
	timer := time.NewTimer(0)
	timer.Stop()
	return &paced{src: src, info: info, timer: timer, closed: make(chan struct{})}
}

type paced struct {
	src    Source
	info   Info
	part   audio.Float32Buffer // the start of the caller's buffer
	start  time.Time
	frames int64
	timer  *time.Timer
	closed chan struct{}
	once   sync.Once
}

func (p *paced) Info() Info { return p.info }

func (p *paced) Close() error {
	p.once.Do(func() { close(p.closed) })
	return p.src.Close()
}

func (p *paced) Read(buf *audio.Float32Buffer) (Block, error) {
	if p.start.IsZero() {
		p.start = time.Now()
	}
	frames := max(1, int(p.info.Rate*pacedBlock.Seconds()))
	p.part.Data = buf.Data[:min(len(buf.Data), frames*p.info.Channels)]
	block, err := p.src.Read(&p.part)
	buf.Format = p.part.Format
	if err != nil {
		return Block{}, err
	}
	p.frames += block.Lost + int64(block.Frames)
	due := time.Duration(float64(p.frames) / p.info.Rate * float64(time.Second))
	p.timer.Reset(due - time.Since(p.start))
	select {
	case <-p.timer.C:
		return block, nil
	case <-p.closed:
		return Block{}, io.EOF
	}
}
