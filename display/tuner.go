package display

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nift/nift/internal/plain"
	"github.com/nift/nift/internal/tuning"
)

// StrobePartials are the partials that the strobe's bands stand for. The higher
// turns faster, for the last cent.
var StrobePartials = [...]float64{1, 4}

// Tuner is the model of the tuner view.
type Tuner struct {
	Status
	// Note is the note aimed for, at TargetHz, and Cents the way above it. With
	// no pitch it has no name.
	Note            tuning.Note
	Cents, TargetHz float64
	Hz, SigmaHz     float64
	// Held says that the note has ended, and these are its last values.
	Held bool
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
	// Settings puts the tuning in words.
	Settings []string
}

// A Trace is a pitch in the past. With no pitch, Note has no name.
type Trace struct {
	Note  tuning.Note
	Cents float64
}

// An OpenString is a string of an instrument.
type OpenString struct {
	Note  tuning.Note
	Tuned bool
}

// IsInTune says whether cents, as the tuner shows them, are within width.
func IsInTune(cents, width float64) bool { return math.Abs(cents) < width+0.05 }

func (t Tuner) hasPitch() bool { return t.isLive() && t.Note.Name != "" }
func (t Tuner) sounds() bool   { return t.hasPitch() && !t.Held }
func (t Tuner) inTune() bool   { return IsInTune(t.Cents, t.InTune) }

// tint is the style of all that shows the pitch.
func (t Tuner) tint() style {
	switch {
	case !t.sounds():
		return faint
	case t.inTune():
		return good
	}
	return bad
}

func (t Tuner) draw(c *canvas) {
	b := page(c)
	size := t.noteSize(b)
	bands := []band{
		{rank: 2, least: 1, draw: t.drawTitle},
		{rank: 6, least: 1, draw: func(b box) { b.fields(t.settings()...) }},
		{rank: 11, least: 1},
		{rank: 0, least: max(1, pen{noteFont, size}.height()), draw: func(b box) { t.drawNote(b, size) }},
		{rank: 13, least: 1},
		{rank: 0, least: 1, draw: t.drawAdvice},
		{rank: 1, least: 1, draw: t.drawPointer},
		{rank: 1, least: 1, draw: t.drawScale},
		{rank: 7, least: 1, draw: t.drawScaleLabels},
		{rank: 8, least: len(StrobePartials), most: len(StrobePartials) * max(1, size-1), draw: t.drawStrobe},
		{rank: 12, least: 1},
		{rank: 9, least: 4, most: 24, draw: t.drawHistory},
		{rank: 4, least: 1, draw: t.drawLevel},
		{rank: 5, least: 1, draw: t.drawKeys},
	}
	if b.h < 5 { // the scale alone carries the needle
		bands[6].least = 0
	}
	if len(t.Strings) > 0 {
		bands[4] = band{rank: 3, least: 1, draw: t.drawStrings}
	}
	stack(b, bands)
}

// noteSize returns the size of pen for the note, or 0 for plain text.
func (t Tuner) noteSize(b box) int {
	const (
		rowsPerSize, spareRows = 8, 4 // the note takes under half of the height
		columnsPerSize         = 38   // for the longest name and the cents
		largest                = 4
	)
	size := min((b.h-spareRows)/rowsPerSize, b.w/columnsPerSize, largest)
	if size > 0 && !(pen{noteFont, size}).suits(b.look) {
		size--
	}
	return max(size, 0)
}

func (t Tuner) centsText() string {
	return signed(t.Cents, decimals(math.Abs(t.SigmaHz/t.Hz)*centsPerNeper, mostCentsDecimals))
}

func (t Tuner) drawNote(b box, size int) {
	if size == 0 {
		t.drawSmallNote(b)
		return
	}
	letters := pen{noteFont, size}
	if !t.hasPitch() {
		letters.write(b, (b.w-letters.width("-"))/2, 0, "-", faint)
		return
	}
	left, right := b.part(0, 0, b.w/2+size, b.h), b.part(b.w/2+2*size, 0, b.w, b.h)
	digits := pen{digitFont, (size + 1) / 2}
	octave := strconv.Itoa(t.Note.Octave)
	if !digits.suits(b.look) || size == 1 || t.Note.Degree > 0 {
		octave = strings.TrimPrefix(t.Note.String(), t.Note.Name)
		x := letters.write(left, max(0, left.w-letters.width(t.Note.Name)-size-len(octave))/2, 0, t.Note.Name, t.tint())
		b.text(x, b.h-1, octave, t.tint()|bold)
	} else {
		x := letters.write(left, max(0, left.w-letters.width(t.Note.Name)-size-digits.width(octave))/2, 0, t.Note.Name, t.tint())
		digits.write(b, x, b.h-digits.height(), octave, t.tint())
	}
	t.drawFigures(right, size)
}

