package bench

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/nift/nift/internal/support/escape"
	"github.com/nift/nift/internal/support/fold"
)

// A Style is a way to write a report.
type Style uint8

// The styles.
const (
	Unicode Style = iota // tables and plots
	ASCII                // the same, for a terminal with no Unicode
	JSON
)

// Write writes r, as measured on m.
func Write(out io.Writer, r Report, m Machine, style Style) error {
	h := r.header()
	h.Machine = m
	if style == JSON {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	}
	p := &page{ascii: style == ASCII}
	p.line("nift bench %s, version %s", h.Bench, escape.Text(m.Version))
	p.line("Machine: %v", m)
	r.print(p)
	text := p.String()
	if p.ascii {
		text = asciiWords.Replace(text)
	}
	_, err := io.WriteString(out, text)
	return err
}

// asciiWords keeps each width, so that tables stay aligned.
var asciiWords = strings.NewReplacer("µ", "u", "×", "x", "→", ">", "é", "e", "–", "-", "°", " ")

const (
	// pageWidth fits the smallest usual terminal.
	pageWidth = 79
	// plotWidth lets two plots stand beside a label.
	plotWidth = 32
)

// A page collects a report's text.
type page struct {
	strings.Builder
	ascii bool
}

func (p *page) line(format string, args ...any) {
	p.WriteString(strings.TrimRight(fmt.Sprintf(format, args...), " ") + "\n")
}

// wrap writes text in lines that fit the page.
func (p *page) wrap(format string, args ...any) {
	for _, line := range fold.Lines(fmt.Sprintf(format, args...), pageWidth) {
		p.line("%s", line)
	}
}

// paragraph is wrap after an empty line.
func (p *page) paragraph(format string, args ...any) {
	p.line("")
	p.wrap(format, args...)
}

// table writes rows after an empty line, with the first column to the left and
// the others to the right.
func (p *page) table(rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	gap, total := "  ", 0
	for _, width := range widths {
		total += width + len(gap)
	}
	if total-len(gap) > pageWidth {
		gap = " "
	}
	p.line("")
	for _, row := range rows {
		if len(row) == 0 {
			p.line("")
			continue
		}
		line := fmt.Sprintf("%-*s", widths[0], row[0])
		for i, cell := range row[1:] {
			line += fmt.Sprintf("%s%*s", gap, widths[i+1], cell)
		}
		p.line("%s", line)
	}
}

func cells(label string, figures ...Figure) []string {
	row := []string{label}
	for _, f := range figures {
		row = append(row, f.String())
	}
	return row
}

// A scale places values between its ends, by ratios if log is set.
type scale struct {
	low, high Figure
	log       bool
}

// logScale spans the positive, finite values of all the series.
func logScale(series ...[]Figure) scale {
	s := scale{low: Figure(math.Inf(1)), log: true}
	for _, values := range series {
		for _, v := range values {
			if v > 0 && v.finite() {
				s.low, s.high = min(s.low, v), max(s.high, v)
			}
		}
	}
	return s
}

// place returns where v lies, from 0 to 1.
func (s scale) place(v Figure) float64 {
	switch {
	case v <= s.low:
		return 0
	case v >= s.high:
		return 1
	case s.log:
		return math.Log(float64(v/s.low)) / math.Log(float64(s.high/s.low))
	}
	return float64((v - s.low) / (s.high - s.low))
}

// spark plots values in one line, each width cells wide. A value without bound
// is "!", and one that was not measured is blank.
func (p *page) spark(values []Figure, s scale, width int) string {
	levels := []rune("▁▂▃▄▅▆▇█")
	if p.ascii {
		levels = []rune("_.-:=+*#")
	}
	var plot strings.Builder
	for _, v := range values {
		glyph := ' '
		if v.finite() {
			glyph = levels[int(math.Round(s.place(v)*float64(len(levels)-1)))]
		} else if v > 0 {
			glyph = '!'
		}
		plot.WriteString(strings.Repeat(string(glyph), width))
	}
	return plot.String()
}

// fitted is spark in at most plotWidth cells. Where values share a cell, it
// shows the largest.
func (p *page) fitted(values []Figure, s scale) string {
	var shown []Figure
	for run := range slices.Chunk(values, (len(values)+plotWidth-1)/plotWidth) {
		shown = append(shown, slices.Max(run))
	}
	return p.spark(shown, s, plotWidth/len(shown))
}

// bar plots a share, from 0 to 1, of width cells.
func (p *page) bar(share float64, width int) string {
	full, empty := "█", "·"
	if p.ascii {
		full, empty = "#", "."
	}
	n := min(width, int(math.Ceil(share*float64(width))))
	return strings.Repeat(full, n) + strings.Repeat(empty, width-n)
}
