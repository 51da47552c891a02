package counter

import (
	"math"

	"github.com/nift/nift/internal/counter/distortion"
)

// A gate under leastAnalyzedSeconds holds too little noise to measure it to 0.5 dB, so it borrows from those before.
const leastAnalyzedSeconds = 0.18

// An analyzer cuts a trail of tone into frames for a distortion meter, and sums them by gate.
type analyzer struct {
	meter *distortion.Meter
	trail *trail
	last  float64 // the end of the newest frame

	gate, run distortion.Powers
	// recent is the newest frames of the trail, which together span two frames' length.
	recent [distortion.FramesPerWindow + 1]distortion.Powers
	count  int
	begin  float64 // of that trail
	// borrows says that the gate is too short for frames of its own, and takes the recent ones.
	borrows bool
}

// advance measures the frames that end by t. The gate began at opened, and is so many samples long.
func (a *analyzer) advance(l *demodulator, freq, opened, gate, t float64) {
	if a.begin != a.trail.begin {
		a.begin = a.trail.begin
		clear(a.recent[:])
	}
	length := float64(a.meter.FrameLength(freq, gate))
	a.borrows = length > 0 && gate < max(length, leastAnalyzedSeconds*l.rate)
	from := max(a.trail.begin, l.start())
	if !a.borrows {
		from = max(from, opened)
	}
	for length > 0 {
		end := math.Floor(max(from+length, a.last+length/distortion.FramesPerWindow))
		if end > t {
			return
		}
		low, high := a.trail.extent(end-length, end)
		frame := a.meter.Measure(l.i[l.index(end-length):l.index(end)], low, high)
		a.gate.Add(&frame)
		a.run.Add(&frame)
		a.recent[a.count%len(a.recent)] = frame
		a.last, a.count = end, a.count+1
	}
}

// finish returns the figures of a gate, and begins the next.
func (a *analyzer) finish(state GateState) distortion.Figures {
	sum := a.gate
	a.gate = distortion.Powers{}
	if a.borrows || state != Tone {
		sum = distortion.Powers{}
	}
	if a.borrows && state == Tone {
		for i := range a.recent {
			sum.Add(&a.recent[i])
		}
	}
	return sum.Figures()
}
