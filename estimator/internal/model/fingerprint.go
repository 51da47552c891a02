package model

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nift/nift/estimator/internal/feature"
	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/internal/dsp/pyramid"
	"github.com/nift/nift/internal/dsp/resample"
)

// Fingerprint returns the mean of each feature over a fixed sound. It changes when anything does
// that the weights depend on: the resampler, the spectra, the schedule, the candidates or the features.
func Fingerprint() (means feature.Row) {
	const ratio, block = 3, 3 * hop
	_, keep := resample.Lookback(ratio)
	source := pyramid.New([]int{keep})
	l := NewListener(frame.New(source, ratio, frame.Range), nil, Usual)
	count := 0
	for samples := range slices.Chunk(probe(ratio*frame.Rate), block) {
		source.Write(samples)
		if !l.Due(false) {
			continue
		}
		_, rows := l.Describe()
		scores := make([]float32, len(rows))
		for i, row := range rows {
			scores[i] = float32(4 - 6*i) // the first candidate always wins
			for j, v := range row {
				means[j] += v
			}
		}
		l.Decide(scores)
		count += len(rows)
	}
	for j := range means {
		means[j] /= float32(count)
	}
	return means
}

// probe returns a few notes that ring into each other, in a little noise.
func probe(rate int) []float32 {
	pitches := []float64{41, 110, 330, 220, 1500, 82}
	random := rand.New(rand.NewPCG(1, 1))
	x := make([]float32, len(pitches)*rate/2)
	for i, hz := range pitches {
		for n := range x[i*rate/2:] {
			t := float64(n) / float64(rate)
			for k := 1.0; k <= 12; k++ {
				x[i*rate/2+n] += float32(math.Exp(-t*(3+k)) * math.Sin(2*math.Pi*k*hz*t*(1+t/100)) / k / 10)
			}
		}
	}
	for n := range x {
		x[n] += float32(random.Float64()-0.5) / 200
	}
	return x
}
