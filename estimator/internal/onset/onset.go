// Package onset detects attacks by spectral flux: power at frequencies where
// there was little just before. Unlike a rise in level, that also shows a new
// pitch at the same loudness.
package onset

import (
	"github.com/nift/nift/estimator/internal/kernel"
	"github.com/nift/nift/estimator/internal/pyramid"
	"github.com/nift/nift/estimator/internal/spectrum"
)

const (
	// LatencySeconds is about how long after an attack it is detected.
	LatencySeconds = 0.015

	// A frame is up to windowSeconds long, and one is taken every quarter of that.
	windowSeconds, overlap = 0.047, 4
	// A bin counts by how far it is over rise times its greatest power in those.
	rise = 2.25
	// fluxShare is the share of the power that must be new.
	fluxShare = 0.04
	// rumbleHz is the frequency under which a frame is too short to tell a note from rumble.
	rumbleHz = 60
)

// A Memory is a number of frames. Each is compared with those from overlap−1 (30 ms) to so many earlier.
type Memory int

// The memories.
const (
	Short Memory = 10 // 110 ms spans the beats between two notes, and still parts quick repeats
	Long  Memory = 48 // 0.5 s spans those in a chord
)

// A Detector watches one level of a pyramid.
type Detector struct {
	history       *pyramid.Pyramid
	transform     spectrum.Transform
	level, window int
	low, high     int // the bins that count

	frames [][]float32 // a ring
	newest int
	before []float32
	due    int64 // the level's count at which to take the next frame; 0 after a Reset
	rising bool
}

// New returns a detector of attacks between the bounds.
func New(history *pyramid.Pyramid, b spectrum.Bounds, memory Memory) *Detector {
	d := &Detector{history: history, level: b.Level(), frames: make([][]float32, memory+1)}
	for d.level > 0 && b.MinHz > b.Rate/float64(int(4)<<d.level) {
		d.level--
	}
	rate := b.Rate / float64(int(1)<<d.level)
	longest := min(spectrum.Longest, max(spectrum.Shortest, int(windowSeconds*rate)))
	d.transform = spectrum.NewTransform(longest)
	d.window = d.transform.Fit(longest)
	size := spectrum.Size(d.window)
	d.high = min(size/2, int(b.MaxHz/rate*float64(size))+2)
	d.low = min(d.high-1, int(max(b.MinHz, min(rumbleHz, b.MaxHz/2))/rate*float64(size)))
	for i := range d.frames {
		d.frames[i] = make([]float32, size/2)
	}
	d.before = make([]float32, d.high-d.low)
	return d
}

// Reset forgets the signal.
func (d *Detector) Reset() {
	if d.due == 0 {
		return
	}
	for _, f := range d.frames {
		clear(f)
	}
	d.due, d.rising = 0, false
}

// Update reports whether an attack has just begun. It should be called at least
// once a frame. With calm set it works out only every third frame, which suits
// a sound whose changes would show in other ways first.
func (d *Detector) Update(calm bool) bool {
	now, hop := d.history.Count(d.level), int64(d.window/overlap)
	if now < d.due {
		return false
	}
	last := d.frames[d.newest]
	d.due, d.newest = max(d.due+hop, now+hop/2), (d.newest+1)%len(d.frames)
	if calm && d.newest%3 != 0 {
		copy(d.frames[d.newest], last)
		return false
	}
	d.transform.Power(d.frames[d.newest], d.history.Last(d.level, d.window))
	clear(d.before)
	for age := overlap - 1; age < len(d.frames); age++ {
		kernel.Greater(d.before, d.frames[(d.newest+len(d.frames)-age)%len(d.frames)][d.low:])
	}
	flux, total := kernel.Excess(d.frames[d.newest][d.low:d.high], d.before, rise)
	was := d.rising
	d.rising = flux > fluxShare*total
	return d.rising && !was
}
