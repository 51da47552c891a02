package notes

import (
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/notes/attack"
)

// Times are in seconds.
const (
	// The tracker names a note within namingTime of its attack. Until then, any pitch may be the note's.
	namingTime = 0.25
	// A note ends when it has had no pitch for bridgeTime, which is longer than the silent part of a beat.
	bridgeTime = 0.3
	// An attack is not a note unless fewestPoints readings of one pitch follow it.
	fewestPoints = 5
	// A pitch that had no attack is a note if it holds for all of the hindsight, within swellDB of the last note's peak.
	// That peak is forgotten by forgottenDB a second.
	swellDB, forgottenDB = 10, 1
	// So is a slide that comes to rest more than slideCents from where it began.
	slideCents = 350
)

// rows runs behind the sound, as far as it takes to be sure of an attack. Each note lasts from one to the next.
type rows struct {
	tell    func(Kind, *Note)
	attacks *attack.Finder

	open       bool
	note, last Note
	contour    contour
	home       float64 // the note's median pitch as of namingTime, or 0 before that
	before     float64 // the pitch just before its attack, while the tracker still shows that
}

// take moves on by a hop. attacked says that a note began at the moment that it has reached.
func (r *rows) take(ear *attack.Ear, attacked bool) {
	back := r.attacks.Delay()
	m := ear.Back(back)
	if attacked {
		r.begin(m.At)
		r.before = ear.Back(back + 1).Pitch
	}
	young := r.open && m.At-r.note.Start < namingTime
	if !young && r.home == 0 && len(r.contour.points) > 0 {
		r.home = r.contour.median()
	}
	continues := r.open && isNear(m.Pitch, r.contour.last.Pitch)
	switch {
	case m.Pitch == 0:
	case young && r.isStale(ear, back):
	case continues && (math.Abs(m.Pitch-r.home) < slideCents || !holds(ear, back)),
		r.open && (r.home == 0 || isNear(m.Pitch, r.home)):
		r.contour.add(m)
	case continues || (r.isUnheralded(m) || swells(ear, back)) && holds(ear, back):
		r.begin(r.unheraldedStart(m.At))
		r.contour.add(m)
	}
	r.note.LevelDB = max(r.note.LevelDB, m.DB)
	if quiet := m.At - max(r.note.Start, r.contour.last.At); m.Silent && r.contour.moments > 0 || quiet > bridgeTime {
		r.end(m.At)
	}
	if m.Silent {
		r.last.Hz, r.last.LevelDB = 0, estimator.FloorDB
	}
}

// isStale says whether the tracker is still showing the note before, and is about to jump to another.
func (r *rows) isStale(ear *attack.Ear, back int) bool {
	const mostHops = 16
	if !isNear(ear.Back(back).Pitch, r.before) {
		r.before = 0
		return false
	}
	age := int((ear.Back(back).At - r.note.Start) * 200)
	for n := back - 1; n >= back-mostHops+age; n-- {
		if p := ear.Back(n).Pitch; p != 0 && !isNear(p, r.before) {
			return true
		}
	}
	return false
}

// holds says whether the pitch stays put from so many hops back until now.
func holds(ear *attack.Ear, back int) bool {
	for n := range back {
		if !isNear(ear.Back(n).Pitch, ear.Back(back).Pitch) {
			return false
		}
	}
	return true
}

// swells says whether the sound has grown since so many hops back, as a bowed note does. What rings on can only fade.
func swells(ear *attack.Ear, back int) bool {
	var early, late float64
	for n := range back / 2 {
		early += ear.Back(back - n).DB
		late += ear.Back(n).DB
	}
	return late > early
}

// unheraldedStart returns when a note began that had no attack. It is named only once it is over the echo of the last.
func (r *rows) unheraldedStart(named float64) float64 {
	if ended := r.contour.last.At; r.open && named-ended < namingTime {
		return ended
	}
	return named
}

// isUnheralded says whether a pitch may be a note although it had no attack. It may not be if it is far weaker than
// the last note, like a string that rings in sympathy, or if it is that note again or one of its partials.
func (r *rows) isUnheralded(m *attack.Moment) bool {
	n := r.last
	if r.open {
		n = Note{End: m.At, Hz: dsp.Ratio(r.home), LevelDB: r.note.LevelDB}
	}
	hz := dsp.Ratio(m.Pitch)
	ratio := max(hz/n.Hz, n.Hz/hz)
	return m.DB > n.LevelDB-swellDB-forgottenDB*(m.At-n.End) && !isNear(dsp.Cents(ratio/math.Round(ratio)), 0)
}

// begin starts a note, and ends the one before.
func (r *rows) begin(at float64) {
	r.end(at)
	r.open, r.home, r.before = true, 0, 0
	r.note = Note{Start: max(at, r.last.End), LevelDB: estimator.FloorDB}
	r.contour.reset(at)
}

func (r *rows) end(at float64) {
	if !r.open || len(r.contour.points) == 0 {
		r.open = false
		return
	}
	r.open = false
	r.contour.describe(&r.note)
	if path := r.note.Path; len(path) >= fewestPoints {
		r.note.End = min(at, path[len(path)-1].At)
		r.last = r.note
		r.tell(Ended, &r.note)
	}
}
