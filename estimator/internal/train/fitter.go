package main

import (
	"math"
	"math/rand/v2"

	"github.com/nift/nift/internal/dsp/network"
)

const (
	batchSize = 256 // frames in a step
	// The learning rate rises to peakRate over warmupSteps, and then falls in a line to nothing.
	peakRate, warmupSteps = 0.003, 300
	weightDecay           = 0.04
	// The running means of the gradient and of its square move by these shares at each step.
	meanPace, squarePace = 0.1, 0.005
)

// A fitter improves a network step by step, by AdamW (Loshchilov and Hutter, 2019).
type fitter struct {
	network      *network.Network
	mean, square []float32
	taken, steps int

	random   *rand.Rand
	gradient *gradient
	batch    [batchSize]*example
	back     [network.Narrow * network.Wide]float32
}

// newFitter returns a fitter for so many steps, of a network that starts at random.
func newFitter(random *rand.Rand, inputs, steps int) *fitter {
	n := network.Of(make([]float32, network.Size(inputs)))
	randomize := func(weights []float32, inputs float64) {
		for i := range weights {
			weights[i] = float32(random.NormFloat64() / math.Sqrt(inputs))
		}
	}
	randomize(n.First, float64(inputs))
	randomize(n.Second, network.Wide)
	randomize(n.Last, network.Narrow)
	return &fitter{
		network: n, steps: steps, random: random, gradient: newGradient(inputs),
		mean: make([]float32, network.Size(inputs)), square: make([]float32, network.Size(inputs)),
	}
}

// fit takes so many steps, and returns their mean loss.
func (f *fitter) fit(rounds [][]example, steps int) (loss float64) {
	for range steps {
		loss += f.step(rounds) / float64(steps)
	}
	return loss
}

// step fits the network to a random batch from some rounds' examples, and returns the batch's mean loss.
func (f *fitter) step(rounds [][]example) (loss float64) {
	for i := range f.batch {
		round := rounds[f.random.IntN(len(rounds))]
		f.batch[i] = &round[f.random.IntN(len(round))]
	}
	transpose(f.back[:], f.network.Second, network.Narrow)
	f.gradient.over(f.batch[:], f.network, f.back[:])

	f.taken++
	rate := float32(peakRate * min(float64(f.taken)/warmupSteps, 1.01-float64(f.taken)/float64(f.steps)))
	weights := f.network.All
	for i := range weights {
		const bias = 1e-15 // keeps the running means of an idle weight from becoming denormal numbers
		slope := f.gradient.sum.All[i]*(1.0/batchSize) + bias
		f.mean[i] += meanPace * (slope - f.mean[i])
		f.square[i] += squarePace * (slope*slope - f.square[i])
		weights[i] -= rate * (f.mean[i]/(float32(math.Sqrt(float64(f.square[i])))+1e-7) + weightDecay*weights[i])
	}
	return f.gradient.loss / f.gradient.weight
}

// transpose fills dst with the transpose of a matrix whose rows have that width.
func transpose(dst, matrix []float32, width int) {
	height := len(matrix) / width
	for row := range height {
		for column, v := range matrix[row*width:][:width] {
			dst[column*height+row] = v
		}
	}
}
