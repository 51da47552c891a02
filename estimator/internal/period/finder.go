// Package period finds the lag at which the whole signal repeats. It finds it
// only roughly: the formulas make the measurement.
//
// Its thresholds were set on recorded and rendered instruments, singing and
// speech, and each lies near a broad optimum.
package period

import (
	"math"

	"github.com/nift/nift/estimator/internal/kernel"
	"github.com/nift/nift/estimator/internal/pyramid"
)

const (
	// A level answers for periods from shortestLag to longestLag of its own
	// samples, and level 0 for shorter ones too. Neighbours overlap a little.
	shortestLag, longestLag = 28, 60
	// leastShare is the least of the sound's power that a note may have (-17 dB).
	leastShare = 0.02
	// overrule is the share of a finer band's repeating power that a coarser one
	// needs, to have the last word.
	overrule = 0.55
	// The next coarser band hears only a note's lower partials. That helps where
	// the upper ones are out of tune, as on a piano's bass strings, but errs more
	// easily: it must be under dullDepth, and dullRatio times the note's own band.
	dullDepth, dullRatio = 0.17, 0.7
)

// A Range says where to search: at which sample rate, and between which periods in samples.
type Range struct{ Rate, Shortest, Longest float64 }

// A Match is a period at which the newest signal repeats. The zero value means none.
type Match struct {
	// Period is in full-rate samples.
	Period float64
	// Depth is the share of the power that does not repeat.
	Depth float64
	// Edged says that the wave jumps within a sample, so that it is full of aliases.
	Edged bool

	window float64 // how many of the newest samples were compared
	power  float64 // of the signal, in the band that was compared
	doubt  float64 // how much of Depth may be the error of interpolating
}

// Found reports whether there is a period.
func (m Match) Found() bool { return m.Period > 0 }

// repeating returns the power that repeats.
func (m Match) repeating() float64 { return m.power * (1 - m.Depth) }

// Level returns the pyramid level that answers for a period.
func Level(period float64) int {
	_, exponent := math.Frexp(period / longestLag)
	return max(0, exponent)
}

// A Finder searches a pyramid for periods.
type Finder struct {
	Range
	history  *pyramid.Pyramid
	bands    []band
	leader   accumulator
	searched int64
	ended    int64 // when a note was last seen to have stopped
}

// NewFinder returns a finder for history, which must have a level for the longest period.
func NewFinder(history *pyramid.Pyramid, search Range) *Finder {
	f := &Finder{Range: search, history: history}
	for l := range Level(search.Longest) + 1 {
		f.bands = append(f.bands, newBand(history, l, search))
	}
	return f
}

// Reset must follow a reset of the history.
func (f *Finder) Reset() {
	f.leader, f.searched, f.ended = accumulator{}, 0, 0
	for l := range f.bands {
		f.bands[l].reset()
	}
}

// Forget drops the evidence gathered so far.
func (f *Finder) Forget() { f.leader = accumulator{} }

// Gathering reports whether some period has evidence, though perhaps not enough,
// other than one near known.
func (f *Finder) Gathering(known float64) bool {
	return f.leader.evidence > 0 && !near(f.leader.Period, known)
}

// Search returns a period once it has enough evidence, and the sample count at
// which that began. power is the signal's variance. Unless they are 0, periods
// near last need less evidence, and the search covers just the octave above only.
func (f *Finder) Search(power, last, only float64) (m Match, since int64) {
	shortest, longest := f.Shortest, f.Longest
	if only > 0 {
		shortest, longest = only/2, only
	}
	now := f.history.Count(0)
	if m = f.confirm(f.find(power, shortest, longest, last)); f.ended > 0 && float64(now-f.ended) < m.Period+m.window/2 {
		m = Match{} // what repeats is the note that has stopped
	}
	f.leader.add(m, oddsOf(m.Period, last), now, float64(now-f.searched), f.Rate)
	if f.searched = now; f.leader.evidence < 1 || m.Period < max(f.Shortest, shortest*(1-glide)) || m.Period > f.Longest {
		return Match{}, 0
	}
	return m, f.leader.since
}

