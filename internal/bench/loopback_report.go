package bench

import (
	"cmp"
	"math"

	"github.com/nift/nift/internal/support/escape"
)

// LoopbackReport is the result of [Loopback].
type LoopbackReport struct {
	Header
	Settings LoopbackSettings `json:"settings"`
	// RoundTrip is the median of Trips, and Jitter their standard deviation. All are of the first arrival.
	RoundTrip      Figure   `json:"round_trip_frames"`
	RoundTripMS    Figure   `json:"round_trip_ms"`
	RoundTripError Figure   `json:"round_trip_error_frames"`
	Jitter         Figure   `json:"jitter_frames"`
	Trips          []Figure `json:"round_trips_frames"`
	// Latency is the round trip less the interface's own delay, which is Subtracted.
	Subtracted   Figure `json:"subtracted_frames"`
	Latency      Figure `json:"latency_frames"`
	LatencyMS    Figure `json:"latency_ms"`
	LatencyError Figure `json:"latency_error_frames"`
	// Passed is nil if there is no limit.
	Limit  Figure `json:"limit_frames"`
	Passed *bool  `json:"passed"`
	// Later has the strongest arrivals after the first. Earlier is one before it that was too weak to count.
	Later   []Arrival `json:"later_arrivals"`
	Earlier *Arrival  `json:"faint_earlier_arrival"`
	Impulse *Impulse  `json:"-"`

	Inverted      bool   `json:"inverted"`
	PolarityClear bool   `json:"polarity_clear"`
	GainDB        Figure `json:"gain_db"`
	Clipped       bool   `json:"clipped"`
	Dropouts      int    `json:"dropouts"`
	// StepMS is by the clock, from the callback that was given a step until the
	// right reading was made. StepSignalMS counts frames instead, from the step's
	// to the last that the reading used.
	StepMS       Spread `json:"step_to_reading_ms"`
	StepSignalMS Spread `json:"step_to_reading_signal_ms"`
	// StepsMissed were never read, or came after one that was not.
	StepsMissed int `json:"steps_missed"`

	stepMS []Figure
}

func (r *LoopbackReport) print(p *page) {
	s, trips := r.Settings, spreadOf(r.Trips)
	p.wrap(`Settings: output %d of "%s" to input %d of "%s" at %g Hz, %s, %g dBFS, a reading every %d samples`,
		s.OutputChannel, escape.Text(cmp.Or(s.Output, "default")), s.Channel, escape.Text(s.Input), s.Rate,
		bufferWords(s.Buffer), s.LevelDB, s.Hop)
	r.printFigures(p, trips)
	r.printLater(p)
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
		p.warnOfClock(clockStep())
	}
	r.printWarnings(p, trips)
}

func (r *LoopbackReport) printFigures(p *page, trips Spread) {
	s, digits := r.Settings, r.precision(r.RoundTripError)
	p.line("")
	p.line("Round trip  %s", r.RoundTripText())
	switch {
	case s.Reference > 0:
		p.line("Reference   %s, on input %d", digits.both(r.Subtracted), s.Reference)
	case s.Subtract.given():
		p.line("Subtracted  %s", digits.both(r.Subtracted))
	}
	if r.Subtracted.finite() {
		p.line("Latency     %s", r.precision(r.LatencyError).both(r.Latency))
	}
	if r.Verdict() != nil {
		p.line("Limit       FAIL: over %v", s.Limit)
	} else if s.Limit.given() {
		p.line("Limit       PASS: within %v", s.Limit)
	}
	p.line("Jitter      %s frames RMS; %s to %s in %d measurements",
		r.precision(r.Jitter/10).frames(r.Jitter), digits.frames(trips.Min), digits.frames(trips.Max), trips.Count)
	switch {
	case !r.PolarityClear:
		p.line("Polarity    unclear")
	case r.Inverted:
		p.line("Polarity    inverted")
	default:
		p.line("Polarity    normal")
	}
	p.line("Gain        %s dB", signed(r.GainDB, r.gainDecimals()))
	p.line("Dropouts    %d", r.Dropouts)
}

// gainDecimals gives tenths of a dB only where they are known.
func (r *LoopbackReport) gainDecimals() int {
	const tenthOfADecibel = 0.012 // as a share of an amplitude
	if r.Impulse.gainError > tenthOfADecibel*math.Abs(r.Impulse.gain) {
		return 0
	}
	return 1
}

func signed(v Figure, decimals int) string {
	text := fixed(v, decimals)
	if text[0] != '-' {
		text = "+" + text
	}
	return text
}

func (r *LoopbackReport) printLater(p *page) {
	if len(r.Later) == 0 {
		return
	}
	table := [][]string{{"later arrivals", "ms after the first", "dB beside it"}}
	for _, a := range r.Later {
		table = append(table, []string{"", fixed(a.AfterMS, 1), signed(a.LevelDB, 0)})
	}
	p.table(table)
}

func (r *LoopbackReport) printWarnings(p *page, trips Spread) {
	if a := r.Earlier; a != nil {
		p.paragraph("A sound that is %.0f dB weaker came %.1f ms earlier, and was not counted. If it is the direct sound, "+
			"give the microphone a clear line to the loudspeaker.", -a.LevelDB, -a.AfterMS)
	}
	if r.GainDB < weakDB {
		p.paragraph("The signal came back very weak. It may be crosstalk: check the cable and the input's gain.")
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
