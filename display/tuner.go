package display

import (
	"fmt"
	"math"
	"strings"

	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/support/escape"
	"github.com/nift/nift/internal/tuner"
)

// Tuner is the model of the tuner view.
type Tuner struct {
	Status
	tuner.State
}

// NewTuner returns the view of a tuner's state, which came from a feed.
func NewTuner(in Input, state tuner.State, f *tuner.Feed, stalled bool) Tuner {
	in.ThresholdDB = state.ThresholdDB
	return Tuner{Status{Input: in, Reading: f.Reading, Dropped: f.Lost, Stalled: stalled, Clipped: f.Clipped}, state}
}

func (t Tuner) hasPitch() bool { return t.isLive() && t.Note.Name != "" && !t.Strum }
func (t Tuner) sounds() bool   { return t.hasPitch() && !t.Held }
func (t Tuner) inDoubt() bool  { return t.Doubt != "" }
func (t Tuner) inTune() bool   { return tuner.IsInTune(t.Cents, t.InTune) && !t.inDoubt() }

// tint is the style of all that shows the pitch.
func (t Tuner) tint() style {
	switch {
	case !t.sounds():
		return faint
	case t.inDoubt():
		return normal
	case t.inTune():
		return good
	}
	return bad
}

func (t Tuner) draw(c *canvas) {
	b := page(c)
	if t.NoteAxis != nil {
		t.drawSinger(b)
		return
	}
	if t.Strum {
		t.drawStrum(b)
		return
	}
	size := t.noteSize(b)
	const pointerRows, fullRows = 5, 24 // in fewer, the scale alone has the needle; and the history is low
	pointer, history, openStrings := 0, 4, 0
	if b.h >= pointerRows {
		pointer = 1
	}
	if len(t.Strings) > 0 {
		openStrings = 1
	} else if b.h >= fullRows {
		history = 6
	}
	stack(b, []band{
		{rank: 2, least: 1, draw: t.drawTitle},
		{rank: 6, least: 1, draw: func(b box) { b.fields(t.settings()...) }},
		{rank: 3, least: openStrings, draw: t.drawStrings},
		{rank: 1, least: min(len(t.Guide), 1), draw: func(b box) { b.centre(0, t.Guide, bold) }},
		{rank: 11, least: 1},
		{rank: 0, least: max(1, pen{noteFont, size}.height()), draw: func(b box) { t.drawNote(b, size) }},
		{rank: 10, least: 1, draw: t.drawRemarks},
		{rank: 0, least: 1, draw: t.drawAdvice},
		{rank: 1, least: pointer, draw: t.drawPointer},
		{rank: 1, least: 1, draw: t.drawScale},
		{rank: 7, least: 1, draw: t.drawScaleLabels},
		{rank: 8, least: len(tuner.StrobePartials), most: len(tuner.StrobePartials) * max(1, size-1), draw: t.drawStrobe},
		{rank: 13, least: 1},
		{rank: 9, least: history, most: 24, draw: t.drawHistory},
		{rank: 4, least: 1, draw: t.drawLevel},
		{rank: 5, least: 1, draw: t.drawKeys},
	})
}

func (t Tuner) drawAdvice(b box) {
	text, short, look := "▼ sharp: tune down ▼", "▼ down", bad|bold
	switch {
	case !t.sounds() && t.Tone.Name != "" && t.isLive():
		text, short, look = "listening for you over the tone", "listening", normal
		if t.Held {
			text, short = "HELD, now "+text, "HELD"
		}
	case !t.hasPitch():
		text, short, look = "no pitch: "+t.reason(), t.reason(), normal
	case t.Held:
		text, short, look = "HELD, now "+t.reason(), "HELD", normal
	case t.inDoubt():
		text, short, look = t.Doubt, t.Doubt, bold
	case t.inTune():
		text, short, look = "   ▶▶  IN TUNE  ◀◀   ", " IN TUNE ", good|bold|reverse
	case t.Cents < 0:
		text, short = "▲ flat: tune up ▲", "▲ up"
	}
	if t.NoteAxis != nil { // a voice has no peg
		text = strings.NewReplacer(": tune up", "", ": tune down", "").Replace(text)
	}
	if b.measure(text) > b.w {
		text = short
	}
	b.centre(0, text, look)
}

// remarks says what else there is to know of the sound.
func (t Tuner) remarks() (spans []span) {
	if t.sounds() && t.Harmonic > 1 {
		name := [...]string{2: "octave", 3: "3rd harmonic", 4: "4th harmonic"}[t.Harmonic]
		spans = append(spans, span{fmt.Sprintf("%s of string %d", name, len(t.Strings)-t.String), normal})
	}
	if t.hasPitch() && t.PianoKey >= 1 && t.PianoKey <= piano.Keys {
		spans = append(spans, span{fmt.Sprint("key ", t.PianoKey), t.tint() & faint})
	}
	if t.sounds() {
		spans = append(spans, t.pitchRemarks()...)
	}
	if v := t.Vibrato; t.sounds() && v.Rate > 0 {
		spans = append(spans, span{fmt.Sprintf("vibrato %.1f Hz ±%.0f cents", v.Rate, v.Width), normal})
	}
	switch {
	case t.ToneFailure != nil:
		spans = append(spans, span{"no tone: " + escape.Text(t.ToneFailure.Error()), bad})
	case t.Tone.Name != "":
		spans = append(spans, span{"sounding " + t.Tone.String(), trace})
	}
	return spans
}

