package display

import (
	"fmt"
	"math"

	"github.com/nift/nift/internal/tuner"
)

// drawSinger is the tuner's view with a pitch curve in place of the needle.
func (t Tuner) drawSinger(b box) {
	stack(b, []band{
		{rank: 3, least: 1, draw: t.drawTitle},
		{rank: 6, least: 1, draw: func(b box) { b.fields(t.settings()...) }},
		{rank: 0, least: 1, draw: t.drawSmallNote},
		{rank: 2, least: 1, draw: t.drawAdvice},
		{rank: 7, least: 1, draw: t.drawRemarks},
		{rank: 1, least: 3, most: 60, draw: t.drawPitchCurve},
		{rank: 4, least: 1, draw: t.drawLevel},
		{rank: 5, least: 1, draw: t.drawKeys},
	})
}

// drawPitchCurve draws the pitch of the last seconds as one curve, over a line for each note.
func (t Tuner) drawPitchCurve(b box) {
	const axis, fewestNotes = 8, 8 // columns for a name; notes in view
	rowsPerNote := max(1, b.h/fewestNotes)
	plot, middleRow := b.part(0, 0, b.w-axis, b.h), b.h/2
	middle := math.Round(t.NoteAxis.Middle * float64(rowsPerNote)) // in rows
	for y := range b.h {
		if rows := int(middle) + middleRow - y; rows%rowsPerNote == 0 {
			note, look := t.NoteAxis.NoteAt(rows/rowsPerNote), faint
			if t.sounds() && note == t.Note {
				look = t.tint() | bold
			}
			plot.fill(0, y, plot.w, '┄', faint)
			b.text(plot.w+1, y, note.String(), look)
		}
	}
	dots := plot.w * dotsAcross
	place := func(height float64) float64 {
		return 1 - (float64(middleRow)+0.5+middle-height*float64(rowsPerNote))/float64(b.h)
	}
	history := t.History[max(0, len(t.History)-dots):]
	var last tuner.Trace
	for i, now := range history {
		if last.Note.Name == "" {
			last = now
		}
		from, to := place(last.Height), place(now.Height)
		if now.Note.Name != "" && max(from, to) > 0 && min(from, to) < 1 {
			plot.stroke(dots-len(history)+i, from, to, trace|bold)
		}
		last = now
	}
	plot.text(0, b.h-1, fmt.Sprintf("-%.0fs ", float64(dots)*t.HistoryStep), faint)
}
