package tuner

import (
	"fmt"
	"math"
	"slices"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/tuning"
)

const (
	// mostStrobeTurn is the most that a band moves in a frame. Any more, and it
	// would seem to run backwards.
	mostStrobeTurn = 0.3
	keyA4          = 69
)

// Settings are what the keys change.
type Settings struct {
	tuning.Tuning
	// InTune is how many cents each way count as in tune.
	InTune float64
	// Singer shows a pitch curve in place of the needle.
	Singer bool
	// Strum shows all the strings at once, until one is plucked alone.
	Strum bool
	// ThresholdDB is the level under which there is no pitch.
	ThresholdDB float64
}

// A Speaker sounds the reference tone, as a drone.Player does.
type Speaker interface {
	Sound(hz, seconds float64)
	Status() (on bool, err error)
}

// A Session holds the settings, and makes the tuner's [State].
type Session struct {
	now, start Settings
	scales     []tuning.Scale
	presets    []tuning.Strings

	speaker                    Speaker
	aimHz, toneHz, toneSeconds float64

	cycles, seconds float64 // of the feed, at the last frame
	strobe          [len(StrobePartials)]float64
	ticks           []tick // by string
	locked          int    // the place of the string that is locked, or -1
	guide           guide
	note            tuning.Note
	clock           float64 // seconds of signal, at the last frame
	history         []Trace
	axis            NoteAxis
}

// NewSession returns a Session that is not yet sounding a tone.
func NewSession(settings Settings, speaker Speaker) *Session {
	s := &Session{
		now: settings, start: settings, scales: tuning.Temperaments, presets: tuning.Presets, speaker: speaker,
		aimHz: settings.Hz(keyA4),
	}
	if s.scaleIndex() < 0 {
		s.scales = append(slices.Clone(s.scales), settings.Scale)
	}
	if s.presetIndex() < 0 {
		s.presets = append(slices.Clone(s.presets), settings.Strings)
	}
	s.ticks = make([]tick, len(settings.Strings.Keys))
	s.findLocked()
	return s
}

// State returns the tuner's state for a feed. It is valid until the next call.
func (s *Session) State(f *Feed, stalled bool) State {
	aimed, all := s.now.Tuning, s.now.Chromatic()
	if s.now.Singer {
		aimed = all
	}
	m := State{InTune: s.now.InTune, ThresholdDB: s.now.ThresholdDB, String: -1}
	targets := s.strumTargets()
	isCurrent := slices.Equal(targets, f.chord.targets)
	m.Strum = len(targets) > 0 && (!isCurrent || !f.chord.single)
	m.History, m.HistoryStep = s.trace(f, &aimed)
	cycles, seconds := f.Cycles-s.cycles, f.Seconds-s.seconds
	s.cycles, s.seconds = f.Cycles, f.Seconds
	if f.Pitch.Hz != 0 && !stalled {
		s.showPitch(&m, f, &aimed, seconds)
		s.turnStrobe(cycles - m.TargetHz*seconds)
	}
	m.Settings, m.Guide = s.describe(), s.guideWords()
	if s.now.Singer {
		s.axis.tuning = all
		m.NoteAxis = &s.axis
	}
	var on bool
	on, m.ToneFailure = s.speaker.Status()
	if on {
		match, _ := all.Nearest(s.toneHz)
		m.Tone = match.Note
	}
	m.Strobe, m.Locked = s.strobe, s.now.Lock != 0
	for i := range aimed.Strings.Keys {
		m.Strings = append(m.Strings, OpenString{Note: aimed.Note(aimed.Open(i)), Tuned: s.ticks[i].tuned})
	}
	if m.Strum && isCurrent && !stalled {
		s.showChord(&m, &f.chord, f.clock-s.clock)
	}
	s.clock = f.clock
	return m
}

