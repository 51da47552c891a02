package period

import (
	"math"

	"github.com/nift/nift/estimator/internal/pyramid"
)

const (
	// usualSeconds is the memory of "usual" depths and powers.
	usualSeconds = 0.05
	// youngSeconds is how long a note is easily corrected: an attack's length.
	youngSeconds = 0.06
	// While a note is clear, searches are napSeconds apart for settleSeconds
	// after a jolt, and then restSeconds apart.
	settleSeconds, napSeconds, restSeconds = 0.06, 0.012, 0.06
	// clearDepth is the depth to which any note may suddenly worsen and still be shown.
	clearDepth = 0.22
)

// A Note is a period that has been accepted. The zero value means none.
type Note struct {
	Match
	// Since is the sample count from which the signal is known to be this note.
	// It changes only when the note does.
	Since int64
	// Clear is false while the note is in doubt, and should not be shown.
	Clear bool
}

// A Keeper turns matches into notes: it waits for evidence before naming one,
// and holds it through noise and decay.
type Keeper struct {
	finder *finder
	now    int64

	note     Note
	life     life
	rival    rival
	mask     mask
	searched int64   // when every band was last searched
	struck   int64   // when the last attack was
	loudness float64 // the usual power
}

// A life is what has been learnt of the present note.
type life struct {
	usual  float64 // its usual depth
	apart  float64 // the usual depth at fractions of its period
	peak   float64 // its greatest power
	proof  float64 // seconds for which the search has agreed, since the last attack
	heard  int64   // when it was last clear
	jolted int64   // when the sound last changed abruptly
}

// NewKeeper returns a keeper of the notes in history, which must have a level
// for the longest period.
func NewKeeper(history *pyramid.Pyramid, search Range) *Keeper {
	return &Keeper{finder: newFinder(history, search)}
}

// Reset forgets everything. It must follow a reset of the history.
func (k *Keeper) Reset() {
	k.finder.reset()
	*k = Keeper{finder: k.finder}
}

// Drop ends the note, because there is silence.
func (k *Keeper) Drop() { k.note, k.rival, k.loudness = Note{}, rival{}, 0 }

// Impose names the note on the strength of a measurement made elsewhere, over
// the newest span samples.
func (k *Keeper) Impose(now int64, period, span float64) Note {
	const step = 0.02 // a third of a semitone: less is the same note moving
	k.advance(now)
	if !k.note.Found() || math.Abs(period-k.note.Period) > step*period {
		k.begin(Match{}, now-int64(span))
	}
	k.note.Period, k.note.Clear, k.life.heard, k.rival = period, true, now, rival{}
	return k.note
}

// Update returns the note at sample count now, where the signal's variance is power.
func (k *Keeper) Update(now int64, power float64) Note {
	const (
		attackRatio   = 2    // of the usual power
		switchFactor  = 2    // times the evidence, to displace a note that is established
		switchSeconds = 0.01 // and at least this long: a string being damped passes through its octave
		doubtShare    = 0.4  // of the evidence needed, at which the note is no longer shown
	)
	elapsed := k.advance(now)
	pace := min(1, elapsed/k.finder.Rate/usualSeconds)
	if power > attackRatio*k.loudness {
		k.struck, k.life.jolted, k.life.proof = now, now, 0
	}
	k.loudness += (power - k.loudness) * pace

	if k.note.Found() {
		k.follow(power, pace)
	}
	if !k.resting() {
		k.rival.weigh(k.search(power), now, elapsed, k.finder.Rate)
	}
	need, wait := enoughEvidence, 0.0
	if k.note.Clear && !k.young() {
		need, wait = switchFactor*enoughEvidence, switchSeconds
	}
	if k.rival.evidence >= need && k.seconds(k.rival.seen) >= wait {
		k.begin(k.rival.Match, k.rival.since)
	}
	note := k.note
	note.Clear = note.Clear && k.rival.evidence < doubtShare*need && !k.finder.ended(note.Period, power)
	return note
}

