package scene

import (
	"sync"

	"github.com/nift/nift/internal/dsp/spectrum"
)

// A spectrogram tells the labels how well a pitch can be heard. It has a power spectrum for every few hops.
type spectrogram [][]float32

const (
	spectrumSamples = 1024
	spectrumBins    = spectrumSamples / 2
	spectrumHops    = 8
	binHz           = float64(Rate) / spectrumSamples
)

var hann = sync.OnceValue(func() *spectrum.Window { return spectrum.NewWindow(spectrumSamples, 1) })

// makeSpectrogram returns a spectrogram whose columns are filled by fill.
func makeSpectrogram(fill func(i int, column []float32)) spectrogram {
	g := make(spectrogram, Hops/spectrumHops)
	for i := range g {
		g[i] = make([]float32, spectrumBins)
		fill(i, g[i])
	}
	return g
}

func newSpectrogram(x []float32) spectrogram {
	transform := spectrum.NewTransform(hann())
	return makeSpectrogram(func(i int, column []float32) {
		centre := (i*spectrumHops + spectrumHops/2) * Hop
		from := min(max(0, centre-spectrumSamples/2), len(x)-spectrumSamples)
		transform.Power(column, x[from:][:spectrumSamples], 0)
	})
}

// blurred returns the mean of each cell and its neighbours, which is nearer to the power that noise is
// expected to have.
func (g spectrogram) blurred() spectrogram {
	return makeSpectrogram(func(i int, column []float32) {
		for di := -1; di <= 1; di++ {
			near := g[min(max(i+di, 0), len(g)-1)]
			for shift := range 3 {
				addAt(column, shift, near, 1.0/15)
				addAt(column, 0, near[shift:], min(float64(shift), 1)/15)
			}
		}
	})
}

// plus returns the sum of g and factor times another.
func (g spectrogram) plus(other spectrogram, factor float64) spectrogram {
	return makeSpectrogram(func(i int, column []float32) {
		copy(column, g[i])
		addAt(column, 0, other[i], factor)
	})
}

// heights returns, for each hop, how many dB the clearest partial of its pitch stands over noise.
func (g spectrogram) heights(pitch []float64, noise spectrogram) []float64 {
	const partials, reach = 12, 12
	heights := make([]float64, Hops)
	for hop, hz := range pitch {
		column, floor := g[hop/spectrumHops], noise[hop/spectrumHops]
		most := float32(0.01)
		for k := 1.0; k <= partials && hz > 0 && k*hz < topHz; k++ {
			bin := int(k * hz / binHz)
			most = max(most, column[bin]/(max(floor[bin], beside(column, bin, hz))+1e-14))
		}
		heights[hop] = decibels(float64(most))
	}
	means := movingMean(heights, reach)
	for hop, height := range heights {
		means[hop] = max(means[hop], height-10) // the mean would hide the start of a clear note
	}
	return means
}

// beside returns the power on the quieter side of a partial, which is where a note's own knock or scrape shows.
// It is 0 for a note whose partials are too close together to show that.
func beside(column []float32, bin int, hz float64) float32 {
	const lobe, reach = 3, 9 // bins
	if hz < (reach+lobe)*binHz || bin+reach >= len(column) {
		return 0
	}
	var below, above float32
	for i := lobe; i < reach; i++ {
		below += column[bin-i]
		above += column[bin+i]
	}
	return min(below, above) / (reach - lobe)
}

// levels returns, for each hop, the recent level in a band. Rumble counts for little.
func (g spectrogram) levels(band spectrum.Band) []float64 {
	const noiseBins, rumbleHz, reach = 1.5, 60, 25 // a Hann window's noise bandwidth; Hz; hops
	db := make([]float64, Hops)
	for i, column := range g {
		sum := 0.0
		for bin := int(float64(band.Low) / binHz); bin <= int(float64(band.High)/binHz); bin++ {
			hz := (float64(bin) + 0.5) * binHz
			passed := hz * hz / (hz*hz + rumbleHz*rumbleHz)
			sum += float64(column[bin]) * passed * passed
		}
		for hop := range spectrumHops {
			db[i*spectrumHops+hop] = decibels(sum / noiseBins)
		}
	}
	return movingMean(db, reach)
}
