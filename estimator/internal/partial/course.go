package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
)

// A course is where a note's readings have been, frame by frame. A sudden swerve
// from a calm course is a click, or two notes in one window, unless the next
// frame bears it out.
type course struct {
	alpha float64 // at the last frame
	calm  int     // frames in a row with under half a swerve, up to calmFrames
}

const (
	swerve     = 30 * estimate.Cent // in one frame: three times what a wide vibrato does
	calmFrames = 12                 // longer than an attack or a syllable's glide
)

func (c *course) turn(alpha float64) float64 { return math.Abs(alpha-c.alpha) / alpha }

// allows reports whether a reading may be shown.
func (c *course) allows(alpha float64) bool { return c.calm < calmFrames || c.turn(alpha) < swerve }

func (c *course) add(alpha float64) {
	if c.calm = min(c.calm+1, calmFrames); c.turn(alpha) > swerve/2 {
		c.calm = 0
	}
	c.alpha = alpha
}
