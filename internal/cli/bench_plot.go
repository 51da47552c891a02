package cli

import (
	"cmp"
	"os"

	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/internal/output/chart"
	"github.com/nift/nift/internal/output/outfile"
)

// checkResponsePlot refuses a plot that could not be saved, before any sound is played. It leaves the disk as it was,
// so a measurement that fails costs no earlier plot and leaves no empty one.
func (a *app) checkResponsePlot(f *feeds) error {
	if err := f.prepare(); err != nil || f.plot == "" {
		return err
	}
	if stat, err := os.Stat(f.plot); err == nil && !stat.IsDir() && (f.force || !stat.Mode().IsRegular()) {
		return nil
	}
	files, err := a.createOutputs(nil, false, outfile.Output{Path: f.plot})
	if err != nil {
		return err
	}
	return cmp.Or(files[0].Close(), os.Remove(f.plot))
}

// saveResponsePlot draws the impulse response, if --plot was given.
func (a *app) saveResponsePlot(f *feeds, r *bench.LoopbackReport) error {
	files, err := a.createOutputs(nil, f.force, outfile.Output{Path: f.plot})
	if err != nil || files[0] == nil {
		return err
	}
	title := r.Settings.Input + ": a round trip of " + r.RoundTripText()
	return cmp.Or(chart.Write(files[0], f.plot, title, responseChart(r)), files[0].Close())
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
