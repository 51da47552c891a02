// Package onset detects attacks by spectral flux: power at frequencies where
// there was little just before. Unlike a rise in level, that also shows a new
// pitch at the same loudness.
package onset

import (
	"math"
	"math/bits"

	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/pyramid"
	"github.com/nift/nift/internal/dsp/spectrum"
)

const (
	// A frame is up to windowSeconds long, and one is taken every quarter of that.
	windowSeconds, overlap = 0.047, 4
	// Each is compared with those from overlap−1 (30 ms) to memory (0.5 s) earlier, which spans the beats in a chord.
	memory = 48
	// A bin counts by how far it is over rise times its greatest power in those.
	rise = 2.25
	// fluxShare is the share of the power that must be new.
	fluxShare = 0.04
	// rumbleHz is the frequency under which a frame is too short to tell a note from rumble.
	rumbleHz = 60
)

// A Detector watches one level of a pyramid.
type Detector struct {
	history   *pyramid.Pyramid
	transform spectrum.Transform
	level     int
	low       int // the lowest bin that counts

	frames [memory + 1][]float32 // a ring
	newest int
	before []float32
	due    int64 // the level's count at which to take the next frame; 0 after a Reset
	rising bool
}

// Level returns the level of a pyramid that a detector watches: the first that runs at about 12 kHz or less.
func Level(rate float64) int {
	const highestRate = 12050 // Hz
	_, exponent := math.Frexp(rate / highestRate)
	return max(0, exponent)
}

// New returns a detector of attacks in a signal at rate Hz.
func New(history *pyramid.Pyramid, rate float64) *Detector {
	const shortest = 16 // samples in a frame
	d := &Detector{history: history, level: Level(rate)}
	rate /= float64(int(1) << d.level)
	length := max(shortest, int(windowSeconds*rate))
	length &^= 1<<(bits.Len(uint(length))-3) - 1 // keep its three leading bits, so that hops are whole
	d.transform = spectrum.NewTransform(spectrum.NewWindow(length, 1))
	bins := d.transform.Bins()
	d.low = int(min(rumbleHz, rate/4) / rate * float64(2*bins))
	for i := range d.frames {
		d.frames[i] = make([]float32, bins)
	}
	d.before = make([]float32, bins-d.low)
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

// Update reports whether an attack has just begun. It should be called at least once a frame.
func (d *Detector) Update() bool {
	now, hop := d.history.Count(d.level), int64(d.transform.Len()/overlap)
	if now < d.due {
		return false
	}
	d.due, d.newest = max(d.due+hop, now+hop/2), (d.newest+1)%len(d.frames)
	x := d.history.Last(d.level, d.transform.Len())
	sum, _ := kernel.Spread(x, x[0])
	d.transform.Power(d.frames[d.newest], x, x[0]+sum/float32(len(x)))
	clear(d.before)
	for age := overlap - 1; age < len(d.frames); age++ {
		kernel.Greater(d.before, d.frames[(d.newest+len(d.frames)-age)%len(d.frames)][d.low:])
	}
	flux, total := kernel.Excess(d.frames[d.newest][d.low:], d.before, rise)
	was := d.rising
	d.rising = flux > fluxShare*total
	return d.rising && !was
}
