package period

import "math"

// A mask remembers the last notes. What is far weaker just after them is the
// room ringing, or hum that they had covered, and not a note played.
type mask struct {
	brief, lasting float64 // their power, fading at two speeds
	period         float64 // of the last
}

const (
	// Even a held note ends 25 dB under a level that falls by 60 dB a second.
	briefShare, briefSeconds = 0.003, 0.07
	// No other note is named 30 dB under a level that falls by 6 dB a second,
	// unless it has an attack of its own.
	lastingShare, lastingSeconds = 0.001, 0.7
)

func (m *mask) hear(period, power float64) {
	*m = mask{max(m.brief, power), max(m.lasting, power), period}
}

func (m *mask) fade(seconds float64) {
	const gone = 1e-30 // stop short of denormal numbers
	m.brief = max(gone, m.brief*math.Exp(-seconds/briefSeconds))
	m.lasting = max(gone, m.lasting*math.Exp(-seconds/lastingSeconds))
}

// ends reports whether a note has fallen so fast to power that it is over.
func (m *mask) ends(power float64) bool { return power < briefShare*m.brief }

// hides reports whether a period with no attack is too weak to be a new note.
func (m *mask) hides(period, power float64) bool {
	// A note that has sunk 15 dB, into hum, seems to repeat at their common period.
	const sunkShare, farBelow = 0.03, 3.5
	if period > farBelow*m.period && power < sunkShare*m.lasting {
		return true
	}
	return power < lastingShare*m.lasting && !near(period, m.period)
}
