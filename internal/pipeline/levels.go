package pipeline

import "math"

const (
	// levelTime smooths a level over half a period of the lowest note.
	levelTime = 0.02 // seconds
	// offsetTime is that over which a channel's DC offset is taken.
	offsetTime = 0.2 // seconds
	// Anything under leastPower (-200 dBFS) is zero, so that nothing decays into
	// denormals, which are slow.
	leastPower = 5e-21
)

// levels follows the power of each channel, without its offset.
type levels struct {
	rate          float64
	frames        float64 // so far
	offset, power []float64
}

func newLevels(channels int, rate float64) levels {
	return levels{rate: rate, offset: make([]float64, channels), power: make([]float64, channels)}
}

// write takes at least one interleaved frame.
func (l *levels) write(frames []float32) {
	channels := len(l.power)
	n := float64(len(frames) / channels)
	l.frames += n
	for c := 0; c < channels; c += 2 {
		// Two channels at a time hide the latency of each other's sums.
		other := min(c+1, channels-1) - c
		var sum0, square0, sum1, square1 float64
		for i := c; i < len(frames); i += channels {
			x, y := float64(frames[i]), float64(frames[i+other])
			sum0, square0, sum1, square1 = sum0+x, square0+x*x, sum1+y, square1+y*y
		}
		l.update(c, n, sum0/n, square0/n)
		if other > 0 {
			l.update(c+1, n, sum1/n, square1/n)
		}
	}
}

func (l *levels) update(c int, n, mean, square float64) {
	const wild = 1e24 // the square of the largest sample that a tracker takes
	if !(square < wild) {
		return
	}
	offset := l.offset[c] + (mean-l.offset[c])*min(1, n/min(l.frames, offsetTime*l.rate))
	power := l.power[c] + (square-2*mean*offset+offset*offset-l.power[c])*min(1, n/(levelTime*l.rate))
	if power < leastPower {
		power = 0
	}
	if math.Abs(offset) < leastPower {
		offset = 0
	}
	l.offset[c], l.power[c] = offset, power
}
