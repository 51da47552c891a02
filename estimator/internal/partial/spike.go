package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
)

// A spikeFilter withholds a sudden jump from readings that have been calm. It is
// a click, or two notes in one window, unless the next frame bears it out.
type spikeFilter struct {
	alpha   float64 // at the last frame
	calm    int     // frames in a row with under half a spike, up to calmFrames
	doubted bool    // the last frame was a spike
}

const (
	spike      = 30 * estimate.Cent // in one frame: three times what a wide vibrato does
	calmFrames = 12                 // longer than an attack or a syllable's glide
)

func (s *spikeFilter) jump(alpha float64) float64 { return math.Abs(alpha-s.alpha) / alpha }

// allows reports whether a reading may be shown.
func (s *spikeFilter) allows(alpha float64) bool { return s.calm < calmFrames || s.jump(alpha) < spike }

func (s *spikeFilter) add(alpha float64) {
	switch jump := s.jump(alpha); {
	case s.calm == calmFrames && jump >= spike && !s.doubted:
		s.doubted = true
	case s.doubted || jump > spike/2:
		s.calm, s.doubted = 0, false
	default:
		s.calm = min(s.calm+1, calmFrames)
	}
	s.alpha = alpha
}
