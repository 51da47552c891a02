package period

import (
	"github.com/nift/nift/estimator/internal/kernel"
	"github.com/nift/nift/estimator/internal/pyramid"
)

const (
	// A band compares leastWindow samples, which is one or two periods, or
	// windowSeconds if that is more: high notes have time for more evidence.
	leastWindow, windowSeconds = 64, 0.004
	// shortWindow is the samples in a first look: a third to two thirds of a period.
	shortWindow = 20
	// shortDepth is the nearly perfect repeat that so short a look must show.
	shortDepth = 0.04
)

// A band is one level of the pyramid, seen in three ways. Each is worked out
// when first asked for, and kept until the level has a new sample.
type band struct {
	history *pyramid.Pyramid
	level   int
	stride  float64 // full-rate samples in one of the level's
	window  int     // samples compared
	longest int     // the longest lag sought

	whole, newest                      curve
	tilted                             []float32
	rawDips, emphasizedDips, shortDips dipList
}

// A dipList is the dips of a curve as of a sample count.
type dipList struct {
	dips []dip
	at   int64
}

// stale reports whether the list needs working out, and if so empties it.
func (d *dipList) stale(now int64) bool {
	if d.at == now {
		return false
	}
	d.dips, d.at = d.dips[:0], now
	return true
}

func newBand(history *pyramid.Pyramid, level int, search Range) band {
	b := band{
		history: history, level: level, stride: float64(int(1) << level),
		window: max(leastWindow, int(search.Rate*windowSeconds)>>level), longest: int(search.Longest)>>level + 1,
	}
	b.tilted = make([]float32, b.window+kernel.Lags)
	for _, list := range []*dipList{&b.rawDips, &b.emphasizedDips, &b.shortDips} {
		list.dips = make([]dip, 0, kernel.Lags/2)
	}
	b.reset()
	return b
}

func (b *band) reset() { b.rawDips.at, b.emphasizedDips.at, b.shortDips.at = -1, -1, -1 }

// raw returns the dips of the signal as it is.
func (b *band) raw() []dip {
	if list := &b.rawDips; list.stale(b.history.Count(b.level)) {
		x := b.history.Last(b.level, b.window+kernel.Lags)
		b.newest.d, b.newest.window = [kernel.Lags]float32{}, max(shortWindow, b.window/4)
		older := len(x) - b.newest.window
		kernel.Differences(&b.newest.d, x[older-kernel.Lags:])
		b.whole.d, b.whole.window = b.newest.d, b.window
		kernel.Differences(&b.whole.d, x[:older])
		list.dips = b.whole.dips(list.dips, b.longest)
	}
	return b.rawDips.dips
}

// short returns the dips over the newest third of the window, or less.
func (b *band) short() []dip {
	if list := &b.shortDips; list.stale(b.history.Count(b.level)) {
		b.raw()
		list.dips = b.newest.dips(list.dips, b.longest)
	}
	return b.shortDips.dips
}

// emphasized returns the dips of the signal with its low end turned down. A thump,
// rumble or a body resonance is one low component, and all but vanishes here; a
// real low note stays, because it has overtones.
func (b *band) emphasized() []dip {
	const (
		// S[n] − tilt·S[n−2] rises 6 dB an octave from under the band's lowest
		// note, and falls again where the pyramid leaves aliases.
		tilt = 0.95
		// handicap is added to each depth, so that the raw view wins ties.
		handicap = 0.005
	)
	if list := &b.emphasizedDips; list.stale(b.history.Count(b.level)) {
		b.raw()
		x := b.history.Last(b.level, len(b.tilted)+2)
		kernel.Subtract(b.tilted, x[2:], x, tilt)
		c := curve{window: b.window}
		kernel.Differences(&c.d, b.tilted)
		list.dips = c.dips(list.dips, b.longest)
		for i := range list.dips { // loudness is judged before the tilt
			d := &list.dips[i]
			d.power, d.depth = b.whole.power(int(d.lag+0.5)), d.depth+handicap
		}
	}
	return b.emphasizedDips.dips
}

// power returns the variance of the band's window.
func (b *band) power() float64 { return pyramid.Variance(b.history.Last(b.level, b.window)) }

// crisp reports whether a dip of this depth is that of a wave with hard edges.
// Other views would take such a wave's aliases for a lower note.
func (b *band) crisp(depth float64) bool {
	return b.level == 0 && depth < 2*openMargin && b.whole.edged()
}

// vote returns the band's own idea of the period.
func (b *band) vote() (dip, bool) {
	const (
		clearly   = 0.6 // the ratio of depths by which the emphasized view wins outright
		vetoDepth = 0.3 // a shorter period this deep in it shows the longer to be low clutter
	)
	raw, ok := first(b.raw())
	if ok && b.crisp(raw.depth-raw.doubt) {
		return raw, true
	}
	if ok && raw.lag < shortestLag/2 && raw.depth < vetoDepth && b.level > 0 {
		return raw, true // a finer band's note: no second look would bring it into range
	}
	emphasized, seen := first(b.emphasized())
	switch {
	case !seen:
		return raw, ok
	case !ok, emphasized.depth < clearly*raw.depth:
		return emphasized, true
	case near(emphasized.lag, raw.lag):
		if emphasized.depth < raw.depth {
			return emphasized, true
		}
	case emphasized.lag < raw.lag && emphasized.depth < vetoDepth:
		return emphasized, true
	}
	return raw, true
}

// deepest returns the least depth at lags from low to high.
func (b *band) deepest(low, high float64) float64 {
	depth := 1.0
	for _, dips := range [...][]dip{b.raw(), b.emphasized()} {
		for _, d := range dips {
			if d.lag >= low && d.lag <= high {
				depth = min(depth, d.depth)
			}
		}
	}
	return depth
}

func (b *band) match(d dip, window int) Match {
	return Match{d.lag * b.stride, d.depth, b.crisp(d.depth - d.doubt), float64(window) * b.stride, d.power, d.doubt}
}

// closest returns best, or a deeper one of dips near period.
func (b *band) closest(best Match, dips []dip, window int, period float64) Match {
	for _, d := range dips {
		if near(d.lag*b.stride, period) && (!best.Found() || d.depth < best.Depth) {
			best = b.match(d, window)
		}
	}
	return best
}

// at returns the deepest dip near period, raw or emphasized.
func (b *band) at(period float64) Match {
	return b.closest(b.closest(Match{}, b.raw(), b.window, period), b.emphasized(), b.window, period)
}
