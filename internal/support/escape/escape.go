// Package escape makes text from outside, such as a file or device name, safe
// to show in a terminal.
package escape

import (
	"strconv"
	"strings"
	"unicode"
)

// Text returns s on one line, with control characters, direction overrides
// and the like spelled out as Go escapes, and invalid UTF-8 replaced.
func Text(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}
