package period

import "github.com/nift/nift/estimator/internal/kernel"

// Ended reports whether a low note has just stopped, which its dip is slow to
// show: the newest few milliseconds are still, where a period earlier they moved.
func (f *Finder) Ended(period, power float64) bool {
	const (
		recentSeconds = 0.012 // with a hop, under the 20 ms within which a reading must go
		stillShare    = 0.05  // of the earlier power: a fall of 13 dB in one period
		moveShare     = 0.01  // of the note's power: less is a quiet part of the cycle
	)
	l := max(0, min(Level(period), len(f.bands)-1)-2)
	lag, n := int(period+0.5)>>l, max(4, int(f.Rate*recentSeconds)>>l)
	if 2*lag < n {
		return false
	}
	x := f.history.Last(l, 2*n+lag)
	sum, _ := kernel.Spread(x[:lag], 0) // a whole period from before any end: the DC
	rest := sum / float32(lag)
	_, before := kernel.Spread(x[n:2*n], rest)
	_, now := kernel.Spread(x[n+lag:], rest)
	ended := now < stillShare*before && float64(before) > moveShare*power*float64(n)
	if ended {
		f.ended = f.history.Count(0)
	}
	return ended
}
