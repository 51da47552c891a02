package main

import (
	"math"
	"math/rand/v2"

	"github.com/nift/nift/estimator/internal/network"
)

const (
	batchSize = 256 // frames in a step
	// The learning rate rises to peakRate over warmupSteps, and then falls in a line to nothing.
	peakRate, warmupSteps = 0.003, 300
	// A batch is summed in a fixed number of shards, so that the result does not depend on the number of cores.
	shards      = 2
	weightDecay = 0.04
	// The running means of the gradient and of its square move by these shares at each step.
	meanPace, squarePace = 0.1, 0.005
)

// A fitter improves a network step by step, by AdamW (Loshchilov and Hutter, 2019).
type fitter struct {
	network      *network.Network
	mean, square []float32
	taken, steps int

	gradients [shards]*gradient
	batch     [batchSize]*example
	back      [network.Narrow * network.Wide]float32
}

// newFitter returns a fitter for so many steps, of a network that starts at random.
func newFitter(random *rand.Rand, steps int) *fitter {
	n := network.Of(make([]float32, network.Size))
	randomize := func(weights []float32, inputs float64) {
		for i := range weights {
			weights[i] = float32(random.NormFloat64() / math.Sqrt(inputs))
		}
	}
	randomize(n.First, network.Inputs)
	randomize(n.Second, network.Wide)
	randomize(n.Last, network.Narrow)
	f := &fitter{network: n, mean: make([]float32, network.Size), square: make([]float32, network.Size), steps: steps}
	for i := range f.gradients {
		f.gradients[i] = newGradient()
	}
	return f
}

// step fits the network to a random batch from some rounds' examples, and returns the batch's mean loss.
func (f *fitter) step(rounds [][]example, random *rand.Rand) (loss float64) {
	for i := range f.batch {
		round := rounds[random.IntN(len(rounds))]
		f.batch[i] = &round[random.IntN(len(round))]
	}
	transpose(f.back[:], f.network.Second, network.Narrow)
	const each = batchSize / shards
	inParallel(shards, func(i int) { f.gradients[i].over(f.batch[i*each:][:each], f.network, f.back[:]) })

	f.taken++
	rate := float32(peakRate * min(float64(f.taken)/warmupSteps, 1.01-float64(f.taken)/float64(f.steps)))
	weights := f.network.All
	for i := range weights {
		slope := float32(1e-15) // keeps the running means of an idle weight from becoming denormal numbers
		for _, g := range &f.gradients {
			slope += g.sum.All[i] * (1.0 / batchSize)
		}
		f.mean[i] += meanPace * (slope - f.mean[i])
		f.square[i] += squarePace * (slope*slope - f.square[i])
		weights[i] -= rate * (f.mean[i]/(float32(math.Sqrt(float64(f.square[i])))+1e-7) + weightDecay*weights[i])
	}
	weight := 0.0
	for _, g := range &f.gradients {
		loss += g.loss
		weight += g.weight
	}
	return loss / weight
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
