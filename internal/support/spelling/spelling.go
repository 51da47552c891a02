// Package spelling matches names as people type them, and suggests the nearest to a misspelt one.
package spelling

import (
	"fmt"
	"strings"
	"unicode"
)

// Fold returns a name without what people vary: letter case, the accent of
// "solfège", and the marks between words.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		r = unicode.ToLower(r)
		switch r {
		case ' ', '-', '_':
			return -1
		case 'è', 'é':
			return 'e'
		}
		return r
	}, name)
}

// Nearest returns the one of names that text is likeliest to be a slip for,
// or "" if none is near.
func Nearest(text string, names []string) string {
	const longestSlip = 64 // bytes; bounds the work
	const shortestPart = 3 // letters that suggest the name they begin
	text = Fold(text)
	if len(text) > longestSlip {
		return ""
	}
	best, least := "", max(1, len(text)/3)+1
	for _, name := range names {
		folded := Fold(name)
		d := distance(text, folded)
		if len(text) >= shortestPart && (strings.HasPrefix(folded, text) || strings.HasPrefix(text, folded)) {
			d = min(d, 1)
		}
		if d < least {
			best, least = name, d
		}
	}
	return best
}

// NotOneOf returns the error for text that is none of names.
func NotOneOf(text string, names []string) error {
	list := strings.Join(names, ", ")
	if near := Nearest(text, names); near != "" {
		return fmt.Errorf("%q is unknown: did you mean %s? Choose one of %s", text, near, list)
	}
	return fmt.Errorf("%q is not one of %s", text, list)
}

// distance counts the insertions, deletions, changes and swaps from a to b.
func distance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
