package bench

import (
	"cmp"
	"math"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/support/escape"
)

// LoopbackReport is the result of [Loopback].
type LoopbackReport struct {
	Header
	Settings LoopbackSettings `json:"settings"`
	// RoundTrip is the median of Trips, and Jitter their standard deviation.
	RoundTrip   Figure   `json:"round_trip_frames"`
	RoundTripMS Figure   `json:"round_trip_ms"`
	Jitter      Figure   `json:"jitter_frames"`
	Trips       []Figure `json:"round_trips_frames"`
	Inverted    bool     `json:"inverted"`
	GainDB      Figure   `json:"gain_db"`
	Clipped     bool     `json:"clipped"`
	Dropouts    int      `json:"dropouts"`
	// StepMS is by the clock, from the callback that was given a step until the
	// right reading was made. StepSignalMS counts frames instead, from the step's
	// to the last that the reading used.
	StepMS       Spread `json:"step_to_reading_ms"`
	StepSignalMS Spread `json:"step_to_reading_signal_ms"`
	// StepsMissed were never read, or came after one that was not.
	StepsMissed int `json:"steps_missed"`

	stepMS []Figure
}

func (r *LoopbackReport) sumUp(echoes []echo) {
	var gains []float64
	for _, e := range echoes {
		r.Trips, gains = append(r.Trips, Figure(e.delay)), append(gains, e.gain)
	}
	trips, gain := spreadOf(r.Trips), Median(gains)
	r.RoundTrip, r.RoundTripMS, r.Jitter = trips.Median, 1000*trips.Median/Figure(r.Settings.Rate), trips.StdDev
	r.Inverted, r.GainDB = gain < 0, Figure(dsp.Decibels(gain*gain))
}

func (r *LoopbackReport) print(p *page) {
	s, trips := r.Settings, spreadOf(r.Trips)
	p.wrap(`Settings: output %d of "%s" to input %d of "%s" at %g Hz, %s, %g dBFS, a reading every %d samples`,
		s.OutputChannel, escape.Text(cmp.Or(s.Output, "default")), s.Channel, escape.Text(s.Input), s.Rate,
		bufferWords(s.Buffer), s.LevelDB, s.Hop)
	polarity := "normal"
	if r.Inverted {
		polarity = "inverted"
	}
	p.line("")
	p.line("Round trip  %.3f frames, %.4f ms", r.RoundTrip, r.RoundTripMS)
	p.line("Jitter      %.3f frames RMS; %.3f to %.3f in %d measurements", r.Jitter, trips.Min, trips.Max, trips.Count)
	p.line("Polarity    %s", polarity)
	p.line("Gain        %+.1f dB", math.Round(10*float64(r.GainDB))/10+0) // adding 0 turns -0 into 0
	p.line("Dropouts    %d", r.Dropouts)
	if s.Steps > 0 {
		table := [][]string{{"step → right reading, ms", "min", "median", "max"}}
		table = append(table, cells("by the clock", r.StepMS.Min, r.StepMS.Median, r.StepMS.Max),
			cells("in the signal", r.StepSignalMS.Min, r.StepSignalMS.Median, r.StepSignalMS.Max))
		p.table(table)
	}

	const flat = 0.01 // frames; less is not worth magnifying
	p.line("")
	p.trend("round trips", r.Trips, scale{low: trips.Min, high: max(trips.Max, trips.Min+flat)}, "frames")
	if len(r.stepMS) > 0 {
		p.trend("steps", r.stepMS, scale{high: r.StepMS.Max}, "ms")
	}
	if s.Steps > 0 {
		p.paragraph("%d of %d steps between %.0f and %d Hz were read within %d cents and stayed so. "+
			"By the clock is from the callback "+
			"that played the step until that reading was made. In the signal counts frames instead: the round trip, and the "+
			"tracker's time to lock.", r.StepMS.Count, s.Steps, StepFrom(stepHz), stepHz, stepTolerance)
	}
	if trips.Max-trips.Min >= 1 {
		p.paragraph("The round trip moved during the run, and ended at %.1f frames. A sound server may lengthen it after a "+
			"dropout, and it drifts where input and output have separate clocks.", r.Trips[len(r.Trips)-1])
	}
	if r.Clipped {
		p.paragraph("The input clipped: lower --level or the input's gain.")
	}
	if r.Dropouts > 0 {
		p.paragraph("The device dropped out, which can delay a reading: try a larger --buffer.")
	}
}

// trend plots values in order.
func (p *page) trend(name string, values []Figure, s scale, unit string) {
	p.line("%-11s %-*s %.2f to %.2f %s", name, plotWidth, p.fitted(values, s), s.low, s.high, unit)
}
