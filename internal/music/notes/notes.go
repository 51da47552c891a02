// Package notes parts a tracker's readings into the notes that were played.
package notes

import (
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// Times are in seconds of signal, and pitches in cents above 1 Hz.
const (
	// Readings more than jumpCents apart are of different notes. No voice or bend moves so far in a hop.
	jumpCents = 60
	// A new pitch is a note at its second reading after a clearAttack, and otherwise once it has lasted
	// legatoTime. A weakAttack can still time it. It takes a repeatAttack to begin a note of the same pitch.
	weakAttack, clearAttack, repeatAttack = 0.5, 1.3, 2.4
	legatoTime                            = 0.02
	// The tracker names a note within namingTime of its attack, and mostly within
	// promptTime: if the pitch is the same by then, the note was played again.
	namingTime, promptTime = 0.26, 0.065
	// A note's own attack lasts for attackTime, and can swell again until namingTime.
	// Until then another needs up to youthFactor times the strength.
	attackTime, youthFactor = 0.09, 3
	// A note ends when it has had no pitch for bridgeTime. One that had it for under leastTime was a false start.
	bridgeTime, leastTime = 0.08, 0.04
	// A leap of harmonicCents or more may be the tracker's choice among one note's partials,
	// and a pitch that has lasted under briefTime may be that of its attack.
	harmonicCents, briefTime = 1100, 0.06
	// A pitch with no attack is only an older note's ringing if it is echoDB under the
	// last note, unless the level has come up by swellDB since.
	echoDB, swellDB = 8, 4
)

// Kind is a kind of event.
type Kind uint8

// Each note has one Began, any number of Moved, and then one of the others.
const (
	Began   Kind = iota // it is named: its Start, Hz and LevelDB are known so far
	Moved               // Hz is its pitch now
	Ended               // all of it is known
	Dropped             // it was a false start
)

// A Listener is told of each event. The note is valid only during the call.
type Listener func(Kind, *Note) error

// A frame is a reading in the units here. Its pitch is 0 if it has none.
type frame struct{ at, pitch, db float64 }

// A Segmenter finds notes. It allocates nothing after [New].
type Segmenter struct {
	rate      float64
	listeners []Listener
	err       error
	attacks   *attackFinder
	free      float64 // the time from which an attack is not the last note's own

	sounding bool
	doubtful bool // the note was named late, or its pitch may be the last note's echo
	contour  contour
	last     frame // of the note

	next, nextLast  frame   // the first and latest of a pitch that is not the note's
	recentDB, lowDB float64 // the last note's level near its end, and the lowest since
}

// New returns a Segmenter for a signal at rate Hz.
func New(rate float64, listeners ...Listener) *Segmenter {
	return &Segmenter{
		rate: rate, listeners: listeners, attacks: newAttackFinder(rate), contour: newContour(), recentDB: estimator.FloorDB,
	}
}

// Write takes a hop of about 5 ms, and the tracker's reading after it. It returns the first error of a listener.
func (s *Segmenter) Write(samples []float32, r *estimator.Reading) error {
	now := frame{at: float64(r.Samples) / s.rate, db: r.LevelDB}
	if r.State == estimator.StateGap {
		s.end(s.last.at)
		s.attacks.reset()
		s.next, s.recentDB, s.contour.note.End = frame{}, estimator.FloorDB, now.at
		return s.err
	}
	if r.State == estimator.StateTone {
		now.pitch = dsp.Cents(math.Abs(r.Hz))
	}
	s.attacks.add(samples, now.at)
	s.decide(now, r)
	return s.err
}

// decide takes a reading, as a frame, once the attacks up to it are known.
func (s *Segmenter) decide(now frame, r *estimator.Reading) {
	s.lowDB = min(s.lowDB, now.db)
	switch {
	case now.pitch == 0:
		s.next = frame{}
	case s.sounding && math.Abs(now.pitch-s.last.pitch) < jumpCents:
		s.follow(now)
	default:
		s.consider(now, r.Span)
	}
	// A new pitch that is being considered gets its chance to end the note in its own way.
	undecided := s.next.pitch != 0 && s.next != now
	if r.State == estimator.StateSilent || now.at-s.last.at > bridgeTime && !undecided {
		s.end(s.last.at)
	}
}

// Close ends the note that is sounding.
func (s *Segmenter) Close() error {
	s.end(s.last.at)
	return s.err
}

// youth returns the factor by which an attack must be stronger, for coming soon after the last note's.
func (s *Segmenter) youth(a attack) float64 {
	return 1 + (youthFactor-1)*max(0, 1-(a.at-s.contour.note.Start)/namingTime)
}

// follow takes a frame that continues the note's pitch.
func (s *Segmenter) follow(now frame) {
	s.next = frame{}
	a := s.attacks.strongest(max(s.free, now.at-namingTime))
	if a.strength >= repeatAttack*s.youth(a) && now.at-a.at > promptTime && s.contour.levelRose(a, now.db) {
		s.begin(a.at, now)
		return
	}
	s.extend(now)
	if at, ok := s.contour.slur(); ok {
		s.begin(at, now)
		return
	}
	s.contour.note.Hz = dsp.Ratio(now.pitch)
	s.tell(Moved)
}

func (s *Segmenter) extend(now frame) {
	const fallDB = 30 // a second: more than a string decays
	s.contour.add(now)
	s.recentDB, s.lowDB, s.last = max(now.db, s.recentDB-fallDB*(now.at-s.last.at)), now.db, now
}

// consider takes a frame of some other pitch, which rests on span seconds.
func (s *Segmenter) consider(now frame, span float64) {
	if s.next.pitch == 0 || math.Abs(now.pitch-s.nextLast.pitch) > jumpCents {
		s.next = now
	}
	s.nextLast = now
	// What the tracker first makes of an attack may be wrong.
	// The next pitch then takes that attack, unless it has a clear one of its own.
	start, since, needed := s.contour.note.Start, s.free, float64(clearAttack)
	young := s.sounding && s.next.at-start < namingTime+leastTime
	doubtful := s.doubtful || math.Abs(now.pitch-s.last.pitch) > harmonicCents || s.last.at-s.contour.named() < briefTime
	if s.sounding && !doubtful {
		since = s.contour.named() + promptTime
	}
	a := s.attacks.strongest(max(since, now.at-namingTime))
	if doubtful {
		needed *= s.youth(a)
	}
	misnamed := young && (s.last.at-s.contour.named() < leastTime || doubtful && a.strength < needed)
	faded := now.db < s.recentDB-echoDB && now.db < s.lowDB+swellDB
	switch lasted := now.at - s.next.at; {
	case faded && math.Abs(now.pitch-s.last.pitch) < jumpCents: // the last note's echo, whose end may look like an attack
	case lasted > 0 && a.strength >= needed && !misnamed:
		s.begin(a.at, now)
	case lasted < legatoTime:
	case misnamed:
		s.end(start)
		s.begin(max(start, s.attacks.strongest(start-legatoTime).at), now) // all of that attack has now been heard
	case a.strength < clearAttack && faded:
		s.end(s.last.at)
	case a.strength >= weakAttack:
		s.begin(a.at, now)
	default:
		s.begin(s.next.at-min(span, leastTime), now)
	}
}

// begin starts a note, and ends the one before.
func (s *Segmenter) begin(start float64, now frame) {
	s.end(min(start, s.last.at))
	start = max(start, s.contour.note.End)
	s.sounding, s.doubtful, s.free, s.next = true, now.at-start > promptTime, start+attackTime, frame{}
	s.contour.begin(start, now)
	s.recentDB = estimator.FloorDB
	s.extend(now)
	s.tell(Began)
}

func (s *Segmenter) end(at float64) {
	if !s.sounding {
		return
	}
	s.sounding = false
	if n := &s.contour.note; at-s.contour.named() < leastTime {
		n.End, s.free = n.Start, n.Start
		s.tell(Dropped)
		return
	}
	s.contour.finish(at)
	s.tell(Ended)
}

func (s *Segmenter) tell(kind Kind) {
	for _, listen := range s.listeners {
		if err := listen(kind, &s.contour.note); s.err == nil {
			s.err = err
		}
	}
}
