package tuner

import (
	"fmt"
	"math"
	"slices"

	"github.com/nift/nift/internal/control"
	"github.com/nift/nift/internal/tuning"
)

const (
	// mostStrobeTurn is the most that a band moves in a frame. Any more, and it
	// would seem to run backwards.
	mostStrobeTurn = 0.3
	// A string that has stayed in tune for tunedTime seconds is ticked off.
	tunedTime = 0.5
	semitones = 12
)

// inTuneSteps are the widths in cents that the keys go through.
var inTuneSteps = []float64{tuning.NarrowestInTune, 0.2, 0.5, 1, 2, 3, 5, 10, tuning.WidestInTune}

// A Session holds the settings that keys change, and makes the tuner's [State].
type Session struct {
	now, start settings
	scales     []tuning.Scale
	presets    []tuning.Strings

	cycles, seconds float64 // of the feed, at the last frame
	strobe          [len(StrobePartials)]float64
	tuned           []bool  // by string
	inTuneFor       float64 // seconds
	note            tuning.Note
	history         []Trace
}

type settings struct {
	tuning.Tuning
	inTune float64
}

// NewSession returns a Session in which inTune cents each way are in tune.
func NewSession(t tuning.Tuning, inTune float64) *Session {
	s := &Session{now: settings{t, inTune}, scales: tuning.Temperaments, presets: tuning.Presets}
	s.start = s.now
	if s.scaleIndex() < 0 {
		s.scales = append(slices.Clone(s.scales), t.Scale)
	}
	if s.presetIndex() < 0 {
		s.presets = append(slices.Clone(s.presets), t.Strings)
	}
	s.tuned = make([]bool, len(t.Strings.Keys))
	return s
}

func (s *Session) scaleIndex() int {
	return slices.IndexFunc(s.scales, func(c tuning.Scale) bool { return c.Name == s.now.Scale.Name })
}

func (s *Session) presetIndex() int {
	return slices.IndexFunc(s.presets, func(p tuning.Strings) bool { return p.Name == s.now.Strings.Name })
}

// Press carries out a request.
func (s *Session) Press(r control.Request) {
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
		if t.Transpose = around(was, semitones); t.Lock != 0 {
			t.Lock += tuning.Key(t.Transpose - was) // the search stays where it is
		}
	case control.ChangeNames:
		t.Names = tuning.AllNames[around(slices.Index(tuning.AllNames, t.Names), len(tuning.AllNames))]
	case control.ChangeStrings:
		t.Strings = s.presets[around(s.presetIndex(), len(s.presets))]
	case control.ChangeWidth:
		i, exact := slices.BinarySearch(inTuneSteps, t.inTune)
		if exact || r.By < 0 {
			i += r.By
		}
		t.inTune = inTuneSteps[max(0, min(i, len(inTuneSteps)-1))]
	case control.Reset:
		*t = s.start
	}
	if r.Action != control.ChangeNames {
		s.tuned, s.inTuneFor = make([]bool, len(t.Strings.Keys)), 0
	}
}

// State returns the tuner's state for a feed. It is valid until the next call.
func (s *Session) State(f *Feed, stalled bool) State {
	m := State{
		InTune: s.now.inTune, Settings: s.describe(), History: s.trace(f), HistoryStep: HistoryStep, String: -1,
	}
	cycles, seconds := f.Cycles-s.cycles, f.Seconds-s.seconds
	s.cycles, s.seconds = f.Cycles, f.Seconds
	if match, ok := s.now.Nearest(f.Pitch.Hz); ok && !stalled {
		m.Note, m.Cents, m.String = match.Note, match.Cents, match.String
		m.Hz, m.SigmaHz, m.Held = f.Pitch.Hz, f.Pitch.SigmaHz, f.Held
		m.TargetHz = math.Abs(m.Hz) / math.Exp(match.Cents/centsPerNeper)
		s.turnStrobe(cycles - m.TargetHz*seconds)
		s.tickOff(match, seconds)
	}
	m.Strobe = s.strobe
	for i, key := range s.now.Strings.Keys {
		m.Strings = append(m.Strings, OpenString{Note: s.now.Note(key), Tuned: s.tuned[i]})
	}
	return m
}

// turnStrobe moves the bands by the cycles that the tone gained on its note.
func (s *Session) turnStrobe(gained float64) {
	for i, partial := range StrobePartials {
		turn := s.strobe[i] + max(-mostStrobeTurn, min(gained*partial, mostStrobeTurn))
		s.strobe[i] = turn - math.Floor(turn)
	}
}

// tickOff marks a string that stays in tune, and unmarks one that stays out.
func (s *Session) tickOff(m tuning.Match, seconds float64) {
	if !IsInTune(m.Cents, s.now.inTune) {
		seconds = -seconds
	}
	if m.Note != s.note || seconds*s.inTuneFor < 0 {
		s.note, s.inTuneFor = m.Note, 0
	}
	if s.inTuneFor += seconds; m.String >= 0 && math.Abs(s.inTuneFor) >= tunedTime {
		s.tuned[m.String] = s.inTuneFor > 0
	}
}

func (s *Session) trace(f *Feed) []Trace {
	s.history = s.history[:0]
	for i := max(0, f.entries-historySize); i < f.entries; i++ {
		var match tuning.Match
		if hz := f.history[i%historySize]; hz != 0 {
			match, _ = s.now.Nearest(float64(hz))
		}
		s.history = append(s.history, Trace{Note: match.Note, Cents: match.Cents})
	}
	return s.history
}

// describe puts the settings in words.
func (s *Session) describe() []string {
	t := &s.now
	words := []string{fmt.Sprintf("A4 %.6g Hz", t.A4), t.Scale.Name}
	if t.Scale.Name != tuning.Temperaments[0].Name || t.Root != 0 {
		words[1] += " on " + t.Names.Of(tuning.Key(t.Root))
	}
	if t.Transpose != 0 {
		words = append(words, "for "+tuning.InstrumentKey(t.Transpose)+" instrument")
	}
	if t.Lock != 0 {
		words = append(words, "locked to "+t.Note(t.Lock-tuning.Key(t.Transpose)).String())
	}
	if len(t.Strings.Keys) > 0 {
		words = append(words, t.Strings.Name+" strings")
	}
	return append(words, fmt.Sprintf("±%g cents", t.inTune))
}
