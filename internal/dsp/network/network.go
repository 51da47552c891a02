// Package network scores a row of features, with two hidden layers of rectified linear units.
package network

import (
	"math"

	"github.com/nift/nift/internal/dsp/kernel"
)

// The sizes of the hidden layers. The vector kernel is quickest for multiples of 32.
const (
	Wide   = 96
	Narrow = 32
)

// Size returns the number of weights in a network that has so many inputs.
func Size(inputs int) int { return (inputs+1)*Wide + (Wide+1)*Narrow + Narrow }

// A Network is a view of [Size] weights. Each matrix has a row for each of its inputs.
type Network struct {
	All                []float32
	First, FirstBias   []float32
	Second, SecondBias []float32
	Last               []float32
}

// Of returns the network whose weights are all.
func Of(all []float32) *Network {
	rest := all
	take := func(n int) []float32 {
		part := rest[:n:n]
		rest = rest[n:]
		return part
	}
	return &Network{all, take(len(all) - Size(0)), take(Wide), take(Wide * Narrow), take(Narrow), take(Narrow)}
}

// Inputs returns the length of a row of features.
func (n *Network) Inputs() int { return len(n.First) / Wide }

// Hidden holds the outputs of the hidden layers.
type Hidden struct {
	Wide   [Wide]float32
	Narrow [Narrow]float32
}

// Score returns the log of the odds of an answer against none. It leaves its working in h.
func (n *Network) Score(row []float32, h *Hidden) float32 {
	layer(h.Wide[:], row, n.First, n.FirstBias)
	layer(h.Narrow[:], h.Wide[:], n.Second, n.SecondBias)
	return float32(kernel.Dot(h.Narrow[:], n.Last))
}

func layer(out, in, matrix, bias []float32) {
	copy(out, bias)
	kernel.Combine(out, in, matrix)
	kernel.Clamp(out, 0, math.MaxFloat32)
}

// Softmax turns scores into probabilities, in place. It returns what is left for no answer, whose score is 0.
func Softmax(scores []float32) (none float32) {
	const surest = 30 // keeps the sum finite, and every probability a normal number
	total := 1.0
	for i, s := range scores {
		odds := math.Exp(float64(min(max(s, -surest), surest)))
		scores[i] = float32(odds)
		total += odds
	}
	none = float32(1 / total)
	for i := range scores {
		scores[i] *= none
	}
	return none
}
