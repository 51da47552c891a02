package estimator

import (
	"math"

	"github.com/nift/nift/estimator/internal/estimate"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/estimator/internal/pure"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/pyramid"
)

// A quickPath reads a lone sinusoid within a fraction of a cycle, long before the follower can.
// Its reading is shown where it is believed, unless the follower agrees and is more precise.
type quickPath struct {
	meter    pure.Meter
	gate     pure.Gate
	follower *partial.Follower
	// shortest and longest bound the period, in samples.
	shortest, longest float64

	result   pure.Result // as of the last measurement
	believed bool
}

func newQuickPath(c Config, history *pyramid.Pyramid, follower *partial.Follower) quickPath {
	const (
		room         = 1.03 // a first reading is rough, even at the end of the range
		cycles       = 1.5  // of the lowest tone: enough to show DC
		leastSpan    = 64   // samples, however high the range
		ampleSeconds = 0.01 // the span by which the follower has caught up
	)
	q := quickPath{follower: follower, shortest: c.Rate / c.MaxHz / room, longest: c.Rate / c.MinHz * room}
	ample := int(c.Rate * ampleSeconds)
	q.meter = pure.Meter{History: history, Longest: max(int(cycles*q.longest), ample, leastSpan), Ample: ample}
	return q
}

// measure fits a sinusoid to the newest samples, and reports whether to believe the result.
// It saves the work where the note so far is clearly not a sinusoid.
func (q *quickPath) measure(note *partial.Note, power float64) bool {
	const richShare = 1e-3 // of the power in overtones
	now, f := q.meter.History.Count(0), q.follower
	q.result = pure.Result{}
	beating := note.Neighbours > pure.WorstImpurity && f.Steady() // part of a beat can pass for a sinusoid
	if q.gate.Open(now) && f.Steady() && !beating {               // one span will do
		q.result = q.meter.Confirm(f.Last())
	}
	switch {
	case q.result.Valid(), note.Mixed, beating:
	case q.gate.Open(now), !note.Found(), f.Lag() > 0 && f.Overtones() <= richShare:
		q.result = q.meter.Measure(0, power)
	case f.Overtones() <= richShare:
		q.result = q.meter.Measure(pure.WholeCycle, power)
	}
	if !within(q.cycle(), q.shortest, q.longest) {
		q.result = pure.Result{}
	}
	q.believed = q.gate.Passes(now, q.result, q.meter) || q.result.Cycles() >= pure.WholeCycle && !f.Steady()
	return q.believed
}

// cycle returns the period by the last measurement, in samples.
func (q *quickPath) cycle() float64 { return 2 * math.Pi / q.result.Alpha }

// choose returns the meter's reading or the follower's.
func (q *quickPath) choose(followed estimate.Estimate) (estimate.Estimate, Formula) {
	// The meter's σ assumes white noise. Hum, and spurs such as a resampler
	// leaves, move it further, and should not unseat a steady reading.
	const spurs = 12 * dsp.Cent
	direct := q.result.Estimate
	apart, noise := math.Abs(followed.Alpha-direct.Alpha), estimate.Reach*direct.Sigma+followed.Sigma
	var wins bool
	switch {
	case !direct.Valid() || !followed.Valid():
		wins = q.believed
	case !q.believed: // in a sweep it is still the better, being more recent
		wins = apart < q.follower.Lag()
	case q.follower.Steady():
		wins = apart > noise+spurs*direct.Alpha
	default:
		wins = apart > noise || direct.Sigma < followed.Sigma
	}
	switch {
	case !wins:
		return followed, FormulaSigned
	case q.result.Formula == pure.Zero:
		return direct, FormulaZero
	default:
		return direct, FormulaPeak
	}
}
