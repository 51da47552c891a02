package notes

import "math"

const (
	// A slur goes from one level pitch to another, each held for levelTime, by at least slurCents. Most of
	// the way takes under slurTime, or else it is a bend, unless it is further than bendCents.
	levelTime, slurCents, slurTime, bendCents = 0.12, 70, 0.06, 350
	// A pitch is level if its range is under levelShare of the slur, which half a cycle of vibrato is not.
	levelShare = 0.7
	// A note is dying away if it is fadedDB under its peak, and loses fadingDB in levelTime.
	fadedDB, fadingDB = 1, 0.3
)

// level returns the mean and range of the pitch over levelTime, back from a frame, and the frame before those.
func (c *contour) level(from int) (mean, width float64, before int, ok bool) {
	low, high := math.Inf(1), math.Inf(-1)
	for before = from; before < min(c.frames, recentFrames); before++ {
		f := c.back(before)
		if c.back(from).at-f.at > levelTime {
			return mean / float64(before-from), high - low, before, true
		}
		mean, low, high = mean+f.pitch, min(low, f.pitch), max(high, f.pitch)
	}
	return 0, 0, 0, false
}

// slur says whether the pitch has moved to another note without a jump, and when.
func (c *contour) slur() (at float64, ok bool) {
	to, toWidth, end, ok := c.level(0)
	if !ok {
		return 0, false
	}
	if home := c.points[len(c.points)/2].centre; math.Abs(to-home) > bendCents && toWidth < slurCents {
		return c.back(end).at, true
	}
	// A string that is dying away is more likely bent than slurred.
	time, start := slurTime, end
	if then := c.back(end).db; then < c.note.LevelDB-fadedDB && c.back(0).db < then-fadingDB {
		time /= 2
	}
	for start < recentFrames-1 && c.back(end).at-c.back(start).at < time {
		start++
	}
	from, fromWidth, _, ok := c.level(start)
	size := math.Abs(to - from)
	if !ok || size < max(slurCents, 2.5*c.vibrato.Width) || max(toWidth, fromWidth) > levelShare*size {
		return 0, false
	}
	return c.back((start + end) / 2).at, (c.back(end).pitch-c.back(start).pitch)/(to-from) > levelShare
}
