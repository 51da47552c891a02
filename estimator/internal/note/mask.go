package note

import "math"

// A mask remembers the last notes. What is far weaker just after them is the
// room ringing, or hum that they had covered, and not a note played.
type mask struct {
	brief, lasting float64 // their power, fading at two speeds
	period         float64 // of the last
	level          float64 // the usual power of all the sound
	attack         float64 // seconds for which the last rise in that still counts
}

const (
	// A held note ends 25 dB under a level that falls by 60 dB a second.
	briefShare, briefSeconds = 0.003, 0.07
	// Another is not named 20 dB under one that falls by 6.
	lastingShare, lastingSeconds = 0.01, 0.7
)

// advance takes the sound's power after so many more seconds.
func (m *mask) advance(seconds, power float64) {
	const (
		attackRatio, attackSeconds = 2, 0.1 // of the usual power, and the time to name what was struck
		gone                       = 1e-30  // stop short of denormal numbers
	)
	if m.attack = max(0, m.attack-seconds); power > attackRatio*m.level {
		m.attack = attackSeconds
	}
	m.level += (power - m.level) * min(1, seconds/usualSeconds)
	m.brief, m.lasting = max(gone, m.brief*(1-seconds/briefSeconds)), max(gone, m.lasting*(1-seconds/lastingSeconds))
}

// hear takes the note that is being shown.
func (m *mask) hear(period, power float64) {
	m.brief, m.lasting, m.period = max(m.brief, power), max(m.lasting, power), period
}

// ends reports whether the sound has fallen so fast that any note is over.
func (m *mask) ends(power float64) bool { return power < briefShare*m.brief }

// hides reports whether a sound is too weak to be a new note. It is not if it
// has an attack of its own, or is the last note turned down.
func (m *mask) hides(period, power float64) bool {
	return power < lastingShare*m.lasting && m.attack == 0 && math.Abs(period-m.period) > samePitch*m.period
}
