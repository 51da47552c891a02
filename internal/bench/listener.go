package bench

import (
	"math"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream"
)

// A listener reads windows of the input.
type listener struct {
	source stream.Source
	player *player
	frames []float32
	at     int64 // frames so far, lost ones included
}

// next reads a window of n frames. It returns the frame that the window starts at, and how many dropouts fell in it.
func (l *listener) next(n int) (start int64, dropouts int, err error) {
	channels := l.source.Info().Channels
	if len(l.frames) != n*channels {
		l.frames = make([]float32, n*channels)
	}
	for rest := l.frames; len(rest) > 0; {
		block, err := l.source.Read(&audio.Float32Buffer{Data: rest})
		if err != nil {
			return 0, 0, err
		}
		l.at += block.Lost + int64(block.Frames)
		rest = rest[block.Frames*channels:]
		if block.Lost > 0 { // a window must be of one piece
			dropouts++
			rest = l.frames
		}
	}
	return l.at - int64(n), dropouts + int(l.player.dropouts.Swap(0)), nil
}

// channel returns one channel of the window, counted from 1, and its peak.
func (l *listener) channel(number int) (samples []float32, peak float64) {
	channels := l.source.Info().Channels
	samples = make([]float32, 0, len(l.frames)/channels)
	for i := number - 1; i < len(l.frames); i += channels {
		samples = append(samples, l.frames[i])
		peak = max(peak, math.Abs(float64(l.frames[i])))
	}
	return samples, peak
}
