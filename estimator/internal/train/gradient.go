package main

import (
	"math"
	"slices"

	"github.com/nift/nift/estimator/internal/candidate"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/network"
)

// A gradient sums that of the loss over some examples. The loss of one is −log Σ credit·belief,
// so any of several right answers will do.
type gradient struct {
	sum          *network.Network
	loss, weight float64

	rows          [candidate.Most][]float32
	hidden        [candidate.Most]network.Hidden
	first, second products
}

func newGradient(inputs int) *gradient {
	g := &gradient{sum: network.Of(make([]float32, network.Size(inputs)))}
	for i := range g.rows {
		g.rows[i] = make([]float32, inputs)
	}
	g.first = newProducts(g.sum.First, g.sum.FirstBias)
	g.second = newProducts(g.sum.Second, g.sum.SecondBias)
	return g
}

// over sets the gradient to the sum over examples. back is n's second matrix, transposed.
func (g *gradient) over(examples []*example, n *network.Network, back []float32) {
	clear(g.sum.All)
	g.loss, g.weight = 0, 0
	for _, e := range examples {
		g.add(e, n, back)
	}
	g.first.flush()
	g.second.flush()
}

func (g *gradient) add(e *example, n *network.Network, back []float32) {
	const negligible = 4e-3 // most candidates are plainly wrong, and have nothing to teach
	var scores [candidate.Most]float32
	beliefs := scores[:len(e.candidates)]
	for i := range e.candidates {
		for j, v := range e.candidates[i].features {
			g.rows[i][j] = float32(v) * (1.0 / featureScale)
		}
		beliefs[i] = n.Score(g.rows[i], &g.hidden[i])
	}
	earned := e.none * network.Softmax(beliefs)
	for i, belief := range beliefs {
		earned += e.candidates[i].credit * belief
	}
	g.loss -= float64(e.weight) * math.Log(float64(earned))
	g.weight += float64(e.weight)
	for i, belief := range beliefs {
		slope := e.weight * belief * (1 - e.candidates[i].credit/earned) // of the loss, against this candidate's score
		if slope > negligible || slope < -negligible {
			g.propagate(slope, g.rows[i], &g.hidden[i], n, back)
		}
	}
}

// propagate carries the slope of the loss back from one score to every weight.
func (g *gradient) propagate(slope float32, row []float32, h *network.Hidden, n *network.Network, back []float32) {
	narrow := g.second.next(h.Wide[:])
	for j, v := range &h.Narrow {
		g.sum.Last[j] += slope * v
		if v > 0 {
			narrow[j] = slope * n.Last[j]
		}
	}
	wide := g.first.next(row)
	kernel.Combine(wide, narrow, back)
	for j, v := range &h.Wide {
		if v == 0 {
			wide[j] = 0
		}
	}
}

// products sums the gradient of one layer, which is the outer product of its input and the slope at its output.
// It gathers a block of each first, since the kernel is far quicker that way.
type products struct {
	matrix, bias []float32 // where the sums go
	inputs       []float32 // a row for each input, and a column for each of the block
	slopes       []float32 // a row for each of the block
	count        int
}

const blockSize = 48

var ones = slices.Repeat([]float32{1}, blockSize)

func newProducts(matrix, bias []float32) products {
	inputs := len(matrix) / len(bias)
	return products{matrix, bias, make([]float32, inputs*blockSize), make([]float32, blockSize*len(bias)), 0}
}

// next takes an input, and returns zeros for the caller to replace with the slopes that go with it.
func (p *products) next(input []float32) []float32 {
	if p.count == blockSize {
		p.flush()
	}
	for i, v := range input {
		p.inputs[i*blockSize+p.count] = v
	}
	slopes := p.slopes[p.count*len(p.bias):][:len(p.bias)]
	clear(slopes)
	p.count++
	return slopes
}

func (p *products) flush() {
	width := len(p.bias)
	for i := range len(p.matrix) / width {
		kernel.Combine(p.matrix[i*width:][:width], p.inputs[i*blockSize:][:p.count], p.slopes)
	}
	kernel.Combine(p.bias, ones[:p.count], p.slopes)
	p.count = 0
}
