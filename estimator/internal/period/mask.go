package period

// A mask remembers how loud the last notes were. What is far weaker just after
// them is the room ringing, or hum that they had covered, and not a note played.
type mask struct{ brief, lasting float64 }

const (
	// Even a held note ends 25 dB under a level that falls by 60 dB a second.
	briefShare, briefSeconds = 0.003, 0.07
	// No new note is named 30 dB under a level that falls by 6 dB a second.
	lastingShare, lastingSeconds = 0.001, 0.7
)

func (m *mask) hear(power float64) { m.brief, m.lasting = max(m.brief, power), max(m.lasting, power) }

func (m *mask) fade(seconds float64) {
	const gone = 1e-30 // stop short of denormal numbers
	m.brief = max(gone, m.brief/(1+seconds/briefSeconds))
	m.lasting = max(gone, m.lasting/(1+seconds/lastingSeconds))
}

// ends reports whether a note has fallen so fast to power that it is over.
func (m *mask) ends(power float64) bool { return power < briefShare*m.brief }

// hides reports whether power is too little for a new note.
func (m *mask) hides(power float64) bool { return m.ends(power) || power < lastingShare*m.lasting }
