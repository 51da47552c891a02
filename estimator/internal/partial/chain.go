package partial

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/pyramid"
)

const (
	// links is the most readings averaged: 1.3 s or more.
	links = 256
	// Low notes have long frames, so they are also limited to longestSeconds,
	// but to no fewer than leastLinks.
	longestSeconds, leastLinks = 2, 16
	// frameSeconds is the least time between frames. It is long enough for the
	// beat with mains hum to count as noise, and short enough that vibrato does not.
	frameSeconds = 0.005
	// leastHop keeps the window's sampled nulls deep, in samples.
	leastHop = 16
	// leastNoise is float32 rounding, as a variance of a frame's phase.
	leastNoise = 1e-16
)

// A chain takes frames at a fixed hop through a note, each overlapping the last
// by half, and a reading from every three in a row. In a weighted average of
// these the errors of the inner frames cancel, as they would in a line fitted
// to the phase, which is as precise as the noise allows.
type chain struct {
	history *pyramid.Pyramid
	bank    bank
	level   int
	periods float64 // in half a window
	hop     int     // samples of the level between frames
	centre  int64   // of the next frame, as a count of the level's samples
	longest int     // the most readings to average

	frames [3]frame
	turn   int // which of frames is the oldest
	taken  int // frames since the start; it stops growing when the ring is full
	// ring holds the readings twice over, newest first from head, in radians a
	// full-rate sample.
	ring   [2 * links]float64
	head   int
	jitter jitter
}

// start begins a chain at the full-rate sample count since, or as near as the history allows.
func (c *chain) start(level int, alpha float64, since int64, rate float64) {
	stride := float64(int(1) << level)
	period := 2 * math.Pi / alpha / stride
	c.level, c.taken, c.jitter = level, 0, jitter{}
	c.periods = math.Ceil(max(frameSeconds*rate/stride, leastHop) / period)
	c.hop = int(c.periods*period + 0.5)
	c.longest = max(leastLinks, min(links, int(longestSeconds*rate/stride)/c.hop))
	c.centre = max((since+pyramid.Delay(level))>>level, c.history.Count(level)-int64(4*c.hop)) + int64(c.hop) + 1
	c.bank.alpha = 0
}

// interval returns the full-rate samples from one frame to the next.
func (c *chain) interval() float64 { return float64(c.hop << c.level) }

// fits reports whether the hop still suits a note at alpha.
func (c *chain) fits(alpha float64) bool {
	const stretch = 1.2 // the frames still overlap, and the window fits its buffer
	ratio := c.periods * 2 * math.Pi / alpha / c.interval()
	return ratio < stretch && ratio > 1/stretch
}

// advance takes the frames that are due, and reports whether there were any.
// The bank is retuned if it is further than slack from alpha.
func (c *chain) advance(weights *blend, alpha, slack float64) bool {
	stride := float64(int(1) << c.level)
	moved := false
	for now := c.history.Count(c.level); c.centre+int64(c.hop) <= now; c.centre += int64(c.hop) {
		if math.Abs(c.bank.alpha-alpha) > slack {
			body := c.periods * 2 * math.Pi / alpha / stride
			c.bank.tune(c.level, alpha, body, body)
		}
		back := int(now-c.centre) + len(c.bank.window)/2
		if back < len(c.bank.window) {
			break
		}
		c.bank.isolate(&c.frames[c.turn], c.history.Last(c.level, back))
		c.turn = (c.turn + 1) % 3
		c.taken, moved = min(c.taken+1, links+2), true
		if c.taken >= 3 {
			v := weights.measure(&c.frames[c.turn], &c.frames[(c.turn+1)%3], &c.frames[(c.turn+2)%3], c.hop, alpha*stride) / stride
			c.head = (c.head + links - 1) % links
			c.ring[c.head], c.ring[c.head+links] = v, v
			c.jitter.add(v)
		}
	}
	return moved
}

// offer gives choice, which holds the quick reading, the averages over ever more
// readings, until one disagrees.
func (c *chain) offer(choice *estimate.Choice) {
	const (
		// White noise of variance s² in a frame's phase puts thirdGain·s² in the
		// third difference of the readings. Overlapping Hann frames correlate
		// by 1/6, so that in a long average it counts overlapGain times.
		thirdGain, overlapGain = 35.0 / 6, 4.0 / 3
	)
	if c.taken < 3 {
		return
	}
	// Until the chain's own scatter is known, the quick reading's σ is scaled to
	// its frames: in white noise a variance falls as the cube of the span.
	hop := c.interval()
	ratio := choice.Best.Span / (3 * hop)
	noise := choice.Best.Sigma * choice.Best.Sigma * ratio * ratio * ratio / 2
	if c.jitter.known() {
		noise = c.jitter.value() / thirdGain
	}
	// A sampled window's nulls are not perfect. What they let through turns the
	// phase by about this, too slowly to show as scatter.
	leak := 1 / float64(c.hop*c.hop*c.hop)
	noise = overlapGain * max(noise, (leastNoise+leak*leak)/(hop*hop))
	lag := float64((c.history.Count(c.level) - c.centre) << c.level)
	readings := c.ring[c.head:][:min(c.taken-2, c.longest)]
	var first, second, j float64 // Σ j·r and Σ j²·r, about the newest reading
	for done, n := 0, 1; done < len(readings); done, n = n, min(len(readings), n+1+n*2/3) {
		for _, r := range readings[done:n] {
			j++
			term := j * (r - readings[0])
			first, second = first+term, second+j*term
		}
		// The weights j(p − j) are those of a least-squares line through the phase.
		p := j + 1
		total := (p*p*p - p) / 6
		e := estimate.Estimate{
			Alpha: readings[0] + (p*first-second)/total,
			Sigma: math.Sqrt(noise*((p-1)*(p-2)*p/3+(p-1)*(p-1)/2)) / total,
			Span:  (p+2)*hop + lag,
		}
		if !choice.Offer(e) {
			return
		}
	}
}
