// Package pyramid keeps the recent signal at the full rate and at half, a
// quarter, … of it, so that a low note costs no more to examine than a high one.
package pyramid

import (
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/kernel"
)

// A Pyramid holds the newest samples of each level. Level l runs at 1/2^l of
// the full rate, and lags it by [Delay]. Before the first sample there are zeros.
type Pyramid struct {
	levels []dsp.History
}

// chunk is the most samples written to a level in one go.
const chunk = 1024

// New returns a pyramid in which level l can look keep[l] samples back.
func New(keep []int) *Pyramid {
	p := &Pyramid{levels: make([]dsp.History, len(keep))}
	for l, n := range keep {
		n = max(n, chunk+kernel.HalveTaps+1) // what the next level is made from
		p.levels[l] = dsp.NewHistory(n, n+2*chunk)
	}
	return p
}

// Delay returns how many full-rate samples level l lags level 0 by.
func Delay(l int) int64 { return kernel.HalveTaps / 2 * (1<<l - 1) }

// Levels returns the number of levels.
func (p *Pyramid) Levels() int { return len(p.levels) }

// Count returns the number of samples that level l has had since the last Reset.
func (p *Pyramid) Count(l int) int64 { return p.levels[l].Count() }

// Last returns the newest n samples of level l. They are valid until the next Write.
func (p *Pyramid) Last(l, n int) []float32 { return p.levels[l].Last(n) }

// Write appends samples, and reports whether all are [kernel.Usable]. If not,
// the caller must Reset.
func (p *Pyramid) Write(x []float32) bool {
	for len(x) > 0 {
		n := min(len(x), chunk)
		if !kernel.Admit(p.levels[0].Extend(n), x[:n]) {
			return false
		}
		x = x[n:]
		for l := 1; l < len(p.levels); l++ {
			fine, coarse := &p.levels[l-1], &p.levels[l]
			n := int(fine.Count()/2 - coarse.Count())
			if n == 0 {
				break
			}
			needed := 2*n - 2 + kernel.HalveTaps
			kernel.Halve(coarse.Extend(n), fine.Last(needed + int(fine.Count()%2))[:needed])
		}
	}
	return true
}

// Reset forgets the signal. Its cost is in proportion to what was written.
func (p *Pyramid) Reset() {
	for l := range p.levels {
		p.levels[l].Reset()
	}
}
