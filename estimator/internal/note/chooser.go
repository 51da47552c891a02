package note

import (
	"math"

	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/pyramid"
)

const (
	// A note in an outer band must be outerMarginDB stronger than one in the main band, to be chosen.
	// A whine then does not hide a note, nor does the main band's alias of a high tone hide that tone.
	outerMarginDB = 10
	// While an outer band has no note, it is listened to only every outerSeconds.
	outerSeconds = 0.03
)

// A chooser has a listener for each band, and picks among their notes.
type chooser struct {
	listeners []listener
	rate      float64
	before    int64     // the sample count at the last update
	chosen    *listener // whose note is the answer, or nil
}

func newChooser(history *pyramid.Pyramid, b Bounds) chooser {
	c := chooser{rate: b.Rate}
	for _, one := range b.bands() {
		c.listeners = append(c.listeners, newListener(history, b, one))
	}
	return c
}

// main returns the listener of the band in which most notes are.
func (c *chooser) main() *listener { return &c.listeners[0] }

// sleep forgets the sound up to sample count now.
func (c *chooser) sleep(now int64) {
	for i := range c.listeners {
		c.listeners[i].awake = false
	}
	c.before, c.chosen = now, nil
}

// update listens up to sample count now. power is the signal's variance, and steady says that the formulas
// confirm the note.
func (c *chooser) update(now int64, power float64, steady bool) {
	back := now - c.before
	c.before, c.chosen = now, nil
	main := c.main()
	main.update(now, back, steady)
	least := float32(math.Inf(-1))
	if main.hz() > 0 {
		c.chosen, least = main, main.Choice.Level+outerMarginDB
	}
	for i := range c.listeners[1:] {
		l := &c.listeners[1+i]
		if l.speed < main.speed && !c.leavesRoom(main, power) { // only the treble is costly
			l.awake = false
			continue
		}
		l.fresh = false
		if l.hz() > 0 || float64(now-l.updated) >= outerSeconds*c.rate || !l.awake {
			l.update(now, min(now, int64(outerSeconds*c.rate)), steady)
		}
		if l.hz() > 0 && l.Choice.Level > least {
			c.chosen, least = l, l.Choice.Level
		}
	}
}

// leavesRoom reports whether so much of the power is outside the main band that a note there could be chosen.
func (c *chooser) leavesRoom(main *listener, power float64) bool {
	inside := main.LevelOver(frame.Rate / 50)
	needed := inside + 3 // as much outside as inside
	if main.hz() > 0 {
		needed = max(needed, main.Choice.Level+outerMarginDB)
	}
	return float32(dsp.Decibels(power)) > needed
}
