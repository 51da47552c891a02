package note

import (
	"math"

	"github.com/nift/nift/estimator/internal/harmonic"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/estimator/internal/spectrum"
)

const (
	// firstSeconds is the shortest segment worth a spectrum.
	firstSeconds = 0.021
	// persistSeconds is how long a candidate must stay ahead: two spectra.
	persistSeconds = 0.012
	// resolvedCycles is the periods of a note that a window needs, to part its partials.
	resolvedCycles = 3.5
	// traceShare of a note's power (-20 dB) does not show that it is still there.
	traceShare = 0.01
)

// A challenger is a candidate that is ahead of the note held.
type challenger struct {
	hz    float64
	since int64
}

// contestDue reports whether it is time for a spectrum. They come as the window
// grows by a share of itself, and seldom for a note that is plainly alone.
func (s *Selector) contestDue(power float64) bool {
	const (
		growth, mostSeconds       = 0.3, 0.05
		aloneGrowth, aloneSeconds = 0.75, 0.5
	)
	h, age := &s.held, s.since(s.start)
	first, wait := firstSeconds, min(growth*age, mostSeconds)
	switch {
	case h.repeats && h.edged, s.mask.ends(power), !h.Found() && s.mask.hides(0, power):
		return false
	case s.challenger.hz > 0:
		wait = min(wait, persistSeconds)
	case h.alone() && (h.confirmed || h.clean()):
		first, wait = 2*firstSeconds, min(aloneGrowth*age, aloneSeconds)
	}
	return age >= first && (s.analyzed < s.start+s.samples(firstSeconds) || s.since(s.analyzed) >= wait)
}

// contest takes a spectrum, and applies the rule that picks and holds a note.
func (s *Selector) contest() {
	h := &s.held
	elapsed := s.since(max(s.analyzed, s.start))
	if window := s.since(max(s.start, s.now-s.longest)); h.repeats && window*s.rate < resolvedCycles*h.Period && !s.struckSince(h.Since) {
		s.analyzed = s.now // its partials would merge into false peaks
		return
	}
	top := s.rate
	if h.alone() && h.confirmed && !s.struckSince(h.Since) { // nothing higher is measured, or has been played
		count, _ := partial.Limits(h.Period)
		top = float64(count+1) * s.rate / h.Period
	}
	s.analyze(top)
	own, best, credible := s.candidates(s.background())
	attack, old := s.open, false
	if s.open && !credible && !h.repeats && s.since(s.onset) > firstSeconds {
		// No note began at the onset, so listen as if there had been none.
		s.widen()
		own, best, credible = s.candidates(s.settled.Peaks)
		attack = false
	}
	if !credible && own.Novel <= traceShare*own.Tonal && !h.repeats && len(s.background()) > 0 && s.since(s.start) > settleSeconds {
		// Nothing is new. If the note has gone, or is left with only another's partials, what was there before is the note.
		if held, before, named := s.candidates(nil); !own.Found() || named && multiple(before.Hz, own.Hz) != 1 && s.scene.Beside(&held, &before) <= traceShare*held.Tonal {
			own, best, credible, old = harmonic.Series{}, before, named, true
		}
	}
	switch {
	case own.Found() && multiple(best.Hz, own.Hz) == 1:
		own, s.challenger, h.lead, h.confirmed = best, challenger{}, h.lead+elapsed, h.confirmed || credible
	case !credible || !s.beats(&best, &own, attack):
		s.challenger = challenger{}
	case multiple(best.Hz, s.challenger.hz) != 1:
		s.challenger = challenger{best.Hz, s.now}
	case s.since(s.challenger.since) >= persistSeconds:
		if old {
			s.forget()
		}
		s.open = s.open && attack
		s.begin(s.rate/best.Hz, s.now-s.samples(s.heard.Seconds))
		own, h.confirmed = best, true
	}
	own = s.weighForLeap(own)
	if s.overdue() && s.challenger.hz == 0 {
		s.open = false
	}
	s.hold(&own)
}

// candidates returns the note held and the most salient note, over a background.
func (s *Selector) candidates(background []spectrum.Peak) (own, best harmonic.Series, credible bool) {
	s.scene.Weigh(s.heard.Peaks, background)
	if own = s.own(); own.Found() && !s.held.confirmed && s.scene.Common(&own) {
		own, s.held = harmonic.Series{}, held{}
	}
	best = s.scene.Best(resolvedCycles/s.heard.Seconds, &own)
	return own, best, s.credible(&best, &own)
}

// struckSince reports whether an open onset came after the attack of a note that began at since.
func (s *Selector) struckSince(since int64) bool {
	return s.open && s.struck > since+s.samples(youngSeconds)
}

// own returns the partials of the note held, if it can still be heard.
func (s *Selector) own() harmonic.Series {
	// A note that has been confirmed is held on less evidence than one that has only repeated.
	const holdEvidence, trialEvidence = 3, 4.5
	least := float64(trialEvidence)
	if s.held.confirmed {
		least = holdEvidence
	}
	if s.held.Found() {
		if own := s.scene.Near(s.rate / s.held.Period); own.Evidence >= s.strictness*least {
			return own
		}
	}
	return harmonic.Series{}
}

