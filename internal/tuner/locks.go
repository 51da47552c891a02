package tuner

import (
	"slices"

	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner/control"
)

// The keys of a piano bound the notes that can be stepped through.
const lowestLock, highestLock = piano.Lowest, piano.Highest

// changeLock carries out a request that locks a string or a note.
func (s *Session) changeLock(r control.Request) {
	t, count := &s.now, len(s.now.Strings.Keys)
	all := t.Chromatic()
	heard, _ := all.Nearest(s.aim())
	switch {
	case r.Action == control.ToggleGuide && !s.guide.on:
		s.needStrings()
		s.startGuide()
	case r.Action == control.ToggleGuide, r.Action == control.ToggleLock && t.Lock != 0,
		r.Action == control.LockString && count-r.By == s.locked:
		s.unlock()
	case r.Action == control.LockString && r.By <= count:
		s.lockString(count - r.By)
	case r.Action == control.LockString:
	case count > 0 && s.locked >= 0:
		s.lockString((s.locked + r.By + count) % count)
	case count > 0:
		t.Lock = 0
		nearest, _ := t.Nearest(s.aimHz)
		s.lockString(nearest.String)
	case r.Action == control.StepLock:
		t.Lock = max(lowestLock, min(all.KeyAt(heard.Step)+tuning.Key(r.By), highestLock)) + tuning.Key(t.Transpose)
	default:
		t.Lock = all.KeyAt(heard.Step) + tuning.Key(t.Transpose)
	}
}

// needStrings gives a tuner that has no strings the guitar's.
func (s *Session) needStrings() {
	if len(s.now.Strings.Keys) == 0 {
		s.Press(control.Request{Action: control.ChangeStrings, By: 1})
	}
}

// lockString locks the string at a place in the list.
func (s *Session) lockString(i int) {
	s.locked, s.now.Lock = i, s.now.Open(i)+tuning.Key(s.now.Transpose)
	if s.guide.on { // so that it can be done again
		s.ticks[i] = tick{}
	}
}

// unlock ends any lock, and the guide.
func (s *Session) unlock() { s.locked, s.now.Lock, s.guide = -1, 0, guide{} }

// findLocked finds the string that the settings have locked, if any.
func (s *Session) findLocked() {
	s.locked = slices.Index(s.now.Strings.Keys, s.now.Locked()-tuning.Key(s.now.Capo))
}
