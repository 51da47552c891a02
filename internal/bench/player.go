package bench

import (
	"math"
	"sync/atomic"
	"time"
)

// fadeSeconds is how long the probe takes to rise to its level, so that it
// does not start with a shock.
const fadeSeconds = 0.3

// A player makes the output of a loopback test, on the device's thread. It is
// silent until it is given a probe, and plays that until it is given a tone.
type player struct {
	level float64 // peak
	epoch time.Time
	probe atomic.Pointer[probe]
	fade  float64 // gain a frame; set before probe

	// A step is asked for by storing α, and has been played once playing equals it.
	asked, playing atomic.Uint64
	stepFrame      atomic.Int64
	stepTime       atomic.Int64 // since epoch

	dropouts atomic.Int64

	// These belong to the callback.
	frame       int64
	gain, phase float64
}

func (p *player) start(probe *probe, rate float64) {
	p.fade = 1 / (fadeSeconds * rate)
	p.probe.Store(probe)
}

// step asks for a tone from the start of the next buffer, with no jump in phase.
func (p *player) step(alpha float64) { p.asked.Store(math.Float64bits(alpha)) }

// stepped says when the last step asked for was handed to the device, if it has been.
func (p *player) stepped() (frame int64, at time.Time, ok bool) {
	ok = p.playing.Load() == p.asked.Load()
	return p.stepFrame.Load(), p.epoch.Add(time.Duration(p.stepTime.Load())), ok
}

// fill is the callback.
func (p *player) fill(out []float32, dropout bool) {
	if dropout {
		p.dropouts.Add(1)
	}
	asked, probe := p.asked.Load(), p.probe.Load()
	if asked != p.playing.Load() {
		p.stepFrame.Store(p.frame)
		p.stepTime.Store(int64(time.Since(p.epoch)))
		p.playing.Store(asked)
	}
	switch alpha := math.Float64frombits(asked); {
	case alpha != 0:
		for i := range out {
			out[i] = float32(p.level * math.Sin(p.phase))
			p.phase += alpha
		}
		p.phase = math.Mod(p.phase, 2*math.Pi)
	case probe != nil:
		probe.fill(out, p.frame)
		for i := range out {
			p.gain = min(1, p.gain+p.fade)
			out[i] *= float32(p.gain)
		}
	default:
		clear(out)
	}
	p.frame += int64(len(out))
}
