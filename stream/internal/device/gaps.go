package device

import "time"

const (
	// After a pause of over longestPause between callbacks, the sound that has piled up is thrown away.
	// A sound server keeps some seconds for a process that was stopped, and silently drops the rest.
	longestPause = captureBacklog
	// The pile is gone once a whole paceWindow brings at most caughtUpPace times
	// its own length of sound. The window holds several of a server's bursts.
	paceWindow, caughtUpPace = 200 * time.Millisecond, 1.5
)

// A gapMeter belongs to the callback. It measures by the clock the losses
// whose size a device does not tell, and throws away stale sound.
type gapMeter struct {
	rate    float64
	buffer  time.Duration // the expected time between callbacks, if known
	started bool
	last    time.Duration // the time of the latest callback
	kept    time.Duration // and of the latest whose frames were kept

	stale  bool
	window time.Duration // when it began
	piled  int           // frames since then
}

// next takes a callback's time, frames and overflow flag. It says whether to
// keep those frames, and how many were lost just before them.
func (p *gapMeter) next(now time.Duration, frames int, gap bool) (keep bool, lost int64) {
	if !p.started {
		p.started, p.last, p.kept = true, now, now
	}
	paused := now-p.last > longestPause+2*p.buffer
	p.last = now
	if paused {
		p.stale, p.window, p.piled = true, now, 0
		return false, 0
	}
	if p.stale {
		p.piled += frames
		elapsed := now - p.window
		if elapsed < paceWindow+2*p.buffer {
			return false, 0
		}
		if float64(p.piled) > caughtUpPace*p.rate*elapsed.Seconds() {
			p.window, p.piled = now, 0
			return false, 0
		}
		p.stale, gap = false, true
	}
	if gap {
		lost = max(1, int64((now-p.kept).Seconds()*p.rate)-int64(frames))
	}
	p.kept = now
	return true, lost
}
