package counter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

// This file finds the tone, and the bandwidth in which to follow it.

const (
	// lookSeconds is the time between spectra while there is no tone, and
	// watchSeconds while there is one that another could beat.
	lookSeconds, watchSeconds = 0.125, 0.5
	// A tone is taken once settledLooks spectra in a row have chosen it. The widest window then has enough of it.
	settledLooks = 3
	// widestScale is the most by which a window is lengthened, and narrowestScale shortened.
	narrowestScale, widestScale = 0.25, 8
	// otherTone is the share by which a frequency must differ, to be another tone (a semitone).
	otherTone = 0.06
)

// A passband is how a tone is followed.
type passband struct {
	// scale is the window over the usual one. A longer one keeps out more, and a
	// shorter one follows faster modulation.
	scale float64
	// proven says that a spectrum has shown the tone. It may then be far weaker than the other sounds.
	proven bool
}

var usualPassband = passband{scale: 1}

// share returns the least of the power that the tone may have.
func (b passband) share() float64 {
	if b.proven {
		return leastWeight / 4
	}
	return leastShare
}

// A sighting is the tone that the selector has chosen.
type sighting struct {
	freq, at float64
	// looks counts the spectra in a row that chose this tone, and anyLooks those that chose any tone.
	looks, anyLooks int
}

// next returns the sighting after a look that chose freq, which may be 0 for none.
func (s sighting) next(freq, at float64, isOther bool) sighting {
	switch {
	case freq == 0:
		return sighting{at: at}
	case isOther:
		s.looks = 0
	}
	return sighting{freq, at, s.looks + 1, s.anyLooks + 1}
}

// isSettled says whether to take the tone. It does not wait for ever, since the sidebands of one tone can take turns.
func (s sighting) isSettled() bool { return s.looks >= settledLooks || s.anyLooks >= 2*settledLooks-1 }

func (m *meter) differs(a, b float64) bool {
	return math.Abs(a-b) > otherTone*math.Abs(b)+2*m.selector.bin()
}

// search tries to begin a segment with the newest samples.
// lastChance says that the input ends here, so there is no time to be sure that the tone is the best.
func (m *meter) search(lastChance bool) bool {
	floor, width := max(m.floor, m.start()), m.usualWindow(m.guide)
	past := floor
	if m.state == broken {
		past = max(floor, m.brokeAt-width)
	}
	due := m.end()-m.tried >= width/2 || lastChance
	if due {
		m.tried = m.end()
	}
	guided := m.end()-m.guidedAt < width*acquireWindows || lastChance && m.end()-m.guidedAt < m.patience(0)
	switch {
	case due && m.state == broken && m.resumable && m.try(m.now.slope, m.now.passband, past):
	case due && guided && m.try(m.guide, usualPassband, past) && (lastChance || m.isAlone()):
	case m.end()-max(m.seen.at, past) < lookSeconds*m.rate && !lastChance:
		return false
	case !m.pick(past, guided, lastChance):
		return false
	}
	m.adopt(floor)
	return true
}

// try acquires the next segment at freq.
func (m *meter) try(freq float64, band passband, floor float64) (found bool) {
	m.passband, m.next.passband = band, band
	m.next.points, m.next.predictor, found = m.acquire(freq, floor, m.next.points)
	// A guide that is a little off a radio's DC would converge on it.
	return found && (!m.isIQ() || m.selector.isInBounds(m.next.slope))
}

// isAlone says whether the next segment's tone is surely the one to count, and undisturbed.
// One point would not do, because loud hum is nearly flat in a window that falls on its crest.
func (m *meter) isAlone() bool {
	for i := range m.next.points {
		if !m.selector.isUnbeatable(&m.next.points[i]) {
			return false
		}
	}
	return !m.next.isDisturbed()
}

// pick acquires the tone that a spectrum shows to be the best, once it has lasted.
func (m *meter) pick(floor float64, guided, lastChance bool) bool {
	guide := 0.0
	if guided {
		guide = m.guide
	}
	var around level
	around.add(&m.history, max(floor, m.end()-lookSeconds*m.rate), m.end())
	freq, proven := 0.0, false
	if around.power(m.isIQ()) >= dsp.Square(m.quietest) {
		// A tone that sweeps or swings is no peak, but may have a guide.
		freq = m.selector.choose(&m.history, floor, guide).freq
		proven = freq != 0
		if !proven {
			freq = guide
		}
	}
	m.seen = m.seen.next(freq, m.end(), m.differs(freq, m.seen.freq))
	if freq == 0 || !m.seen.isSettled() && !lastChance {
		return false
	}
	scale := m.bestScale(freq, floor, proven)
	if scale == 0 && guided && !m.differs(guide, freq) {
		freq = guide
		scale = m.bestScale(freq, floor, proven)
	}
	return scale > 0 && m.try(freq, passband{scale, proven}, floor)
}

// A trial is how well a window follows the tone.
type trial struct {
	scale, variance, amplitude float64
	since, width               float64 // it has done so since this time, in this many samples
}

// beats says whether t should replace the best trial so far.
// If the best already counts cycles safely, only a longer window can replace it. That must have far less noise than
// its length explains, which shows that it keeps out some other tone.
func (t trial) beats(best trial) bool {
	const clearly = 10
	// A window that keeps less of the amplitude than this has split the tone into its sidebands.
	const leastKept = 0.7
	switch {
	case best.scale == 0 || t.scale < 1 && t.since < best.since-acquireWindows*best.width:
		return true
	case t.amplitude < leastKept*best.amplitude:
		return false
	case best.variance > dsp.Square(safePhaseNoise):
		return t.variance < best.variance
	}
	return t.scale > 1 && clearly*t.variance*t.scale < best.variance*best.scale
}

// bestScale tries windows of several widths on a tone. It returns the scale of the best, or 0 if none can follow it.
func (m *meter) bestScale(freq, floor float64, proven bool) float64 {
	var best trial
	if m.end()-floor < acquireWindows*m.usualWindow(freq) {
		return 0
	}
	for _, scale := range [...]float64{1, 0.5, narrowestScale, 2, 4, widestScale} {
		s := &m.next
		if !m.try(freq, passband{scale, proven}, floor) {
			continue
		}
		m.reachBack(s, floor)
		first := &s.points[0]
		if scale < 1 && m.differs(s.last.phase.minus(first.phase)/(s.last.t-first.t), freq) {
			continue // the wider band has let another tone take over
		}
		if t := (trial{scale, s.disturbance(), s.meanAmplitude(), first.t, s.last.width}); t.beats(best) {
			best = t
		}
	}
	return best.scale
}

// isBeaten looks now and then whether the tone being followed should give way to another.
func (m *meter) isBeaten() bool {
	const margin = 2 // of the score, so that two tones of one level do not take turns
	s := &m.now
	agrees := m.end()-m.guidedAt > watchSeconds*m.rate || !m.differs(m.guide, s.slope)
	if m.end()-m.seen.at < watchSeconds*m.rate || m.selector.width != 0 && m.selector.weight(s.slope) > 0.5 ||
		agrees && m.selector.isUnbeatable(&s.last) {
		return false
	}
	m.seen.at = m.end()
	best := m.selector.choose(&m.history, s.begin, m.guide)
	own := m.selector.near(s.slope, otherTone*math.Abs(s.slope)+2*m.selector.bin())
	return best.freq != 0 && m.differs(best.freq, s.slope) && own.score > 0 &&
		(best.score > margin*own.score || best.score == own.score)
}
