package flutter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

const (
	// The speed is judged by its mean over blockSeconds. Wow turns that around within the time that the filters settle.
	blockSeconds = 0.5
	// A speed that changes by under stillShare from one block to the next has arrived. It is finer than speed is shown.
	stillShare = 5e-5
	// A speed has left if it changes by leapShare, plus leapSigmas standard deviations of its wow.
	// Wow alone changes it by under two.
	leapShare, leapSigmas = 0.001, 3
)

// A speed tells a steady speed, with its wow, from spinning up and slowing down.
// A platter that spins up keeps gaining. It has arrived when it first stops doing so.
type speed struct {
	// The frequency in the open block, in the one before, and in the earlier ones since it arrived.
	block, last, steady dsp.Line
	lastChange          float64 // of the last block's mean, as a share
	hasArrived          bool
	isRecorded          bool // the meter has counted some of it
}

// next ends a block, and says whether the speed was still on its way.
func (s *speed) next() (moving bool) {
	if s.last.Weight > 0 && !s.hasArrived {
		change := s.block.Y/s.last.Y - 1
		s.hasArrived = math.Abs(change) < stillShare || change*s.lastChange < 0
		moving, s.lastChange = !s.hasArrived && s.lastChange != 0, change
	}
	if moving {
		s.steady = dsp.Line{}
	} else if s.last.Weight > 0 {
		s.steady.Add(0, s.last.Y, s.last.Weight)
		s.steady.YY += s.last.YY
	}
	s.last, s.block = s.block, dsp.Line{}
	return moving
}

// hasLeft says whether the open block is at another speed than the one before.
func (s *speed) hasLeft() bool {
	return s.block.Weight > 0 &&
		math.Abs(s.block.Y-s.last.Y) > leapShare*s.last.Y+leapSigmas*math.Sqrt(s.steady.YY/s.steady.Weight)
}
