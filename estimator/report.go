package estimator

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/internal/dsp"
)

// A result is what an engine has measured.
type result struct {
	estimate.Estimate
	formula    Formula
	confidence float64 // 0 where the engine does not judge that
}

// A reporter counts samples and turns estimates into readings.
type reporter struct {
	rate         float64
	minHz, maxHz float64
	silence      float64 // variance under which there is no pitch
	sinePower    float64 // variance of a full-scale tone
	samples      int64
	gap          bool // samples were lost since the last reading
}

func newReporter(c Config) reporter {
	const sinePower = 0.5
	return reporter{
		rate: c.Rate, minHz: c.MinHz, maxHz: c.MaxHz,
		silence: sinePower * dsp.Power(c.SilenceDB), sinePower: sinePower,
	}
}

// SetSilenceDB changes [Config.SilenceDB] from the next reading on.
func (r *reporter) SetSilenceDB(db float64) { r.silence = r.sinePower * dsp.Power(db) }

// levelSpan returns how many samples the level is measured over.
func levelSpan(rate float64) int {
	const seconds, samples = 0.02, 16
	return int(max(rate*seconds, samples))
}

func (r *reporter) lose(samples int64) {
	r.samples += max(samples, 0)
	r.gap = true
}

// rangeSlack lets a tone at the very limit of the range read steadily.
const rangeSlack = 10 * dsp.Cent

func (r *reporter) report(e result, power float64) Reading {
	reading := Reading{Samples: r.samples, LevelDB: max(FloorDB, dsp.Decibels(power/r.sinePower))}
	toHz := r.rate / (2 * math.Pi)
	switch {
	case r.gap:
		reading.State, r.gap = StateGap, false
	case power < r.silence:
		reading.State = StateSilent
	case !e.Valid() || !within(math.Abs(e.Alpha)*toHz, r.minHz*(1-rangeSlack), r.maxHz*(1+rangeSlack)):
		reading.State = StateNoisy
	default:
		reading.State, reading.Formula, reading.Confidence = StateTone, e.formula, e.confidence
		reading.Alpha, reading.Hz, reading.SigmaHz, reading.Span = e.Alpha, e.Alpha*toHz, e.Sigma*toHz, e.Span/r.rate
	}
	return reading
}
