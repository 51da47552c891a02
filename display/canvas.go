package display

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// A Look says what a terminal may be sent.
type Look struct {
	ASCII   bool
	NoColor bool
}

// LookFor returns the look that the environment asks for. It is ASCII if ascii
// is set, or if the locale or terminal has no Unicode.
func LookFor(getenv func(string) string, ascii bool) Look {
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		if locale := strings.ToLower(getenv(name)); locale != "" {
			ascii = ascii || locale == "c" || locale == "posix" ||
				strings.Contains(locale, ".") && !strings.Contains(locale, "utf")
			break
		}
	}
	term := getenv("TERM")
	return Look{
		ASCII:   ascii || term == "linux" || strings.HasPrefix(term, "vt1") || strings.HasPrefix(term, "vt2"),
		NoColor: getenv("NO_COLOR") != "",
	}
}

// A style is how a cell is drawn. Only the terminal's own colours are used,
// and no yellow or white, so that they suit any background.
type style uint8

const (
	normal style = 0
	bold   style = 1 << iota
	faint
	reverse
	good
	bad
	trace

	colours = good | bad | trace
)

func (s style) appendTo(b []byte) []byte {
	b = append(b, "\x1b[0"...)
	for i, code := range [...]string{";1", ";2", ";7", ";32", ";31", ";36"} {
		if s&(bold<<i) != 0 {
			b = append(b, code...)
		}
	}
	return append(b, 'm')
}

type cell struct {
	glyph rune // 0 after a glyph that is two cells wide
	style style
}

// A canvas is the cells of a terminal. What falls outside it is not drawn.
type canvas struct {
	look          Look
	width, height int
	cells         []cell
}

// reset blanks the canvas at a size.
func (c *canvas) reset(width, height int) {
	c.width, c.height = max(width, 0), max(height, 0)
	c.cells = slices.Grow(c.cells[:0], c.width*c.height)[:c.width*c.height]
	for i := range c.cells {
		c.cells[i] = cell{glyph: ' '}
	}
}

// asciiFor has a stand-in for each glyph of ours, and so also lists those that
// are known to be one cell wide.
var asciiFor = map[rune]rune{
	'█': '#', '▀': '"', '▄': '_', '▌': '#', '▐': '#', '▘': '#', '▝': '#', '■': '#', '·': '.', '░': ':', '…': '~',
	'─': '-', '━': '=', '│': '|', '┬': '+', '┼': '+', '├': '|', '┤': '|', '┄': '-',
	'▲': '^', '▼': 'v', '◀': '<', '▶': '>', '✓': '*', '●': '*', '×': 'x', 'µ': 'u', '←': '<',
	'▁': '_', '▂': '_', '▃': '.', '▅': 'o', '▆': 'o', '▇': '#',
}

// asciiWords stand in for glyphs that no one character can.
var asciiWords = strings.NewReplacer("±", "+/-", "τ", "tau", "°", " deg", "→", "->", "←", "<-")

func (c *canvas) set(x, y int, glyph rune, s style) {
	if x < 0 || y < 0 || x >= c.width || y >= c.height {
		return
	}
	if c.look.ASCII && glyph >= utf8.RuneSelf {
		glyph = asciiFor[glyph]
		if glyph == 0 {
			glyph = '?'
		}
	}
	if c.look.NoColor {
		s &^= colours
	}
	c.cells[y*c.width+x] = cell{glyph, s}
}

func (c *canvas) cellsOf(glyph rune) int {
	if glyph < utf8.RuneSelf || c.look.ASCII || asciiFor[glyph] != 0 {
		return 1
	}
	return ansi.StringWidth(string(glyph))
}

func (c *canvas) spell(text string) string {
	if c.look.ASCII {
		return asciiWords.Replace(text)
	}
	return text
}

func (c *canvas) measure(text string) (width int) {
	for _, glyph := range c.spell(text) {
		width += c.cellsOf(glyph)
	}
	return width
}

// A box is a part of a canvas, with coordinates of its own.
type box struct {
	*canvas
	x, y, w, h int
}

func (c *canvas) all() box { return box{c, 0, 0, c.width, c.height} }

// part returns a box within b.
func (b box) part(x, y, w, h int) box {
	return box{b.canvas, b.x + x, b.y + y, max(0, min(w, b.w-x)), max(0, min(h, b.h-y))}
}

// middle returns the middle of b, at most w wide.
func (b box) middle(w int) box { return b.part(max(0, b.w-w)/2, 0, w, b.h) }

func (b box) put(x, y int, glyph rune, s style) {
	if x >= 0 && y >= 0 && x < b.w && y < b.h {
		b.set(b.x+x, b.y+y, glyph, s)
	}
}

func (b box) fill(x, y, n int, glyph rune, s style) {
	for i := range n {
		b.put(x+i, y, glyph, s)
	}
}

// text writes text that has no control characters, and returns the x after it.
// It marks where it had to cut, so that no number can be misread.
func (b box) text(x, y int, text string, s style) int {
	cut := x+b.measure(text) > b.w
	for _, glyph := range b.spell(text) {
		n := b.cellsOf(glyph)
		if cut && x+n >= b.w {
			b.put(x, y, '…', s)
			return b.w
		}
		for i := range n {
			b.put(x+i, y, glyph, s)
			glyph = 0
		}
		x += n
	}
	return x
}

func (b box) centre(y int, text string, s style) { b.text(max(0, b.w-b.measure(text))/2, y, text, s) }
func (b box) right(y int, text string, s style)  { b.text(max(0, b.w-b.measure(text)), y, text, s) }

// A span is some text in one style.
type span struct {
	text  string
	style style
}

// fields centres as many of spans as fit in the first row, leaving out empty ones.
func (b box) fields(spans ...span) {
	spans = slices.DeleteFunc(spans, func(s span) bool { return s.text == "" })
	width := -len(gutter)
	for i, s := range spans {
		next := width + len(gutter) + b.measure(s.text)
		if next > b.w && i > 0 {
			spans = spans[:i]
			break
		}
		width = next
	}
	x := max(0, b.w-width) / 2
	for _, s := range spans {
		x = b.text(x, 0, s.text, s.style) + len(gutter)
	}
}

const gutter = "   " // between the fields of a line

func (c *canvas) row(y int) []cell { return c.cells[y*c.width:][:c.width] }

func appendCells(b []byte, cells []cell) []byte {
	now := normal
	for _, c := range cells {
		if c.style != now {
			b, now = c.style.appendTo(b), c.style
		}
		if c.glyph != 0 {
			b = utf8.AppendRune(b, c.glyph)
		}
	}
	if now != normal {
		b = normal.appendTo(b)
	}
	return b
}

// String returns the canvas without its styles.
func (c *canvas) String() string {
	var text strings.Builder
	for y := range c.height {
		var line []rune
		for _, one := range c.row(y) {
			if one.glyph != 0 {
				line = append(line, one.glyph)
			}
		}
		text.WriteString(strings.TrimRight(string(line), " ") + "\n")
	}
	return text.String()
}