// drawFigures draws the cents, as large as fits, over the frequency.
func (t Tuner) drawFigures(b box, size int) {
	cents, look := t.centsText(), t.tint()
	digits := pen{digitFont, size}
	for digits.size > 0 && (!digits.suits(b.look) || digits.width(cents) > b.w || digits.height() >= b.h) {
		digits.size--
	}
	hz := hertz(t.Hz, t.SigmaHz)
	if digits.size == 0 {
		b.centre(b.h/2-1, cents+" cents", look|bold)
		b.centre(b.h/2, hz, look&faint)
		return
	}
	// The last digit stays where it is as the others come and go.
	end := (b.w + max(digits.width("+00.0"), digits.width(cents))) / 2
	digits.write(b, min(end, b.w)-digits.width(cents), 0, cents, look)
	under := b.part(0, b.h-1, end, 1)
	if b.h-digits.height() > 1 {
		b.part(0, digits.height(), end, 1).right(0, "cents", look&faint)
		if aim := fmt.Sprintf("%s, aim %.2f", hz, t.TargetHz); len(aim) <= under.w {
			hz = aim
		}
	}
	under.right(0, hz, look&faint)
}

func (t Tuner) drawSmallNote(b box) {
	if !t.hasPitch() {
		b.centre(0, "no pitch", faint)
		return
	}
	note, cents, look := t.Note.String(), t.centsText(), t.tint()|bold
	if t.Held {
		note, look = "("+note+")", faint
	}
	if full := fmt.Sprintf("%-4s%6s cents", note, cents); len(full) <= b.w {
		b.fields(span{full, look}, span{fmt.Sprintf("%12s", hertz(t.Hz, t.SigmaHz)), look & faint})
	} else {
		b.centre(0, note+" "+cents, look)
	}
}

func (t Tuner) drawAdvice(b box) {
	text, short, look := "▼ sharp: tune down ▼", "▼ down", bad|bold
	switch {
	case !t.hasPitch():
		text, short, look = "no pitch: "+t.reason(), t.reason(), normal
	case t.Held:
		text, short, look = "HELD, now "+t.reason(), "HELD", normal
	case t.inTune():
		text, short, look = "   ▶▶  IN TUNE  ◀◀   ", " IN TUNE ", good|bold|reverse
	case t.Cents < 0:
		text, short = "▲ flat: tune up ▲", "▲ up"
	}
	if b.measure(text) > b.w {
		text = short
	}
	b.centre(0, text, look)
}

// drawStrings lists the strings, by number where there is room, with the one
// that sounds in brackets.
func (t Tuner) drawStrings(b box) {
	const numberedWidth = 11 // columns a string
	spans := make([]span, len(t.Strings))
	for i, s := range t.Strings {
		text, look := s.Note.String(), normal
		if len(t.Strings)*numberedWidth <= b.w {
			text = fmt.Sprintf("%d:%s", len(t.Strings)-i, text)
		}
		mark := " "
		if s.Tuned {
			mark, look = "✓", good
		}
		spans[i] = span{" " + text + mark + " ", look}
		if i != t.String || !t.sounds() {
			continue
		}
		if !t.inTune() {
			if mark = "▼"; t.Cents < 0 {
				mark = "▲"
			}
		}
		spans[i] = span{"[" + text + mark + "]", t.tint() | bold | reverse}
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

func (t Tuner) settings() []span {
	spans := make([]span, len(t.Settings))
	for i, words := range t.Settings {
		spans[i] = span{plain.Text(words), normal}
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
		"Keys last for this run: config.yaml keeps settings for good.",
	}}
}

// Line says the same as the view in one line of plain text.
func (t Tuner) Line() string {
	var parts []string
	if t.Input.Demo {
		parts = append(parts, demoLabel)
	}
	if t.sounds() {
		parts = append(parts, fmt.Sprintf("%-3s%s%12s%s%5s cents", t.Note, gutter, hertz(t.Hz, t.SigmaHz), gutter, t.centsText()))
		if t.hasTone() {
			parts = append(parts, t.Reading.Formula.String())
		}
	} else {
		parts = append(parts, "no pitch: "+t.reason())
	}
	if t.isLive() {
		parts = append(parts, decibels(t.Reading.LevelDB))
		if t.Clipped {
			parts = append(parts, "CLIP")
		}
	}
	return strings.Join(append(parts, fmt.Sprintf("dropped %d", t.Dropped)), gutter)
}
