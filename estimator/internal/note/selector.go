// Package note says which note to measure, and how to keep other sounds out of the measurement.
//
// The fitted model chooses the note, unless the signal is plainly clean: a sinusoid, or a wave that repeats almost
// exactly.
package note

import (
	"math"

	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/internal/dsp/pyramid"
	"github.com/nift/nift/internal/dsp/resample"
)

const (
	// roughShare is how far apart two rough frequencies of one pitch may be: half a semitone.
	roughShare = 0.03
	// A pitch that jumps by more than stepShare, which is a little over a semitone, is a new note.
	stepShare = 0.075
	// A note is followed by its period while under noisyDepth of the power does not repeat (6 dB SNR).
	noisyDepth = 0.2
	// The model's note is not measured until leastPeriods of sound have been heard. Any two clicks make one period.
	leastPeriods = 2.5
)

// A Selector holds the note that is to be measured.
type Selector struct {
	history  *pyramid.Pyramid
	rate     float64
	chooser  chooser
	exact    period.Finder
	curve    period.Curve
	surveyor surveyor

	now        int64
	note       partial.Note
	confidence float64
	last       float64 // the period of the last note that was measured as steady
}

// Lookback returns how many samples a selector needs kept at each level of its pyramid.
func Lookback(b Bounds) (keep []int) {
	for level := range period.Level(b.periods().Longest) + 1 {
		keep = append(keep, period.Lookback(b.Rate/float64(int(1)<<level)))
	}
	for _, one := range b.bands() {
		level, samples := resample.Lookback(one.ratio(b.Rate))
		for len(keep) <= level {
			keep = append(keep, 0)
		}
		keep[level] = max(keep[level], samples)
	}
	return keep
}

// periods returns the periods to search, with room for their being found only roughly.
func (b Bounds) periods() period.Range {
	return period.Range{
		Rate: b.Rate, Shortest: b.Rate / b.MaxHz / (1 + roughShare), Longest: b.Rate / b.MinHz * (1 + roughShare),
	}
}

// New returns a selector of the notes in history, which must keep what [Lookback] asks.
func New(history *pyramid.Pyramid, b Bounds) *Selector {
	return &Selector{
		history: history, rate: b.Rate, chooser: newChooser(history, b),
		exact: period.Finder{Range: b.periods(), History: history}, surveyor: newSurveyor(b.Rate),
	}
}

// Drop forgets the sound so far. It must follow silence, or a reset of the history.
func (s *Selector) Drop() {
	s.chooser.sleep(s.history.Count(0))
	s.surveyor.forget()
	s.note, s.last = partial.Note{}, 0
}

// Note returns the note held. It changes with each call of the other methods.
func (s *Selector) Note() *partial.Note { return &s.note }

// Confidence returns the probability that the note is right. It is 1 for a signal that has proved itself clean.
func (s *Selector) Confidence() float64 { return s.confidence }

// Update chooses the note in the newest sound, whose variance is power. sinusoid is valid where the sound has been
// measured as nothing but one. status is that of the note's last measurement.
func (s *Selector) Update(power float64, sinusoid period.Repeat, status partial.Status) {
	s.now = s.history.Count(0)
	s.chooser.update(s.now, power, status >= partial.Steady)
	l, modelled := s.chooser.chosen, 0.0
	if l != nil {
		modelled = s.rate / l.hz()
	}
	if main := s.chooser.main(); main.fresh {
		s.surveyor.neighbours.remember(main, s.now)
	}

	if status >= partial.Steady {
		s.last = s.note.Period
	}
	clean := sinusoid
	// A note that is being measured is left alone. It then keeps its octave as its odd partials die away.
	measuring := status >= partial.Found && near(modelled, s.note.Period, stepShare)
	if clean.Period == 0 && !measuring {
		clean = s.repeat(power, modelled)
	}
	switch {
	case clean.Period > 0:
		s.holdClean(clean)
	case l != nil && (measuring || l.samples(l.Time) >= leastPeriods*modelled):
		s.holdModelled(l, modelled, status)
	default:
		s.note = partial.Note{}
	}
}

// repeat returns the period of a wave that repeats almost exactly, unless the model knows better.
// modelled is the period of the model's note, or 0.
func (s *Selector) repeat(power, modelled float64) period.Repeat {
	r := s.exact.Find(power)
	switch {
	case harmonic(r.Period, modelled): // the model's note is on a harmonic of some hum
	case s.chooser.main().fallen() && !near(r.Period, s.last, roughShare):
		// The sound has become far weaker and changed its pitch, so this is hum.
	default:
		return r
	}
	return period.Repeat{}
}

func (s *Selector) holdClean(r period.Repeat) {
	const step = 0.02 // a third of a semitone: less is the same note moving
	since := s.note.Since
	if !near(r.Period, s.note.Period, step) {
		since = max(0, s.now-int64(r.Span))
	}
	s.note, s.confidence = partial.Note{Period: r.Period, Depth: r.Depth, Since: since}, 1
}

// holdModelled holds the note that a listener has chosen, whose period is about modelled.
func (s *Selector) holdModelled(l *listener, modelled float64, status partial.Status) {
	n, v := &s.note, &s.surveyor
	s.confidence = l.Confidence
	if status == partial.Settled && near(modelled, n.Period, roughShare) {
		// Noise moves the model's pitch about, and the formulas know better.
		modelled = n.Period
		l.Choice.Hz = float32(l.speed * s.rate / modelled)
	}
	// In a glide the model's spectra trail the period, which is followed from where it last was.
	dip := period.Dip{Depth: 1}
	if !n.Rough && near(modelled, n.Period, 2*stepShare) {
		dip = s.dipNear(l, n.Period)
	}
	if dip.Depth > noisyDepth && !near(modelled, n.Period, stepShare) && !near(modelled, n.Other, stepShare) {
		*n = partial.Note{Since: s.start(l, modelled)}
	}
	survey := (l.fresh || n.Other == 0) && v.due(n, s.now)
	if dip.Depth > noisyDepth && (survey || v.period == 0) {
		dip = s.dipNear(l, modelled)
	}
	if survey {
		v.plan(n, l, s.now, dip.Depth, status == partial.Settled)
	}
	n.Period, n.Other, n.Rough = modelled, modelled, true
	switch {
	case near(v.period, modelled, roughShare):
		n.Period = v.period
	case !v.crowded && dip.Depth < noisyDepth:
		n.Period, n.Depth, n.Rough = dip.Period, dip.Depth, false
	}
}

// dipNear returns the deepest dip within about a semitone of a period, in the signal as a listener hears it.
// If there is none, its Depth is 1.
func (s *Selector) dipNear(l *listener, cycle float64) period.Dip {
	dip := s.curve.Near(l.Signal, cycle/l.ratio, stepShare)
	dip.Period *= l.ratio
	return dip
}

// start returns the sample count from which a note that the model has just named can be taken to have sounded.
func (s *Selector) start(l *listener, modelled float64) int64 {
	const (
		leastSeconds = 0.012 // the model seldom names a note sooner
		mostSeconds  = 0.05
	)
	age := l.samples(min(max(l.SinceOnset(), leastSeconds), mostSeconds))
	return max(0, s.now-int64(min(max(age, leastPeriods*modelled), l.samples(l.Time))))
}

// harmonic reports whether one period is about twice another, or a greater whole multiple of it.
func harmonic(long, short float64) bool {
	k := math.Round(long / short)
	return k > 1 && near(long, k*short, roughShare)
}

// near reports whether a is within a share of b.
func near(a, b, share float64) bool { return math.Abs(a-b) < share*b }
