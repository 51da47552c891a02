package cli

import (
	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/internal/output/chart"
	"github.com/nift/nift/internal/output/outfile"
)

// openResponsePlot refuses a plot that could not be saved, before any sound is played.
func (a *app) openResponsePlot(f *feeds) (*outfile.Result, error) {
	if err := f.prepare(); err != nil {
		return nil, err
	}
	set := a.outputs(nil, f.force)
	plot := set.Result(f.plot)
	return plot, startOutputs(set)
}

// saveResponsePlot draws the impulse response in a file, unless that is nil.
func saveResponsePlot(file *outfile.Result, r *bench.LoopbackReport) error {
	return saveChart(file, r.Settings.Input+": a round trip of "+r.RoundTripText(), responseChart(r))
}

func responseChart(r *bench.LoopbackReport) *chart.Impulse {
	rate := r.Settings.Rate
	picture := &chart.Impulse{
		Samples: r.Impulse.Samples, Rate: rate, Threshold: r.Impulse.Threshold,
		Start: (float64(r.RoundTrip) - r.Impulse.First) / rate, First: float64(r.RoundTrip) / rate,
	}
	for _, later := range r.Later {
		picture.Later = append(picture.Later, float64(r.RoundTrip+later.AfterFrames)/rate)
	}
	return picture
}
