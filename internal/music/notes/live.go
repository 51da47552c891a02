package notes

import (
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/notes/attack"
)

const (
	// A new pitch is played once it has been read for firstHops. It takes legatoHops to replace a note that sounds.
	firstHops, legatoHops = 2, 4
	// A live note stops when it has had no pitch for liveBridgeHops.
	liveBridgeHops = 16
	// A pitch that is echoDB under the last note may be an older note ringing on. It waits for its attack to be found.
	// That note's level is forgotten by fallDB a hop, which is faster than a string decays.
	echoDB, fallDB = 8, 0.15
)

// live begins a note as soon as there is a new pitch. It needs an attack only where the pitch cannot tell.
type live struct {
	tell    func(Kind, *Note)
	attacks *attack.Finder

	note     Note
	sounding bool
	pitch    float64 // of the note
	age      int     // hops since it began
	missing  int     // hops since its last pitch
	recentDB float64 // its level near its end

	next     float64 // a pitch that is not the note's
	nextHops int     // for which that has been read
}

// take follows the newest moment. attacked says that a note began a little before it.
func (l *live) take(m *attack.Moment, attacked bool) {
	l.age++
	l.missing++
	continues := l.sounding && isNear(m.Pitch, l.pitch)
	if !isNear(m.Pitch, l.next) {
		l.nextHops = 0
	}
	l.next = m.Pitch
	l.nextHops++
	needed := firstHops
	if l.sounding {
		needed = legatoHops
	}
	switch {
	case m.Silent:
		l.stop()
		l.recentDB = m.DB
	case m.Pitch == 0:
	case attacked && l.age > l.attacks.Delay()+legatoHops,
		!continues && l.nextHops >= needed && m.DB > l.recentDB-echoDB:
		l.stop()
		l.sounding, l.age, l.recentDB, l.note.LevelDB = true, 0, m.DB, m.DB
		l.follow(m, Began)
	case continues:
		l.follow(m, Moved)
	}
	if l.missing > liveBridgeHops {
		l.stop()
	}
}

func (l *live) follow(m *attack.Moment, kind Kind) {
	l.pitch, l.missing = m.Pitch, 0
	l.recentDB = max(m.DB, l.recentDB-fallDB)
	l.note.Hz, l.note.LevelDB = dsp.Ratio(m.Pitch), max(l.note.LevelDB, m.DB)
	l.tell(kind, &l.note)
}

func (l *live) stop() {
	if l.sounding {
		l.sounding = false
		l.tell(Stopped, &l.note)
	}
}
