package counter

import (
	"math"
	"slices"

	"github.com/nift/nift/estimator"
)

const (
	// referenceSlack is how far the reference may read from its frequency: ten times any clock's error.
	referenceSlack = 0.01
	// equalSlack is how far apart two frequencies may be, to be nominally equal.
	equalSlack = 1e-3
)

// A reference is a second counter, on a trusted tone. The gates of the two
// coincide, but either may be the first to finish one.
type reference struct {
	*Counter
	own, theirs []Gate // that wait for their partners
	missing     bool
}

func newReference(c *Counter) *reference {
	config, r := c.config, &reference{}
	hz := config.ReferenceHz
	r.Counter = newCounter(Config{
		Rate: config.Rate, Gate: config.Gate, SilenceDB: config.SilenceDB, Expect: hz, MinHz: LowestFor(hz),
		Wait: config.Wait,
	}, c.meter.gates.start)
	// Neither counter can lag by more than its history.
	most := 2 + int(2*float64(max(c.meter.keep(), r.meter.keep()))/(min(config.Gate, ShortestGate)*config.Rate))
	r.own, r.theirs = make([]Gate, 0, most), make([]Gate, 0, most)
	c.meter.gates.emit = func(g Gate) { r.own = append(r.own, g); c.pair() }
	r.meter.gates.emit = func(g Gate) { r.theirs = append(r.theirs, g); c.pair() }
	return r
}

// WriteReference is Write for the reference's channel. It must get the same frames.
func (c *Counter) WriteReference(samples []float32, reading *estimator.Reading, lost int64) {
	c.reference.Write(samples, reading, lost)
}

// pair measures the oldest gate against the reference's, if both have come.
func (c *Counter) pair() {
	r := c.reference
	if len(r.own) == 0 || len(r.theirs) == 0 {
		return
	}
	g, ref, hz := r.own[0], r.theirs[0], c.config.ReferenceHz
	r.own, r.theirs = slices.Delete(r.own, 0, 1), slices.Delete(r.theirs, 0, 1)
	missing := g.State != Lost && !(math.Abs(ref.Hz/hz-1) < referenceSlack)
	c.noteReference(missing, (g.End-c.config.Gate)*c.config.Rate)
	switch {
	case g.State != Tone:
	case missing:
		g.State, g.Hz, g.SigmaHz = NoReference, math.NaN(), math.NaN()
	default:
		g.Ratio = g.Hz / ref.Hz
		g.Hz, g.SigmaHz = g.Ratio*hz, math.Hypot(g.SigmaHz, g.Ratio*ref.SigmaHz)
		g.Window = max(g.Window, ref.Window)
		if math.Abs(g.Ratio-1) < equalSlack || c.config.Expect == hz {
			g.Degrees = 360 * wrap(g.phase-ref.phase)
		}
	}
	c.take(g)
}

// noteReference begins or ends the event of a missing reference.
func (c *Counter) noteReference(missing bool, at float64) {
	switch r := c.reference; {
	case missing && !r.missing:
		c.events.open(Reference, at)
	case r.missing && !missing:
		c.events.close(Reference, at)
	}
	c.reference.missing = missing
}
