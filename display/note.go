package display

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nift/nift/internal/dsp"
)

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

func (t Tuner) centsText() string { return knownCents(t.Cents, t.Hz, t.SigmaHz) }

func knownCents(cents, hz, sigma float64) string {
	return signed(cents, decimals(math.Abs(sigma/hz)/dsp.Cent, mostCentsDecimals))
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
		x := letters.write(left, max(0, left.w-letters.width(t.Note.Name)-size-digits.width(octave))/2, 0,
			t.Note.Name, t.tint())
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
		if aim := fmt.Sprintf("%s, aim %.2f", hz, t.TargetHz); len(aim) <= under.w && !t.inDoubt() {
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