// showPitch fills in the note that a feed is aiming for, which has sounded for so many seconds since the last frame.
func (s *Session) showPitch(m *State, f *Feed, aimed *tuning.Tuning, seconds float64) {
	hz := math.Abs(f.Pitch.Hz)
	match, _ := aimed.Aim(hz, f.Key)
	if match.String >= 0 && s.locked >= 0 { // two strings may have the same note
		match.String = s.locked
	}
	if s.guide.on && !s.now.Singer {
		m.Doubt = s.finishedString(f, match.Cents)
	}
	if !m.Strum && m.Doubt == "" {
		s.tickOff(match, hz, seconds)
		if s.guide.on && match.String >= 0 {
			s.followGuide(f, match.Cents, seconds)
		}
	}
	switch {
	case match.Doubtful:
		m.Doubt = s.whichString(match, hz)
	case f.KeyInDoubt && aimed.Lock == 0:
		m.Doubt = "which key? Play a few others, or lock it with enter, ← and →"
	}
	all := aimed.Chromatic()
	if m.Doubt != "" {
		match, _ = all.Aim(hz, f.Key)
	}
	m.Note, m.Cents, m.String, m.Harmonic = match.Note, match.Cents, match.String, match.Harmonic
	m.Hz, m.SigmaHz, m.Held, m.Vibrato, m.Beat = f.Pitch.Hz, f.Pitch.SigmaHz, f.Held, f.Vibrato, f.Beat
	m.TargetHz = hz / dsp.Ratio(match.Cents)
	s.aimHz = m.TargetHz
	if len(aimed.Stretch.Cents) > 0 {
		m.PianoKey = int(aimed.KeyAt(match.Step)-aimed.Stretch.First) + 1
	}
	s.axis.follow(height(aimed, match), seconds)
	unlocked := *aimed
	unlocked.Lock = 0
	other, ok := unlocked.Nearest(f.Other.Hz)
	if other.Doubtful {
		other, _ = all.Nearest(f.Other.Hz)
	}
	if ok {
		m.Other = OpenString{Note: other.Note, Pitch: f.Other, Cents: other.Cents}
	}
}

// turnStrobe moves the bands by the cycles that the tone gained on its note.
func (s *Session) turnStrobe(gained float64) {
	for i, partial := range StrobePartials {
		turn := s.strobe[i] + max(-mostStrobeTurn, min(gained*partial, mostStrobeTurn))
		s.strobe[i] = turn - math.Floor(turn)
	}
}

// trace returns the history and the seconds between its entries. The needle's has every other one, steadied.
func (s *Session) trace(f *Feed, aimed *tuning.Tuning) ([]Trace, float64) {
	stride := int64(2)
	if s.now.Singer {
		stride = 1
	}
	s.history = s.history[:0]
	for i := (max(0, f.entries-stride*widestHistory) + stride - 1) / stride * stride; i < f.entries; i += stride {
		entry, trace := f.history[i%historySize], Trace{}
		if s.now.Singer {
			entry.steady = entry.raw
		}
		if match, ok := aimed.Aim(float64(entry.steady), tuning.Key(entry.key)); ok && !match.Doubtful {
			trace = Trace{Note: match.Note, Cents: match.Cents, Height: height(aimed, match)}
		}
		s.history = append(s.history, trace)
	}
	return s.history, float64(stride) * historyStep
}

// describe puts the settings in words.
func (s *Session) describe() []string {
	t := &s.now
	words := []string{fmt.Sprintf("A4 %.6g Hz", t.A4), t.Scale.Name}
	if t.Scale.Name != tuning.Temperaments[0].Name || t.Root != 0 {
		words[1] += " on " + t.RootName()
	}
	if t.Stretch.Guessed {
		words = append(words, "stretch guessed: measure more keys")
	} else if len(t.Stretch.Cents) > 0 {
		words = append(words, "stretched")
	}
	if t.Transpose != 0 {
		words = append(words, "for "+tuning.InstrumentKey(t.Transpose)+" instrument")
	}
	if t.Lock != 0 && !t.Singer {
		words = append(words, "locked to "+t.Note(t.Locked()).String())
	}
	if len(t.Strings.Keys) > 0 && !t.Singer {
		words = append(words, t.Strings.Name+" strings")
		if t.Capo != 0 {
			words = append(words, fmt.Sprint("capo ", t.Capo))
		}
	}
	if len(s.strumTargets()) > 0 {
		words = append(words, "strum")
	}
	if t.ThresholdDB != s.start.ThresholdDB {
		words = append(words, fmt.Sprintf("threshold %g dB", t.ThresholdDB))
	}
	return append(words, fmt.Sprintf("±%g cents", t.InTune))
}
