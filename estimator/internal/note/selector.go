// Package note decides which note is sounding.
//
// One rule picks and holds it: the note held stays until it is no longer heard,
// or until a credible candidate is more salient by a margin. Salience comes from
// the spectrum since the last onset, less what was there before, so the note is
// the one played last. That is in salience.go.
//
// A spectrum needs four periods and a pitch that holds still. Until it has them,
// and for as long as a note is alone, the signal's periodicity names and follows
// it instead. That is in periodicity.go.
package note

import (
	"math"

	"github.com/nift/nift/estimator/internal/harmonic"
	"github.com/nift/nift/estimator/internal/onset"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/estimator/internal/period"
	"github.com/nift/nift/estimator/internal/pyramid"
	"github.com/nift/nift/estimator/internal/spectrum"
)

const (
	// samePitch is how far apart two rough frequencies of one note may be: half a semitone.
	samePitch = 0.03
	// youngSeconds is how long a note takes to form, a bowed or blown one too.
	youngSeconds = 2 * settleSeconds
	// usualSeconds is the memory of "usual" depths and powers.
	usualSeconds = 0.05
)

// A Selector picks a note and holds it.
type Selector struct {
	history *pyramid.Pyramid
	onsets  *onset.Detector
	finder  *period.Finder
	survey  *partial.Survey
	scene   harmonic.Scene
	around  partial.Surroundings
	// strictness scales the evidence asked for: the narrower the bounds, the fewer chances noise has.
	strictness float64

	segment
	mask       mask
	held       held
	challenger challenger
	struck     int64   // when the last onset was detected
	searched   int64   // when the period finder last searched
	voiced     int64   // when a note last repeated well
	voice      float64 // its period
}

// held is the note, and what is known of it.
type held struct {
	partial.Note

	repeats  bool    // the signal repeats at its period
	repeated int64   // when it last did
	depth    float64 // how well, as usual
	edged    bool    // as in period.Match
	mean     float64 // the usual period
	moved    int64   // when it was last away from that
	steered  bool    // its period has just been measured as steady
	anchor   float64 // the period that the segment began with

	surveyed, weighed leapWatch

	present   bool    // the spectrum shows its partials
	seen      int64   // when it last did
	mixed     bool    // and other sounds, so that periodicity would mislead
	confirmed bool    // it has been the most salient
	lead      float64 // seconds for which it has
	planned   float64 // the seconds of the window that its Plan is from
}

// alone reports whether the note is plainly all that there is.
func (h *held) alone() bool { return h.repeats && max(h.depth, h.Depth) < noisyDepth/2 }

// clean reports whether it repeats too well to have company near it. Whatever a
// spectrum shows there is then the smear of its own vibrato.
func (h *held) clean() bool { return h.repeats && h.depth < noisyDepth/10 }

// Levels returns the number of levels that a selector needs in its pyramid.
func Levels(b spectrum.Bounds) int { return max(b.Level(), period.Level(search(b).Longest)) + 1 }

// Lookback returns how many samples of a level it needs kept.
func Lookback(rate float64, level int) int {
	return spectrum.Longest + int(rate*(reachSeconds+guardSeconds))>>level + 1
}

// search returns the periods to search, with room for their being found only roughly.
func search(b spectrum.Bounds) period.Range {
	return period.Range{Rate: b.Rate, Shortest: b.Rate / b.MaxHz / (1 + samePitch), Longest: b.Rate / b.MinHz * (1 + samePitch)}
}

// New returns a selector of the notes in history.
func New(history *pyramid.Pyramid, b spectrum.Bounds) *Selector {
	const leastStrictness, wideOctaves = 0.25, 6
	r := search(b)
	return &Selector{
		history: history, onsets: onset.New(history, b, onset.Short), finder: period.NewFinder(history, r), survey: partial.NewSurvey(history),
		scene:      harmonic.Scene{MinHz: b.Rate / r.Longest, MaxHz: b.Rate / r.Shortest},
		around:     partial.Surroundings{Partials: make([]spectrum.Peak, partial.Most), Others: make([]spectrum.Peak, 2*spectrum.MostPeaks)},
		strictness: min(1, leastStrictness+math.Log2(r.Longest/r.Shortest)/wideOctaves),
		segment: segment{
			clock: clock{rate: b.Rate}, analyzer: spectrum.NewAnalyzer(history, b), longest: int64(1.01 * b.Seconds() * b.Rate),
			heard: spectrum.New(), last: spectrum.New(), recent: spectrum.New(), settled: spectrum.New(),
		},
	}
}

// Reset forgets everything. It must follow a reset of the history.
func (s *Selector) Reset() {
	s.finder.Reset()
	s.now, s.mask, s.struck, s.searched, s.voice = 0, mask{}, 0, 0, 0
	s.Drop()
}

// Drop ends the note, because there is silence.
func (s *Selector) Drop() {
	s.advance(0)
	s.onsets.Reset()
	s.clear()
	s.begin(0, 0)
	s.mask.level = 0
}

// Impose names the note on the strength of a sinusoid that was measured over
// the newest span samples. Nothing else can then be sounding.
func (s *Selector) Impose(cycle, span, power float64) {
	const step = 0.02 // a third of a semitone: less is the same note moving
	s.advance(power)
	s.onsets.Update(true)
	since := s.held.Since
	if math.Abs(cycle-s.held.Period) > step*cycle {
		since = s.now - int64(span)
		s.start = max(0, since)
	}
	s.forget()
	s.begin(cycle, since)
	s.held.repeats, s.held.repeated = true, s.now
	s.mask.hear(cycle, power)
}

// Steer moves the note's period to where it has been measured, since in noise
// the selector's own would wander off.
func (s *Selector) Steer(cycle float64) {
	if h := &s.held; h.repeats && math.Abs(cycle-h.Period) < 2*samePitch*cycle {
		h.Period, h.steered = cycle, true
	}
}

// Note returns the note held. It changes with each call of the other methods.
func (s *Selector) Note() *partial.Note { return &s.held.Note }

// Update takes the signal's variance, and reports whether the note can be heard now.
func (s *Selector) Update(power float64) (audible bool) {
	s.advance(power)
	h := &s.held
	if s.onsets.Update(h.alone()) {
		if s.struck = s.now; !h.repeats || !s.young() {
			s.split(s.now - s.samples(onset.LatencySeconds))
		}
	}
	s.follow(power)
	s.surveyForLeap()
	if s.searchDue() {
		s.propose(power)
	}
	if s.contestDue(power) {
		s.contest()
	}
	if (h.repeats || h.present) && s.finder.Ended(h.Period, power) {
		*h, s.start, s.earlier = held{}, s.now, s.now
	}
	// A note that has just stopped repeating is not measured until a spectrum has said how.
	if audible = (h.repeats || h.present && h.Rough) && !s.mask.ends(power); audible {
		s.mask.hear(h.Period, power)
	}
	return audible
}

// advance moves the time on.
func (s *Selector) advance(power float64) {
	before := s.now
	s.now = s.history.Count(0)
	s.mask.advance(s.since(before), power)
}

// begin holds a new note, or with a period of 0 none.
func (s *Selector) begin(cycle float64, since int64) {
	s.held, s.challenger = held{Note: partial.Note{Period: cycle, Since: max(0, since)}, mean: cycle, anchor: cycle}, challenger{}
	s.finder.Forget()
	s.settle()
}

// split begins a new segment at the given sample count.
func (s *Selector) split(at int64) {
	before := s.start
	if s.restart(at); s.start != before {
		s.challenger = challenger{}
	}
}

func (s *Selector) young() bool { return s.since(s.held.Since) < youngSeconds }
