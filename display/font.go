package display

import "strings"

// A font gives each character as rows of pixels, with spaces between the rows.
type font map[rune]string

// noteFont is 7 pixels high, and has what the names of notes need.
var noteFont = font{
	'A': ".###. #...# #...# ##### #...# #...# #...#",
	'B': "####. #...# #...# ####. #...# #...# ####.",
	'C': ".###. #...# #.... #.... #.... #...# .###.",
	'D': "####. #...# #...# #...# #...# #...# ####.",
	'E': "##### #.... #.... ####. #.... #.... #####",
	'F': "##### #.... #.... ####. #.... #.... #....",
	'G': ".###. #...# #.... #.### #...# #...# .###.",
	'H': "#...# #...# #...# ##### #...# #...# #...#",
	'L': "#... #... #... #... #... #... ####",
	'M': "#...# ##.## #.#.# #.#.# #...# #...# #...#",
	'R': "####. #...# #...# ####. #.#.. #..#. #...#",
	'S': ".#### #.... #.... .###. ....# ....# ####.",
	'a': ".... .... .##. ...# .### #..# .###",
	'b': "#.. #.. #.. ### #.# ##. #..",
	'e': ".... .... .##. #..# #### #... .###",
	'i': "# . # # # # #",
	'l': "# # # # # # #",
	'o': ".... .... .##. #..# #..# #..# .##.",
	's': ".... .... .### #... .##. ...# ###.",
	'#': ".#.#. ##### .#.#. ##### .#.#. ..... .....",
	'-': "..... ..... ..... ##### ..... ..... .....",
}

// digitFont is 5 pixels high.
var digitFont = font{
	'0': "### #.# #.# #.# ###",
	'1': ".#. ##. .#. .#. ###",
	'2': "### ..# ### #.. ###",
	'3': "### ..# ### ..# ###",
	'4': "#.# #.# ### ..# ..#",
	'5': "### #.. ### ..# ###",
	'6': "### #.. ### #.# ###",
	'7': "### ..# ..# ..# ..#",
	'8': "### #.# ### #.# ###",
	'9': "### #.# ### ..# ###",
	'+': "... .#. ### .#. ...",
	'-': "... ... ### ... ...",
	'.': ". . . . #",
	' ': ". . . . .",
}

// A pen draws a font at a size: a pixel is that many cells wide and half as
// many high, and so about square.
type pen struct {
	font font
	size int
}

func (p pen) pixelsWide(char rune) int { return strings.IndexByte(p.font[char], ' ') }

func (p pen) width(text string) int {
	pixels := 0
	for _, char := range text {
		pixels += p.pixelsWide(char) + 1
	}
	return max(0, pixels-1) * p.size
}

func (p pen) height() int { return ((strings.Count(p.font['-'], " ")+1)*p.size + 1) / 2 }

// suits says whether the look has the half blocks that an odd size needs.
func (p pen) suits(look Look) bool { return p.size > 0 && (p.size%2 == 0 || !look.ASCII) }

// write draws text with its top left corner at x, y, and returns the x after it.
func (p pen) write(b box, x, y int, text string, s style) int {
	for _, char := range text {
		rows, wide := p.font[char], p.pixelsWide(char)
		lit := func(column, half int) int {
			if i := half/p.size*(wide+1) + column/p.size; i < len(rows) && rows[i] == '#' {
				return 1
			}
			return 0
		}
		for row := range p.height() {
			for column := range wide * p.size {
				if halves := lit(column, 2*row) + 2*lit(column, 2*row+1); halves > 0 {
					b.put(x+column, y+row, [...]rune{' ', '▀', '▄', '█'}[halves], s)
				}
			}
		}
		x += (wide + 1) * p.size
	}
	return x
}
