package display

import (
	"fmt"
	"math"
	"strconv"

	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/tuner"
)

const (
	needleCents = 50 // each way; beyond it the next note is nearer
	// The scale is even within about fineCents and logarithmic beyond, so that
	// in 80 columns the needle moves for 0.2 cent near the middle.
	fineCents = 5
	// strobeCells is the period of the upper band's stripes. The lower has half.
	strobeCells = 16
)

var scaleMarks = []int{0, -50, 50, -10, 10, -20, 20, -5, 5}

// deflection returns where cents lie on the scale, from -1 to 1.
func deflection(cents float64) float64 {
	return max(-1, min(1, math.Asinh(cents/fineCents)/math.Asinh(needleCents/fineCents)))
}

// place returns the column of cents on a scale that fills b.
func place(b box, cents float64) float64 {
	half := float64((b.w - 1) / 2)
	return half * (1 + deflection(cents))
}

func column(b box, cents float64) int { return int(math.Round(place(b, cents))) }

// drawPointer draws the needle, to half a cell.
func (t Tuner) drawPointer(b box) {
	if !t.hasPitch() || t.inDoubt() {
		return
	}
	halves := int(math.Round(2 * place(b, t.Cents)))
	switch {
	case t.Held:
		b.put(column(b, t.Cents), 0, '░', faint)
	case halves%2 == 0 || b.look.ASCII:
		b.put(column(b, t.Cents), 0, '█', t.tint())
	default:
		b.put(halves/2, 0, '▐', t.tint())
		b.put(halves/2+1, 0, '▌', t.tint())
	}
}

// drawScale draws the scale, heavier where it is in tune, and the needle on it.
func (t Tuner) drawScale(b box) {
	last := column(b, needleCents)
	b.fill(0, 0, last+1, '─', normal)
	for _, cents := range scaleMarks {
		b.put(column(b, float64(cents)), 0, '┬', normal)
	}
	low := column(b, -t.InTune)
	b.fill(low, 0, last-2*low+1, '━', good)
	b.put(0, 0, '├', normal)
	b.put(last, 0, '┤', normal)
	b.put(last/2, 0, '┼', good)
	t.drawPointer(b)
}

func (Tuner) drawScaleLabels(b box) {
	const roomy = 50 // columns for every label
	marks := scaleMarks
	if b.w < roomy {
		marks = marks[:min(5, 1+b.w/12*2)]
	}
	for _, cents := range marks {
		label := strconv.Itoa(cents)
		if cents > 0 {
			label = "+" + label
		}
		b.text(max(0, min(column(b, float64(cents))-len(label)/2, b.w-len(label))), 0, label, faint)
	}
}

// drawStrobe draws bands of stripes that move by one stripe and one gap for
// each cycle that their partial gains on the note.
func (t Tuner) drawStrobe(b box) {
	rows := b.h / len(t.Strobe)
	for i, turn := range t.Strobe {
		period := math.Ldexp(strobeCells, -i)
		lit := func(x float64) int {
			if part := x/period - turn; part-math.Floor(part) < 0.5 {
				return 1
			}
			return 0
		}
		for x := range column(b, needleCents) + 1 {
			halves := lit(float64(x)+0.25) + 2*lit(float64(x)+0.75)
			for y := range rows {
				glyph := [...]rune{' ', '▌', '▐', '█'}[halves]
				switch {
				case halves == 0, b.look.ASCII && lit(float64(x)+0.5) == 0:
					continue
				case !t.sounds() || t.inDoubt():
					glyph = '·'
				case y == rows-1 && !b.look.ASCII: // half a row parts the bands
					glyph = [...]rune{' ', '▘', '▝', '▀'}[halves]
				}
				b.put(x, i*rows+y, glyph, t.tint())
			}
		}
	}
}

// drawCentsAxis labels the needle's scale, stood upright.
func drawCentsAxis(b box) {
	b.right(0, "+50", faint)
	b.right(b.h/2, "0", faint)
	b.right(b.h-1, "-50", faint)
}

// drawHistory plots the cents of the last seconds on the needle's scale, with
// the name of each note above where it began.
func (t Tuner) drawHistory(b box) {
	const axis = 4 // columns
	// An odd number of rows has a middle one for 0 cents.
	plot := b.part(axis, 1+b.h%2, b.w, b.h)
	names := b.part(axis, b.h%2, b.w, 1)
	drawCentsAxis(b.part(0, plot.y-b.y, axis-1, plot.h))
	plot.fill(0, plot.h/2, plot.w, '┄', faint)

	dots := plot.w * dotsAcross
	history := t.History[max(0, len(t.History)-dots):]
	first := dots - len(history)
	ago := fmt.Sprintf("-%.0fs", float64(dots)*t.HistoryStep)
	free := names.text(0, 0, ago, faint) + 1
	var last tuner.Trace
	var named tuning.Note
	for i, now := range history {
		if now.Note.Name != "" {
			from, look := now.Cents, trace
			if now.Note == last.Note {
				from = (last.Cents + now.Cents) / 2
			}
			if tuner.IsInTune(now.Cents, t.InTune) {
				look = good
			}
			plot.stroke(first+i, (1+deflection(from))/2, (1+deflection(now.Cents))/2, look)
		}
		if x := (first + i) / dotsAcross; now.Note == last.Note && now.Note != named && x >= free {
			named = now.Note
			if named.Name != "" && x+len(named.String()) <= names.w {
				free = names.text(x, 0, named.String(), normal) + 1
			}
		}
		last = now
	}
}
