package tuner

import (
	"fmt"
	"math"

	"github.com/nift/nift/internal/dsp"
)

const (
	// A string that has moved by farCents changes the pull on the neck, and so the pitch of the others.
	farCents = 30
	// It must have been that far out for farTime seconds, which is longer than the sharp start of a pluck.
	farTime = 0.3
	// A pitch within doneCents of a string that has its tick is probably that string again.
	doneCents = 25
)

// A guide goes through the strings in turn. The zero value is not guiding.
type guide struct {
	on      bool
	farFor  float64 // seconds for which any string was far out
	changes int64   // of the feed, when it last moved on
	// verdict is what to say once all the strings are done.
	verdict string
}

// startGuide begins a round.
func (s *Session) startGuide() {
	s.guide, s.now.Singer = guide{on: true, changes: -1}, false
	clear(s.ticks)
	s.lockString(0)
}

// followGuide takes so many seconds of a pitch that is the locked string's. It moves on if that is now in tune.
func (s *Session) followGuide(f *Feed, cents, seconds float64) {
	g := &s.guide
	if math.Abs(cents) > farCents {
		g.farFor += seconds
	}
	if !s.ticks[s.locked].tuned {
		return
	}
	g.changes = f.Changes
	for step := range s.ticks {
		if next := (s.locked + step) % len(s.ticks); !s.ticks[next].tuned {
			s.lockString(next)
			return
		}
	}
	far := g.farFor > farTime
	s.unlock()
	g.verdict = "all the strings are in tune"
	if far {
		g.verdict = "the strings have pulled each other: press g for a second round"
	}
}

// guideWords says what to do next, or nothing.
func (s *Session) guideWords() string {
	if !s.guide.on {
		return s.guide.verdict
	}
	return fmt.Sprintf("play string %d, %s", s.number(s.locked), s.now.Note(s.now.Open(s.locked)))
}

// finishedString says so if a pitch may be that of a string that is done, and not of the one that is wanted.
func (s *Session) finishedString(f *Feed, cents float64) string {
	for i, t := range s.ticks {
		if i == s.locked || !t.tuned || math.Abs(dsp.Cents(f.Pitch.Hz/s.now.Hz(s.now.Open(i)))) > doneCents {
			continue
		}
		way := "up"
		if cents > 0 {
			way = "down"
		}
		switch {
		case f.Changes == s.guide.changes:
			return fmt.Sprintf("string %d is in tune: now play string %d", s.number(i), s.number(s.locked))
		case s.now.Open(i) != s.now.Open(s.locked):
			return fmt.Sprintf("that is string %d's note: if you play string %d, tune %s", s.number(i), s.number(s.locked), way)
		}
	}
	return ""
}