// Follow looks for a note where it last was.
func (f *Finder) Follow(period, power float64) Match {
	if m := f.again(period); m.power >= leastShare*power {
		return m
	}
	return Match{}
}

func (f *Finder) bandOf(period float64) *band { return &f.bands[min(Level(period), len(f.bands)-1)] }

// find returns the period of the newest signal, whose variance is power, from
// the bands that answer for periods from shortest to longest.
//
// Each band weighs a period against its fractions, and speaks only if the
// winner is in its own range. A coarser band overrules a finer one, unless it
// hears too little of the sound.
func (f *Finder) find(power, shortest, longest, last float64) Match {
	var best Match
	for l, coarsest := Level(max(shortest, f.Shortest)), f.bandOf(longest).level; l <= coarsest; l++ {
		b := &f.bands[l]
		if b.power() < max(leastShare*power, overrule*best.repeating())/2 { // no dip here could count
			continue
		}
		m := b.candidate()
		lag := m.Period / b.stride
		switch {
		case !m.Found() || m.power < leastShare*power || m.Depth > oddsOf(m.Period, last).chance:
		case l > 0 && lag < shortestLag/2: // the window is many periods long, and may hold a note that has gone
		case best.Found() && near(m.Period, best.Period):
			if m.Depth < dullRatio*best.Depth {
				best = m
			}
		case l > 0 && lag < shortestLag:
			if !best.Found() && m.Depth < dullDepth {
				best = m
			}
		case m.repeating() >= overrule*best.repeating():
			best = m
		}
		if best.Edged {
			return best
		}
	}
	return best
}

// candidate returns the band's vote, or a nearly perfect repeat of under one period.
func (b *band) candidate() Match {
	d, ok := b.vote()
	if !ok || d.depth > shortDepth {
		if g, seen := first(b.short()); seen && g.depth-g.doubt < shortDepth && g.lag >= shortestLag {
			return b.match(g, b.newest.window)
		}
	}
	if !ok {
		return Match{}
	}
	return b.match(d, b.window)
}

// confirm judges a short period by a multiple of it too. A tone repeats there
// as well, but a narrow band of noise, such as hiss or breath, does not.
func (f *Finder) confirm(m Match) Match {
	const (
		farSeconds = 0.004 // noise wider than about 200 Hz has forgotten itself by then
		leastLag   = 7     // a band in which the period is any shorter has all but lost the note
		farShare   = 0.5   // real notes, too, repeat less well from afar
	)
	switch {
	case !m.Found():
	case m.Period < shortestLag/2:
		if b := &f.bands[0]; b.longest >= longestLag {
			m.Depth, m.doubt = max(m.Depth-m.doubt, b.deepest(shortestLag, kernel.Lags)), 0
		}
	case 2*m.Period <= farSeconds*f.Rate:
		if b := f.bandOf(min(farSeconds*f.Rate, m.Period*longestLag/2/leastLag)); b.longest >= longestLag {
			m.Depth = max(m.Depth, farShare*b.deepest(shortestLag, kernel.Lags))
		}
	}
	return m
}

// again looks for a period no harder than it has to.
func (f *Finder) again(period float64) Match {
	const easyDepth = 0.1 // a note this clear needs no second opinion
	b := f.bandOf(period)
	if period < shortestLag/2 {
		return f.confirm(b.at(period))
	}
	if m := b.closest(Match{}, b.raw(), b.window, period); m.Found() && m.Depth < easyDepth {
		return m
	}
	m := b.at(period)
	if b.level+1 < len(f.bands) && period >= shortestLag && (!m.Found() || m.Depth > dullDepth/dullRatio) {
		c := &f.bands[b.level+1]
		if dull := c.closest(Match{}, c.raw(), c.window, period); dull.Found() && dull.Depth < dullDepth {
			return dull
		}
	}
	return m
}