// resting reports whether nothing is happening, so that this search can be skipped.
func (k *Keeper) resting() bool {
	// Between notes it stays alert for as long as a consonant lasts, and rests less.
	const alertSeconds, idleSeconds = 0.2, 0.015
	calm, rested := k.seconds(k.life.jolted), k.seconds(k.searched)
	switch {
	case k.rival.evidence > 0:
		return false
	case k.note.Found():
		return k.note.Clear && (rested < napSeconds && !k.young() || calm >= settleSeconds && rested < restSeconds)
	default:
		return calm >= alertSeconds && rested < idleSeconds
	}
}

// advance moves the time to now, and returns by how many samples.
func (k *Keeper) advance(now int64) float64 {
	elapsed := float64(now - k.now)
	k.now = now
	k.mask.fade(elapsed / k.finder.Rate)
	return elapsed
}

func (k *Keeper) begin(m Match, since int64) {
	k.note, k.rival = Note{m, max(since, 0), true}, rival{}
	k.life = life{usual: m.Depth, apart: 1, heard: k.now, jolted: k.now}
}

func (k *Keeper) seconds(since int64) float64 { return float64(k.now-since) / k.finder.Rate }

func (k *Keeper) young() bool { return k.seconds(k.note.Since) < youngSeconds }

// follow looks for the note where it last was. It may sink slowly into noise,
// but if it worsens suddenly another note is probably taking over.
func (k *Keeper) follow(power, pace float64) {
	const (
		holdRatio, holdDepth = 1.3, 0.7 // a note is lost at holdDepth: -4 dB SNR
		joltRatio, joltDepth = 3, 0.02  // more than the depth of a steady note scatters
		inertia, mostInertia = 2, 0.75  // in noise the dip wanders, so the period follows it slowly
		graceSeconds         = 0.03     // a note that is back this soon needs no new evidence
		windowPeriods        = 4        // by then the band's window is all this note
	)
	life := &k.life
	m := k.finder.again(k.note.Period, k.seconds(k.note.Since+int64(windowPeriods*k.note.Period)) < windowSeconds)
	heard := m.Found() && m.power > leastShare*power && !k.mask.ends(power)
	k.note.Clear = heard && m.Depth < min(holdDepth, clearDepth+holdRatio*life.usual)
	if !heard || m.Depth > joltDepth+joltRatio*life.usual {
		life.jolted = k.now
	}
	switch {
	case k.note.Clear:
		m.Period += (k.note.Period - m.Period) * min(mostInertia, inertia*life.usual)
		k.note.Match, life.heard, life.peak = m, k.now, max(life.peak, power)
		life.usual += (m.Depth - life.usual) * pace
		k.mask.hear(m.Period, power)
	case k.seconds(life.heard) > graceSeconds:
		k.note = Note{}
	}
}

// search returns a period that may displace the note, if there is one.
func (k *Keeper) search(power float64) Match {
	const attackSeconds = 0.1 // in which a note that was struck is found
	rested := min(k.seconds(k.searched), 2*restSeconds)
	k.searched = k.now
	if k.mask.ends(power) {
		return Match{}
	}
	shortest, longest := k.contested(power)
	found := k.finder.find(power, shortest, longest, !k.note.Clear)
	if !k.note.Clear && k.mask.hides(found.Period, power) && k.seconds(k.struck) > attackSeconds {
		return Match{}
	}
	same := near(found.Period, k.note.Period)
	if !same || !k.note.Clear {
		found = k.finder.confirm(found)
	}
	if same && !k.note.Clear && found.Depth < clearDepth {
		k.note.Match, k.note.Clear, k.life.heard = found, true, k.now
	}
	if k.note.Clear {
		k.watchOctave(same, rested)
	}
	if same || k.note.Clear && found.Found() && !k.yields(found, power) {
		return Match{}
	}
	return found
}