// pitchRemarks warns of a locked note that is far off, and tells of a second tone.
func (t Tuner) pitchRemarks() (spans []span) {
	const farCents = 150
	if semitones := math.Round(t.Cents / 100); t.Locked && math.Abs(t.Cents) > farCents {
		spans = append(spans, span{fmt.Sprintf("%+.0f semitones: check that it is the right string", semitones), bold})
	}
	if o := t.Other; o.Hz != 0 {
		spans = append(spans, span{fmt.Sprintf("with %s %s", o.Note, knownCents(o.Cents, o.Hz, o.SigmaHz)), normal})
	}
	switch {
	case t.Beat > 0 && t.Other.Hz == 0:
		spans = append(spans, span{fmt.Sprintf("unison beats %.1f a second", t.Beat), bad})
	case t.Other.Hz != 0:
		spans = append(spans, span{fmt.Sprintf("beats %.1f a second", t.Beat), normal})
	}
	return spans
}

func (t Tuner) drawRemarks(b box) { b.fields(t.remarks()...) }

// drawStrings lists the strings, by number where there is room, with the one
// that sounds in brackets.
func (t Tuner) drawStrings(b box) {
	const numberedWidth = 11 // columns a string
	spans := make([]span, len(t.Strings))
	for i := range spans {
		spans[i] = t.stringLabel(i, len(spans)*numberedWidth <= b.w)
	}
	width := func() (sum int) {
		for _, s := range spans {
			sum += b.measure(s.text)
		}
		return sum
	}
	// Leave out the strings furthest from the one that sounds.
	for first := 0; width() > b.w && len(spans) > 1; {
		if t.String-first > len(spans)/2 {
			spans, first = spans[1:], first+1
		} else {
			spans = spans[:len(spans)-1]
		}
	}
	gap := max(0, min(2, (b.w-width())/len(spans)))
	x := max(0, b.w-width()-gap*(len(spans)-1)) / 2
	for _, s := range spans {
		x = b.text(x, 0, s.text, s.style) + gap
	}
}

// stringLabel returns the name of the string at an index, with its mark.
func (t Tuner) stringLabel(i int, numbered bool) span {
	text, mark, look := t.Strings[i].Note.String(), " ", normal
	if numbered {
		text = fmt.Sprintf("%d:%s", len(t.Strings)-i, text)
	}
	if t.Strings[i].Tuned {
		mark, look = "✓", good
	}
	switch {
	case i != t.String || !t.sounds():
		return span{" " + text + mark + " ", look}
	case t.inTune():
	case t.Cents < 0:
		mark = "▲"
	default:
		mark = "▼"
	}
	return span{"[" + text + mark + "]", t.tint() | bold | reverse}
}

func (t Tuner) settings() []span {
	spans := make([]span, len(t.Settings))
	for i, words := range t.Settings {
		spans[i] = span{escape.Text(words), normal}
	}
	return spans
}

func (t Tuner) drawKeys(b box) {
	formula := unknown
	if t.hasTone() {
		formula = t.Reading.Formula.String()
	}
	t.drawFooter(b, "? help   q quit", fmt.Sprintf("formula %-8s", formula))
}

func (t Tuner) help() help {
	return help{keys: tunerKeys, state: t.settings(), notes: []string{
		"The needle's scale is finest in the middle.",
		"The strobe runs right when sharp, left when flat, and stands",
		"still in tune. Its lower band is four times as sensitive.",
		"To keep a change for next time, put it in config.yaml.",
	}}
}

// Line says the same as the view in one line of plain text.
func (t Tuner) Line() string {
	var parts []string
	if t.Input.Demo {
		parts = append(parts, demoLabel)
	}
	switch {
	case t.Strum:
		parts = append(parts, t.strumWords()...)
	case t.sounds():
		parts = append(parts,
			fmt.Sprintf("%-3s%s%12s%s%5s cents", t.Note, gutter, hertz(t.Hz, t.SigmaHz), gutter, t.centsText()))
		if t.hasTone() {
			parts = append(parts, t.Reading.Formula.String())
		}
	default:
		parts = append(parts, "no pitch: "+t.reason())
	}
	if t.sounds() && t.inDoubt() {
		parts = append(parts, t.Doubt)
	}
	if t.Guide != "" {
		parts = append(parts, t.Guide)
	}
	for _, remark := range t.remarks() {
		parts = append(parts, remark.text)
	}
	if t.isLive() {
		parts = append(parts, decibels(t.Reading.LevelDB))
		if t.Clipped {
			parts = append(parts, "CLIP")
		}
	}
	return strings.Join(append(parts, fmt.Sprintf("dropped %d", t.Dropped)), gutter)
}
