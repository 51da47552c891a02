package period

import (
	"math"

	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
)

const (
	// A wave repeats exactly if what does not repeat has under exactShare (-20 dB) of the fundamental's power.
	// The common period of two notes fails this test, because it has no fundamental. So does a multiple of the true
	// period.
	exactShare = 0.01
	// doubtShare of the signal's power is always counted as not repeating, so a trace of a fundamental will not do.
	doubtShare = 0.001
	// A high note is compared over the whole periods in testSeconds, for a knock can ring for a few of them.
	testSeconds = 0.004
	// finestLag bounds the period at the level where it is tested, in samples.
	finestLag = 1024
	// shortestLag is the shortest period that a level answers for, but for level 0. Neighbours overlap a little.
	shortestLag = longestLag/2 - 2
)

// A Range says where to search: at which sample rate, and between which periods in samples.
type Range struct{ Rate, Shortest, Longest float64 }

// Lookback returns how many samples of each level a [Finder] needs kept.
func Lookback(rate float64) int { return 2*(finestLag+int(testSeconds*rate)) + 2*kernel.Lags }

// A Finder looks for a wave that repeats almost exactly, such as a generator's. It needs two periods.
type Finder struct {
	Range
	History *pyramid.Pyramid
	curve   Curve
}

// A Repeat is a period, and the newest samples over which it holds. The zero value means none.
type Repeat struct {
	Dip
	Span float64
}

// Find returns the period of the newest signal, whose variance is power, if it repeats almost exactly.
func (f *Finder) Find(power float64) Repeat {
	const hopeful = 10 * exactShare // the deepest that a dip may be and still be worth the test
	for level := Level(f.Shortest); level <= Level(f.Longest); level++ {
		shortest := f.Shortest
		if level > 0 {
			shortest = max(shortest, float64(int(shortestLag)<<level))
		}
		for _, d := range f.curve.Dips(f.History, level, shortestLag) {
			if d.Depth > hopeful+2/d.Period || d.Period < shortest || d.Period > f.Longest {
				continue
			}
			allowed := exactShare*f.fundamental(level, d.Period) - doubtShare*power
			if allowed <= 0 {
				continue
			}
			if r := f.prove(d.Period, allowed); r.Period > 0 {
				r.Depth /= max(power, r.Depth/exactShare)
				return r
			}
		}
	}
	return Repeat{}
}

// fundamental returns the variance of the first harmonic of a period, over the newest one or few of them.
func (f *Finder) fundamental(level int, period float64) float64 {
	period /= float64(int(1) << level)
	x := f.History.Last(level, int(period*math.Ceil(shortestLag/period)+0.5))
	sum, _ := kernel.Spread(x, 0)
	mean, twice := float64(sum)/float64(len(x)), 2*math.Cos(2*math.Pi/period)
	var last, before float64 // of Goertzel's recurrence
	for _, v := range x {
		last, before = float64(v)-mean+twice*last-before, last
	}
	return 2 * (last*last + before*before - twice*last*before) / float64(len(x)*len(x))
}

// prove returns a repeat at about a period, unless the variance of what does not repeat is more than allowed.
// Its Depth is that variance.
func (f *Finder) prove(period, allowed float64) Repeat {
	r := f.test(period, 1)
	if periods := math.Floor(testSeconds * f.Rate / period); periods > 1 && r.Depth < allowed {
		r = f.test(r.Period, periods)
	}
	if r.Depth >= allowed {
		return Repeat{}
	}
	return r
}

// test refines a period at a fine level, where any higher sound is heard too.
// The result's Depth is the variance of what does not repeat after so many periods.
func (f *Finder) test(period, periods float64) Repeat {
	const compared = 0.9 // of the lag
	level := Level(period * longestLag / finestLag)
	stride := float64(int(1) << level)
	lag := max(3, int(periods*period/stride+0.5))
	n := max(shortestLag, int(compared*float64(lag)))
	difference := func(lag int) float32 {
		x := f.History.Last(level, n+lag)
		apart, _, _ := kernel.Mismatch(x[lag:], x, 0)
		return apart
	}

	around := [5]float32{1: difference(lag - 1), 2: difference(lag), 3: difference(lag + 1)}
	for steps := 0; min(around[1], around[3]) < around[2]; steps++ {
		if steps == shortestLag/2 || lag <= 3 {
			return Repeat{Dip: Dip{Depth: math.Inf(1)}}
		}
		if around[1] < around[3] {
			lag--
			around[1], around[2], around[3] = difference(lag-1), around[1], around[2]
		} else {
			lag++
			around[1], around[2], around[3] = around[2], around[3], difference(lag+1)
		}
	}
	around[0], around[4] = difference(lag-2), difference(lag+2)
	off, least := minimum(&around)
	if level == 0 && 3*around[2] < around[1]+around[3] { // the dip is sharp enough for hard edges to explain it
		least = min(least, outside(f.History.Last(0, n+lag+1), lag+int(math.Floor(off))))
	}
	return Repeat{Dip{(float64(lag) + off) * stride / periods, least / float64(2*n)}, float64(n+lag) * stride}
}

// outside measures how far each sample of x is outside the two that are lag and lag + 1 before it. A wave that was
// made without band-limiting repeats only in this way, because its edges fall on whole samples.
// For white noise, the result is about the sum of the squared differences at one lag.
func outside(x []float32, lag int) float64 {
	const noiseGain = 2.6
	var sum float32
	for i, v := range x[lag+1:] {
		off := v - min(max(v, min(x[i], x[i+1])), max(x[i], x[i+1]))
		sum += off * off
	}
	return noiseGain * float64(sum)
}