// credible reports whether a candidate is a note that was played.
func (s *Selector) credible(candidate, own *harmonic.Series) bool {
	const (
		nameEvidence = 9    // more than the resonances of a knock or a tick reach
		explained    = 0.6  // of what is new
		leastShare   = 0.05 // of all that is tonal (-13 dB)
	)
	return candidate.NovelEvidence >= s.strictness*nameEvidence && candidate.Novel >= leastShare*s.scene.Tonal &&
		s.scene.Explains(candidate, own) >= explained && !s.mask.hides(s.rate/candidate.Hz, candidate.Power)
}

// beats reports whether a candidate displaces the note held.
func (s *Selector) beats(candidate, own *harmonic.Series, attack bool) bool {
	const (
		// The margin grows for as long as the note leads. It ends high enough
		// for a string to keep its octave with no odd partials left.
		margin, leadSeconds = 0.4, 0.4
		// Partials that swell or beat are new too. To be a note of its own, an
		// overtone must be novel throughout, and a good share of what is tonal.
		overtoneNovelty, overtoneShare = 0.9, 0.4
	)
	defence, lead := own.Salience, min(s.held.lead, s.since(s.start))
	switch {
	case s.held.clean() && math.Abs(candidate.Hz*s.held.Period/s.rate-1) < 4*samePitch:
		return false
	case !attack: // by now the background may hide partials that are the note's own
		if defence = own.Loudness; multiple(own.Hz, candidate.Hz) > 1 {
			lead = s.held.lead // an onset that came to nothing is no reason to reopen the octave
		}
	case multiple(candidate.Hz, own.Hz) > 1 && (candidate.Salience < overtoneNovelty*candidate.Loudness || candidate.Novel < overtoneShare*s.scene.Tonal):
		return candidate.Loudness > (1+margin/2)*own.Loudness
	}
	return candidate.Salience > defence*(1+margin*min(1, lead/leadSeconds))
}

// hold keeps the note if the spectrum shows it, or is too short to say that it has gone.
func (s *Selector) hold(own *harmonic.Series) {
	h := &s.held
	// A note that has filled a whole window also outlasts a burst that covers it, such as crackle.
	const wholeSeconds = 0.16 // a whole window, whatever the rate rounds it to
	hidden := s.since(h.seen) < h.planned+settleSeconds &&
		(s.heard.Seconds < h.planned || h.confirmed && h.planned > wholeSeconds && s.since(s.start) < h.planned)
	switch {
	case own.Found():
		if h.present, h.seen = true, s.now; s.heard.Seconds >= h.planned {
			s.plan(own)
		}
	case resolvedCycles*h.Period > s.heard.Seconds*s.rate, h.present && !h.repeats && hidden:
	case h.repeats:
		h.present, h.Plan, h.planned = false, partial.Plan{}, 0
	default:
		*h = held{}
	}
}

// plan tells the follower how to keep the note's partials from the other sounds.
func (s *Selector) plan(own *harmonic.Series) {
	// Of the note's power, in steady sinusoids beside it or in noise, for the dip of its period to wander.
	const mixedShare, hissShare = 0.02, 0.1
	h, c, around := &s.held, &s.scene, &s.around
	h.planned = s.heard.Seconds
	count, window := partial.Limits(h.Period)
	around.Partials, around.Longest = around.Partials[:count], min(window/s.rate, spectrum.WindowSeconds)
	around.Untuned = c.Partials(around.Partials, own)
	around.Others = c.Others(around.Others[:0], own, around.Partials, s.settled.Peaks)
	noise := noiseShare(around.Partials)
	around.Noisy = !h.repeats || h.depth > noisyDepth || min(h.depth, noise) > hissShare
	longest := h.planned
	if h.repeats && min(h.planned, s.since(h.moved)) < youngSeconds-persistSeconds { // a long window would trail it
		longest = 0
	}
	hz := h.Plan.Fit(around, longest)
	crowded := c.Steady(own, s.last.Peaks) > mixedShare*own.Power ||
		around.Noisy && (h.Plan.Quick.Seconds > 0 || noise > hissShare && s.now-s.start > s.longest)
	h.mixed = crowded && !h.clean() && (!h.repeats || h.planned > settleSeconds-persistSeconds)
	if hz > 0 && (h.mixed || !h.repeats) {
		h.Period, h.Depth, h.Rough = s.rate/hz, noise, true
		h.anchor = h.Period
	}
}

// noiseShare returns the power of the noise floor among a note's partials, over theirs.
func noiseShare(partials []spectrum.Peak) float64 {
	var density, found, power float64
	for _, p := range partials {
		if p.Power > 0 {
			density, found, power = density+p.Floor/p.Bin, found+1, power+p.Power
		}
	}
	return density / max(1, found) * partials[0].Hz * float64(len(partials)) / (power + math.SmallestNonzeroFloat32)
}
