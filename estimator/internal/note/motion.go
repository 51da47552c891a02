package note

import (
	"math"

	"github.com/nift/nift/estimator/internal/feature"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// A motion is how fast a note has been moving of late, in cents a second of the model's time.
type motion float64

// fast reports whether the note is gliding or has vibrato, so that a long window would trail it.
func (m motion) fast() bool {
	const centsPerSecond = 300
	return m > centsPerSecond
}

// update measures the note that l has chosen, so many seconds after the last time.
func (m *motion) update(l *listener, others []partial.Peak, seconds float64) {
	const (
		apartSeconds  = 0.03 // between the centres of the mid window and the long one
		memorySeconds = 0.15 // about one cycle of a vibrato
	)
	remembered := float64(*m) * math.Exp(-seconds/memorySeconds)
	*m = motion(max(remembered, shift(l, others)/apartSeconds))
}

// shift returns how many cents the note's partials in the mid window are from those in the long one.
// Other sounds move a few of them, so it is the median, with each partial weighted by its height.
func shift(l *listener, others []partial.Peak) float64 {
	const partials = 8
	var mid, long [partials]feature.Partial
	feature.Trace(mid[:], l.Mid, l.Choice.Hz)
	feature.Trace(long[:], l.Long, l.Choice.Hz)
	var cents, heights [partials]float32
	var total float32
	for k, m := range mid {
		if m.Tuning > 0 && long[k].Bin > 0 && !merges(l, m.Bin, others) {
			cents[k] = float32(math.Abs(float64(l.Mid.Hz(m.Bin)/l.Long.Hz(long[k].Bin))-1) / dsp.Cent)
			heights[k] = spectrum.AtLeast(l.Mid.Height(m.Bin)-noiseDB, 0)
			total += heights[k]
		}
	}
	// The median is the least value that has half of the weight at or under it.
	median := float32(math.MaxFloat32)
	for _, value := range cents {
		var under float32
		for k, other := range cents {
			if other <= value {
				under += heights[k]
			}
		}
		if 2*under >= total {
			median = min(median, value)
		}
	}
	return float64(median)
}

// merges reports whether the peak at a bin of the mid spectrum has some other sinusoid in it, which moves
// it as they beat.
func merges(l *listener, bin int, others []partial.Peak) bool {
	const lobeBins, faintDB = 4, 15
	for _, q := range others {
		apart := l.Mid.Bin(float32(q.Hz*l.speed)) - bin
		if max(apart, -apart) <= lobeBins && q.Power > spectrum.Power(l.Mid.Level[bin]-faintDB) {
			return true
		}
	}
	return false
}
