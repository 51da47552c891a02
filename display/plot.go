package display

import "math"

// A cell of a plot is a Braille pattern of dots.
const (
	dotsAcross, dotsDown = 2, 4
	noDots               = '\u2800'
	allDots              = '\u28ff'
)

var dotBits = [dotsAcross][dotsDown]rune{{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}}

// stroke draws dots in column x of a plot, counted in dots, between two
// heights from 0 at the bottom to 1 at the top.
func (b box) stroke(x int, from, to float64, s style) {
	if x < 0 || x >= b.w*dotsAcross || b.h == 0 {
		return
	}
	down := func(height float64) int {
		dots := b.h * dotsDown
		return max(0, min(int(math.Floor((1-height)*float64(dots))), dots-1))
	}
	top, bottom := down(max(from, to)), down(min(from, to))
	for y := top; y <= bottom; y++ {
		column, row := x/dotsAcross, y/dotsDown
		glyph := noDots | dotBits[x%dotsAcross][y%dotsDown]
		switch old := b.cells[(b.y+row)*b.width+b.x+column].glyph; {
		case b.look.ASCII && bottom-top >= dotsDown:
			glyph = '|'
		case b.look.ASCII:
			glyph = rune(`'**.`[y%dotsDown])
		case old > noDots && old <= allDots:
			glyph |= old
		}
		b.put(column, row, glyph, s)
	}
}

// bar draws a column of a bar chart, to a height from 0 to 1. Any height above
// 0 shows.
func (b box) bar(x int, height float64, s style) {
	const eighths = 8
	left := int(math.Ceil(height * float64(b.h*eighths)))
	for y := b.h - 1; left > 0; y, left = y-1, left-eighths {
		b.put(x, y, '▁'+rune(min(left, eighths)-1), s)
	}
}
