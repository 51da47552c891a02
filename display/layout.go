package display

import (
	"slices"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"
)

// Only the terminal's own colours are used, so that they suit its background.
var (
	bold   = lipgloss.NewStyle().Bold(true)
	faint  = lipgloss.NewStyle().Faint(true)
	banner = lipgloss.NewStyle().Bold(true).Reverse(true)
	good   = lipgloss.NewStyle().Foreground(lipgloss.Green)
	off    = lipgloss.NewStyle().Foreground(lipgloss.Red)
)

const gutter = "   " // between the fields of a line

// A line is one row of a view. In a low terminal, those of highest rank go first.
type line struct {
	rank int
	text string
}

// fit centres lines in a terminal, dropping and cutting them as it must.
func fit(width, height int, lines []line) string {
	for len(lines) > max(height, 0) {
		worst := slices.MaxFunc(lines, func(a, b line) int { return a.rank - b.rank })
		i := slices.Index(lines, worst)
		lines = slices.Delete(lines, i, i+1)
	}
	rows := make([]string, max(height-len(lines), 0)/2, max(height, 0))
	for _, l := range lines {
		text := truncate(l.text, width)
		if text != "" {
			text = strings.Repeat(" ", (width-ansi.StringWidth(text))/2) + text
		}
		rows = append(rows, text)
	}
	return strings.Join(rows, "\n")
}

// truncate cuts text to a width, and marks the cut.
func truncate(text string, width int) string {
	if width < 1 {
		return ""
	}
	return ansi.Truncate(text, width, "…")
}
