package stream

import (
	"fmt"

	"github.com/nift/nift/stream/internal/synth"
)

// A Shape is a generator's waveform. The periodic shapes are sums of harmonics
// below half the rate, so they do not alias.
type Shape int

// The shapes. Each periodic one rises through zero at phase 0.
const (
	Sine Shape = iota
	Square
	Saw
	Triangle
	Noise // white and uniform
)

var shapeNames = []string{"sine", "square", "saw", "triangle", "noise"}

// String returns the shape's name in lower case.
func (s Shape) String() string {
	if s < Sine || s > Noise {
		return fmt.Sprintf("Shape(%d)", int(s))
	}
	return shapeNames[s]
}

// series returns the harmonics of a periodic shape.
func (s Shape) series() synth.Series {
	return [...]func() synth.Series{Sine: synth.Sine, Square: synth.Square, Saw: synth.Saw, Triangle: synth.Triangle}[s]()
}
