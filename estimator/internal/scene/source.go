package scene

import (
	"math"
	"slices"
)

// A role says when a source is the right answer.
type role uint8

const (
	// A lead is a note that was played. The latest that still sounds is the answer.
	lead role = iota
	// A partner is played together with a lead. It is as good an answer while it is about as loud.
	partner
	// A background is hum, a drone, or a string that rings in sympathy. It is the answer only where no lead can be heard.
	background
)

// A source is one pitched sound in a scene.
type source struct {
	role  role
	start int       // the hop at which it becomes audible
	pitch []float64 // at each hop of the scene, and 0 where it is not sounding
	db    []float64 // likewise
}

// A stroke says how to play one note.
type stroke struct {
	hz, db      float64
	start, hold int     // hops
	release     float64 // seconds in which it then falls by 1/e
}

// A stage gathers the sounds of a scene.
type stage struct {
	dice
	sources []source
	// played is all that goes through the room, hum is the steady sounds, and noise is the rest.
	played, hum, noise []float32
	// tailDB is how far a note's release and echo may fall before it is wrong to show them.
	tailDB float64
}

// instrumentTailDB is the tailDB of all but voices and generators.
const instrumentTailDB = 50

// play adds a note to one of the stage's signals, and returns its source.
func (s *stage) play(into []float32, r role, play instrument, n stroke) source {
	hops := min(Hops-n.start, n.hold+hopsIn(5*n.release))
	x, pitch := play(n.hz, hops)
	if held := n.hold * Hop; held < len(x) {
		shape(x[held:], func(t float64) float64 { return math.Exp(-t / n.release) })
	}
	placed := make([]float32, Samples)
	addAt(placed, n.start*Hop, x, gain(n.db)/rms(x[:min(len(x), 100*Hop)]))
	addAt(into, 0, placed, 1)

	src := source{role: r, pitch: make([]float64, Hops), db: levels(placed)}
	src.start = max(n.start, slices.IndexFunc(src.db, func(db float64) bool { return db > n.db-26 }))
	copy(src.pitch[n.start:], pitch[:min(len(pitch), n.hold+hopsIn(1.5*n.release))])
	clear(src.pitch[:src.start])
	s.sources = append(s.sources, src)
	return src
}

// drone adds a steady sound for the whole of the scene.
func (s *stage) drone(hz, db float64) {
	s.play(s.hum, background, s.steady, stroke{hz: hz, db: db, hold: Hops})
}
