package tuner

import (
	"math"
	"slices"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner/control"
)

const (
	semitones = 12
	// noteSeconds is how long a key sounds a note: enough to hear it and sing it back.
	noteSeconds = 2
)

// inTuneSteps are the widths in cents that the keys go through.
var inTuneSteps = []float64{tuning.NarrowestInTune, 0.2, 0.5, 1, 2, 3, 5, 10, tuning.WidestInTune}

func (s *Session) scaleIndex() int {
	return slices.IndexFunc(s.scales, func(c tuning.Scale) bool { return c.Name == s.now.Scale.Name })
}

func (s *Session) presetIndex() int {
	return slices.IndexFunc(s.presets, func(p tuning.Strings) bool { return p.Name == s.now.Strings.Name })
}

// Press carries out a request.
func (s *Session) Press(r control.Request) {
	switch r.Action {
	case control.SoundNote:
		if !s.isDroning() {
			s.sound(s.aim(), noteSeconds)
		}
	case control.ToggleDrone:
		if s.isDroning() {
			s.sound(0, 0)
		} else {
			s.sound(s.aim(), math.Inf(1))
		}
	case control.ToggleSinger:
		s.now.Singer = !s.now.Singer
	case control.ToggleStrum:
		s.now.Strum = !s.now.Strum
		if s.now.Strum {
			s.needStrings()
			s.unlock()
		}
	case control.ChangeThreshold:
		const stepDB, lowestDB, highestDB = 5, -120, -5
		s.now.ThresholdDB = max(lowestDB, min(s.now.ThresholdDB+stepDB*float64(r.By), highestDB))
	case control.ToggleGuide, control.ToggleLock, control.StepLock, control.LockString:
		s.changeLock(r)
	default:
		a4 := s.now.A4
		s.change(r)
		if r.Action != control.ChangeNames {
			s.ticks, s.guide.verdict = make([]tick, len(s.now.Strings.Keys)), ""
		}
		s.aimHz = s.nearestNote(s.aimHz * s.now.A4 / a4)
		if s.isDroning() {
			s.sound(s.nearestNote(s.toneHz*s.now.A4/a4), math.Inf(1))
		}
	}
}

// change changes the tuning.
func (s *Session) change(r control.Request) {
	t := &s.now
	around := func(i, n int) int { return ((i+r.By)%n + n) % n }
	switch r.Action {
	case control.ChangeA4:
		t.A4 = max(tuning.LowestA4, min(t.A4+float64(r.By), tuning.HighestA4))
	case control.ChangeTemperament:
		t.Scale = s.scales[around(s.scaleIndex(), len(s.scales))]
	case control.ChangeRoot:
		t.Root = around(t.Root, semitones)
	case control.ChangeKey:
		was := t.Transpose
		t.Transpose = around(was, semitones)
		if t.Lock != 0 {
			t.Lock += tuning.Key(t.Transpose - was) // the search stays where it is
		}
	case control.ChangeNames:
		t.Names = tuning.AllNames[around(slices.Index(tuning.AllNames, t.Names), len(tuning.AllNames))]
	case control.ChangeStrings:
		s.unlock()
		t.Strings = s.presets[around(s.presetIndex(), len(s.presets))]
	case control.ChangeCapo:
		s.unlock()
		t.Capo = max(0, min(t.Capo+r.By, tuning.HighestCapo))
	case control.ChangeWidth:
		i, exact := slices.BinarySearch(inTuneSteps, t.InTune)
		if exact || r.By < 0 {
			i += r.By
		}
		t.InTune = inTuneSteps[max(0, min(i, len(inTuneSteps)-1))]
	case control.Reset:
		*t, s.guide = s.start, guide{}
		s.findLocked()
	}
}

// aim returns the frequency of the note that is locked, or was last aimed for.
func (s *Session) aim() float64 {
	if t := &s.now; t.Lock != 0 {
		return t.Hz(t.Locked())
	}
	return s.aimHz
}

func (s *Session) nearestNote(hz float64) float64 {
	all := s.now.Chromatic()
	m, _ := all.Nearest(hz)
	return s.now.Hz(all.KeyAt(m.Step)) / all.Hz(all.KeyAt(m.Step)) * hz / dsp.Ratio(m.Cents) // a string may be sweetened
}

// Drone holds a tone on a note, as it is named.
func (s *Session) Drone(k tuning.Key) { s.sound(s.now.Hz(k-tuning.Key(s.now.Transpose)), math.Inf(1)) }

func (s *Session) sound(hz, seconds float64) {
	const rounding = 1e-9 // a note that has not changed must not start again
	if math.Abs(hz/s.toneHz-1) < rounding {
		hz = s.toneHz
	}
	s.toneHz, s.toneSeconds = hz, seconds
	s.speaker.Sound(hz, seconds)
}

func (s *Session) isDroning() bool {
	on, _ := s.speaker.Status()
	return on && math.IsInf(s.toneSeconds, 1)
}
