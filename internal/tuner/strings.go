package tuner

import (
	"fmt"
	"math"
	"strings"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/tuning"
)

// This file says which string is sounding, and which strings are in tune.

const (
	// A string gets its tick after tunedTime seconds in tune, and loses it after untunedTime out of tune.
	tunedTime, untunedTime = 0.5, 0.1
	// mostNumbered is the number of strings that have a key of their own.
	mostNumbered = 9
	// A pitch that may be a string's and is within suspectCents of it takes that string's tick away.
	suspectCents = 310
)

// A tick marks a string that is in tune.
type tick struct {
	tuned     bool
	inTuneFor float64 // seconds; negative while it is out
}

func (t *tick) count(inTune bool, seconds float64) {
	if !inTune {
		seconds = -seconds
	}
	if seconds*t.inTuneFor < 0 {
		t.inTuneFor = 0
	}
	t.inTuneFor += seconds
	t.tuned = t.inTuneFor >= tunedTime || t.tuned && t.inTuneFor > -untunedTime
}

// tickOff counts so many seconds of a pitch for the strings that it may be.
func (s *Session) tickOff(m tuning.Match, hz, seconds float64) {
	switch {
	case m.String < 0:
	case m.Doubtful && m.Harmonic == 1:
		below, above := s.now.StringsAround(hz)
		for _, i := range [...]int{below, above} {
			if i >= 0 && math.Abs(dsp.Cents(hz/s.now.Hz(s.now.Open(i)))) < suspectCents {
				s.ticks[i].count(false, seconds)
			}
		}
	case m.Harmonic == 1 || m.Harmonic == 2 && s.now.Lock != 0: // without a lock, a harmonic may be another string
		if m.Note != s.note {
			s.ticks[m.String].inTuneFor = 0
		}
		s.ticks[m.String].count(IsInTune(m.Cents, s.now.InTune), seconds)
	}
	s.note = m.Note
}

// number returns what players call the string at a place in the list. The last is 1.
func (s *Session) number(i int) int { return len(s.now.Strings.Keys) - i }

// whichString asks the player to lock the string that a doubtful match is of.
func (s *Session) whichString(m tuning.Match, hz float64) string {
	below, above := s.now.StringsAround(hz)
	if m.Harmonic > 1 && above >= 0 {
		below = m.String
	}
	var keys []string
	for _, i := range [...]int{below, above} {
		if i >= 0 && s.number(i) > mostNumbered {
			return "which string? Lock it with ← and →"
		} else if i >= 0 {
			keys = append(keys, fmt.Sprintf("%d for %s", s.number(i), s.now.Note(s.now.Open(i))))
		}
	}
	return "which string? Press " + strings.Join(keys, ", or ")
}
