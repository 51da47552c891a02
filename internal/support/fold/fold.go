// Package fold breaks text into lines.
package fold

import (
	"strings"
	"unicode/utf8"
)

// Lines breaks text at spaces into lines of at most width characters. A longer word has a line to itself.
// It never breaks at a hyphen, which would split a flag.
func Lines(text string, width int) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
