package tuner

import (
	"math"

	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/music/vibrato"
)

// StrobePartials are the partials that the strobe's bands stand for. The higher
// turns faster, for the last cent.
var StrobePartials = [...]float64{1, 4}

// A State is all that a tuner has to show at one moment.
type State struct {
	// Note is the note aimed for, at TargetHz, and Cents the way above it. With
	// no pitch it has no name.
	Note            tuning.Note
	Cents, TargetHz float64
	Hz, SigmaHz     float64
	// Held says that the note has ended, and these are its last values.
	Held    bool
	Vibrato vibrato.Swing
	// Doubt, unless empty, says why there is no advice, and what to do about that. Note is then just the nearest.
	Doubt string
	// Locked says that only one note is aimed for.
	Locked bool
	// Guide is what the guide wants next, or has concluded.
	Guide string
	// Other is the second note of an interval. It has no name if there is none.
	Other OpenString
	// ThresholdDB is the level under which there is no pitch.
	ThresholdDB float64
	// InTune is how many cents each way count as in tune.
	InTune float64
	// Strobe is how far each band has turned, from 0 to 1.
	Strobe [len(StrobePartials)]float64
	// History ends at the present, and has an entry every HistoryStep seconds.
	History     []Trace
	HistoryStep float64
	// String is the place in Strings of the one that sounds, or -1.
	Strings []OpenString
	String  int
	// Harmonic is the one of that string that sounds: 1 for the open string.
	Harmonic int
	// Strum says that the Strings are to be shown side by side, in place of the needle.
	Strum bool
	// PianoKey counts from 1 at A0, and is 0 without a piano's profile.
	// Beat is the rate in Hz at which two tones beat, or 0.
	PianoKey int
	Beat     float64
	// NoteAxis is nil unless it is to be shown in place of the needle.
	NoteAxis *NoteAxis
	// Tone is the reference tone's note. It has no name while there is none.
	Tone        tuning.Note
	ToneFailure error
	// Settings puts the tuning in words.
	Settings []string
}

// A Trace is a pitch in the past. With no pitch, Note has no name.
type Trace struct {
	Note  tuning.Note
	Cents float64
	// Height is its place on a [NoteAxis].
	Height float64
}

// An OpenString is a string of an instrument.
type OpenString struct {
	Note  tuning.Note
	Tuned bool
	// The rest is as in [State], and is set only for a string that is heard in a strum.
	Pitch
	Cents float64
	Held  bool
}

// IsInTune says whether cents, as the tuner shows them, are within width.
func IsInTune(cents, width float64) bool { return math.Abs(cents) < width+0.05 }
