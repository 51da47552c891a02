package bench

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

// averageParts is enough parts for their differences to give the size of the noise.
const averageParts = 4

// An average is the mean of many windows' responses. It deals them into parts in turn.
// The parts share the true response, so what differs between them is noise.
type average struct {
	parts   [averageParts]response
	heights [averageParts]float64 // what a wire would have given in each part
	count   int
}

func newAverage(c *correlator) (a average) {
	for i := range a.parts {
		a.parts[i] = c.empty()
	}
	return a
}

func (a *average) add(g glimpse) {
	part := a.count % averageParts
	a.parts[part].add(g.response, g.late)
	a.heights[part] += g.wireHeight
	a.count++
}

// ready says whether each part has a window, which the other methods need.
func (a *average) ready() bool { return a.count >= averageParts }

// mean returns the response, in which a plain wire has a height of 1, and the RMS of the noise in its envelope.
func (a *average) mean() (mean response, noise float64) {
	var total, squares float64
	for _, height := range a.heights {
		total += height
	}
	mean = a.parts[0]
	mean.bins = make([]complex128, len(mean.bins))
	for i := range mean.bins {
		for _, part := range a.parts {
			mean.bins[i] += part.bins[i] * complex(1/total, 0)
		}
		for p, part := range a.parts {
			squares += dsp.Norm(part.bins[i]-mean.bins[i]*complex(a.heights[p], 0)) / a.heights[p]
		}
	}
	return mean, math.Sqrt(squares / (averageParts - 1) / total)
}

// standardErrors returns those of the mean's crest at a lag: of its place in frames, and of its height.
func (a *average) standardErrors(lag float64) (place, height float64) {
	var places, heights []Figure
	for i, part := range a.parts {
		at, top := part.crest(lag)
		places, heights = append(places, Figure(at)), append(heights, Figure(math.Abs(top)/a.heights[i]))
	}
	root := math.Sqrt(averageParts)
	return float64(spreadOf(places).StdDev) / root, float64(spreadOf(heights).StdDev) / root
}
