package note

import (
	"math"

	"github.com/nift/nift/estimator/internal/spectrum"
)

const (
	// settleSeconds is about the length of an attack. Onsets closer than this are
	// one, and a shorter window says little of what is not in it.
	settleSeconds = 0.07
	// reachSeconds is the furthest back that a segment may be started.
	reachSeconds = 0.1
	// guardSeconds are left out before an onset, in case it was placed late.
	guardSeconds = 0.01
)

// A segment is the signal since the last onset, and what sounded before it.
// Times are sample counts.
type segment struct {
	clock
	analyzer *spectrum.Analyzer
	longest  int64 // samples in a window

	start, analyzed int64
	heard, last     spectrum.Spectrum // the last two
	// For a window's length after an onset, it is open whether a note began there.
	open            bool
	onset, earlier  int64
	recent, settled spectrum.Spectrum // from before that onset, and before the note held
}

// clear begins a segment now, after silence.
func (g *segment) clear() {
	g.start, g.analyzed, g.heard.Peaks = g.now, 0, g.heard.Peaks[:0]
	g.forget()
}

// forget drops the background, so that everything counts as new.
func (g *segment) forget() { g.open, g.settled.Peaks = false, g.settled.Peaks[:0] }

// background returns the peaks that a new note must stand out from.
func (g *segment) background() []spectrum.Peak {
	if g.open {
		return g.recent.Peaks
	}
	return g.settled.Peaks
}

// restart begins a segment at an onset. While an earlier onset is open its
// background stands, since the sound between them may be the same attack.
func (g *segment) restart(at int64) {
	if g.open && g.since(g.start) < settleSeconds {
		return
	}
	at = max(at, 0, g.now-g.samples(reachSeconds))
	if !g.open {
		end := at - g.samples(guardSeconds)
		g.analyzer.Analyze(&g.recent, int(g.now-end), int(min(g.longest, max(end-g.start, g.samples(2*firstSeconds)))), g.rate)
		g.open, g.onset, g.earlier = true, at, g.start
	}
	g.start = at
}

// settle keeps the background of an open onset, because a note began there.
func (g *segment) settle() {
	if g.open {
		g.earlier = max(g.earlier, g.onset)
		g.settled.Peaks = append(g.settled.Peaks[:0], g.recent.Peaks...)
	}
}

// analyze takes the spectrum of the segment, or of its newest window, up to at least top Hz.
func (g *segment) analyze(top float64) {
	g.last, g.heard, g.analyzed = g.heard, g.last, g.now
	g.analyzer.Analyze(&g.heard, 0, int(min(g.now-g.start, g.longest)), top)
	if g.now-g.start >= g.longest {
		g.fade()
	}
}

// widen takes the spectrum again, from where the segment began before the open onset.
func (g *segment) widen() {
	if g.earlier < g.start {
		g.analyzer.Analyze(&g.heard, 0, int(min(g.now-g.earlier, g.longest)), g.rate)
	}
}

// fade lets the settled background die away, so that what comes back is new.
func (g *segment) fade() {
	const reach, beating = 1.5, 8 // bins, and how far a beat may take a partial down
	now := g.heard.Peaks
	for i := range g.settled.Peaks {
		old := &g.settled.Peaks[i]
		for len(now) > 0 && now[0].Hz < old.Hz-spectrum.MergeBins*old.Bin {
			now = now[1:]
		}
		left := old.Power / beating
		for _, p := range now {
			if p.Hz > old.Hz+spectrum.MergeBins*old.Bin {
				break
			}
			if math.Abs(p.Hz-old.Hz) < reach*old.Bin || p.Power > old.Power { // it is there, or may be covered
				left = max(left, beating*p.Power)
			}
		}
		old.Power = min(old.Power, left)
	}
}

// overdue reports whether an open onset has had its time.
func (g *segment) overdue() bool {
	return g.now-g.onset > g.longest && g.since(g.start) > settleSeconds
}

// A clock converts between sample counts and seconds.
type clock struct {
	rate float64
	now  int64
}

func (c *clock) since(count int64) float64     { return float64(c.now-count) / c.rate }
func (c *clock) samples(seconds float64) int64 { return int64(seconds * c.rate) }
