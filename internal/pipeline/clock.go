package pipeline

import "time"

// A WallClock tells the time of day of a moment in the signal.
type WallClock struct {
	start time.Time // of the signal, as far as is known
	live  bool
}

// NewWallClock returns a clock for a signal that starts now. Only a live one is ever corrected.
func NewWallClock(live bool) *WallClock { return &WallClock{time.Now(), live} }

// Sync says that so many seconds of signal have come by now. A sound card's
// clock gains or loses a minute a week, so it cannot be left to itself.
func (c *WallClock) Sync(now time.Time, seconds float64) {
	if c.live {
		c.start = now.Add(-time.Duration(seconds * float64(time.Second)))
	}
}

// At returns the time at so many seconds into the signal.
func (c *WallClock) At(seconds float64) time.Time {
	return c.start.Add(time.Duration(seconds * float64(time.Second)))
}
