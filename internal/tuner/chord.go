package tuner

import (
	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/strum"
)

// A chordFeed is the pitch of each string in a strum.
type chordFeed struct {
	targets []float64 // Hz; never changed
	strings [strum.MostStrings]struct {
		Pitch
		held bool
		at   float64 // when it was last heard
	}
	// single says that what was played last was one note.
	single bool
}

// A chordNeedle is to the strings of a strum what a [Needle] is to one note. It allocates nothing.
type chordNeedle struct {
	meter   *strum.Meter
	rate    float64
	targets []float64
	heard   bool
	feed    chordFeed
}

func (n *chordNeedle) write(samples []float32, whole *estimator.Reading) *chordFeed {
	return n.follow(n.meter.Write(samples, whole), whole)
}

// follow takes the meter's chord, and the tracker's reading of the whole sound.
func (n *chordNeedle) follow(c *strum.Chord, whole *estimator.Reading) *chordFeed {
	f, now := &n.feed, float64(whole.Samples)/n.rate
	isNew := c.Heard > 0 && !n.heard // what is held is then of an earlier strum
	f.targets, n.heard = n.targets, c.Heard > 0
	for i := range f.targets {
		switch s, r := &f.strings[i], &c.Strings[i]; {
		case r.State == estimator.StateTone:
			s.Pitch, s.held, s.at = Pitch{r.Hz, r.SigmaHz}, false, now
		case isNew, now-s.at > holdTime:
			s.Pitch = Pitch{}
		default:
			s.held = true
		}
	}
	switch {
	case c.Struck > 1:
		f.single = false
	case c.Settled && whole.State == estimator.StateTone && (c.Struck == 1 || c.Heard == 0):
		f.single = true
	}
	return f
}

// strumTargets returns the frequencies of the strings, if they are to be measured at once.
func (s *Session) strumTargets() []float64 {
	if t := &s.now; t.Strum && !t.Singer && t.Lock == 0 && len(t.Strings.Keys) <= strum.MostStrings {
		return t.OpenHz()
	}
	return nil
}

// showChord gives the strings their pitches from a strum, and ticks them off.
func (s *Session) showChord(m *State, f *chordFeed, seconds float64) {
	for i, hz := range f.targets {
		heard, open := &f.strings[i], &m.Strings[i]
		if heard.Hz == 0 {
			continue
		}
		open.Pitch, open.Cents, open.Held = heard.Pitch, dsp.Cents(heard.Hz/hz), heard.held
		if !heard.held {
			s.ticks[i].count(IsInTune(open.Cents, s.now.InTune), seconds)
			open.Tuned = s.ticks[i].tuned
		}
	}
}
