package display

import (
	"fmt"
	"math"
	"slices"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/tuner"
)

// drawStrum is the tuner's view with a gauge for each string in place of the needle.
func (t Tuner) drawStrum(b box) {
	const axis, widestString = 4, 14 // columns
	n, margin := len(t.Strings), 0
	if b.w >= 2*axis+n*widestString/2 {
		margin = axis
	}
	width := min((b.w-2*margin)/n, widestString)
	left := (b.w - n*width) / 2
	each := func(draw func(box, int)) func(box) {
		return func(b box) {
			for i := range n {
				draw(b.part(left+i*width, 0, width, b.h), i)
			}
		}
	}
	stack(b, []band{
		{rank: 4, least: 1, draw: t.drawTitle},
		{rank: 7, least: 1, draw: func(b box) { b.fields(t.settings()...) }},
		{rank: 9, least: 1},
		{rank: 1, least: 1, draw: each(t.drawStringName)},
		{rank: 3, least: 3, most: 25, draw: func(b box) {
			b.h -= 1 - b.h%2 // an odd number of rows has a middle one for 0 cents
			each(t.drawStringGauge)(b)
			if margin > 0 {
				drawCentsAxis(b.part(left-axis, 0, axis-1, b.h))
			}
		}},
		{rank: 0, least: 1, draw: each(t.drawStringCents)},
		{rank: 2, least: 1, draw: each(t.drawStringAdvice)},
		{rank: 10, least: 1},
		{rank: 5, least: 1, draw: func(b box) { b.fields(append([]span{{t.strumStatus(), normal}}, t.remarks()...)...) }},
		{rank: 8, least: 1, draw: t.drawLevel},
		{rank: 6, least: 1, draw: t.drawKeys},
	})
}

func (t Tuner) stringTint(s tuner.OpenString) style {
	switch {
	case s.Hz == 0 || s.Held:
		return faint
	case tuner.IsInTune(s.Cents, t.InTune):
		return good
	}
	return bad
}

// fitting returns the first of some texts that leaves a column free, or else the last.
func (b box) fitting(texts ...string) string {
	i := slices.IndexFunc(texts, func(text string) bool { return b.measure(text) < b.w })
	return texts[(i+len(texts))%len(texts)]
}

func (t Tuner) drawStringName(b box, i int) {
	const numberedWidth = 8 // columns
	name, look := t.Strings[i].Note.String(), bold
	if t.Strings[i].Tuned {
		name, look = name+"✓", bold|good
	}
	if b.w >= numberedWidth {
		name = fmt.Sprintf("%d:%s", len(t.Strings)-i, name)
	}
	b.centre(0, name, look)
}

// drawStringGauge draws a bar from the middle row: upwards if the string is sharp.
func (t Tuner) drawStringGauge(b box, i int) {
	s, middle := t.Strings[i], b.h/2
	b.fill(0, middle, b.w, '─', faint)
	if s.Hz == 0 {
		return
	}
	rows, glyph := 0, '█'
	if !tuner.IsInTune(s.Cents, t.InTune) {
		rows = int(math.Copysign(max(1, math.Round(math.Abs(deflection(s.Cents))*float64(middle))), s.Cents))
	}
	if s.Held {
		glyph = '░'
	}
	bar := b.middle(max(1, b.w/2-1))
	for y := min(0, rows); y <= max(0, rows); y++ {
		bar.fill(0, middle-y, bar.w, glyph, t.stringTint(s))
	}
}

func (t Tuner) drawStringCents(b box, i int) {
	s, text := t.Strings[i], unknown
	if s.Hz != 0 {
		text = b.fitting(knownCents(s.Cents, s.Hz, s.SigmaHz), signed(s.Cents, 0))
	}
	b.centre(0, text, t.stringTint(s)|bold)
}

func (t Tuner) drawStringAdvice(b box, i int) {
	s := t.Strings[i]
	text := b.fitting("▼ down", "▼")
	switch {
	case s.Hz == 0:
		return
	case s.Held:
		text = b.fitting("HELD", "H")
	case tuner.IsInTune(s.Cents, t.InTune):
		text = b.fitting("IN TUNE", "OK", "✓")
	case s.Cents < 0:
		text = b.fitting("▲ up", "▲")
	}
	b.centre(0, text, t.stringTint(s))
}

func (t Tuner) strumStatus() string {
	switch {
	case !t.isLive() || t.Reading.LevelDB <= estimator.FloorDB:
		return "no pitch: " + t.reason()
	case !slices.ContainsFunc(t.Strings, func(s tuner.OpenString) bool { return s.Hz != 0 }):
		return "strum the open strings"
	}
	return "pluck one string for the needle"
}

// strumWords says what drawStrum shows, but nothing that is held.
func (t Tuner) strumWords() (words []string) {
	for _, s := range t.Strings {
		cents := unknown
		if s.Hz != 0 && !s.Held {
			cents = knownCents(s.Cents, s.Hz, s.SigmaHz)
		}
		words = append(words, fmt.Sprintf("%s %5s", s.Note, cents))
	}
	return words
}
