package display

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/support/escape"
)

// Piano is the model of the view of a piano's profile.
type Piano struct {
	Status
	Path    string
	Profile *piano.Profile
	// A4 is the pitch that it is to be tuned to, in Hz.
	A4 float64
	// Key is the MIDI number of the one that sounds, or 0.
	Key int
	// Finished leaves out all that is about the input.
	Finished bool
}

// pianoAxis is the columns for the labels of a plot.
const pianoAxis = 7

func (p Piano) help() help {
	return help{notes: []string{
		"Play single keys in any order, a second or two each.",
		"Five or six are enough: try each A from A0 to A4, and C5.",
		"B is how stiff a string is. That makes its overtones sharp.",
		"The profile is saved after each key.",
	}}
}

func (p Piano) draw(c *canvas) {
	live := 1
	if p.Finished {
		live = 0
	}
	stack(page(c), []band{
		{rank: 4, least: live, draw: p.drawTitle},
		{rank: 0, least: 1, draw: func(b box) { b.fields(p.progress()...) }},
		{rank: 1, least: live, draw: func(b box) { b.centre(0, p.prompt(), bold) }},
		{rank: 2, least: 2, draw: p.drawKeyboard},
		{rank: 3, least: 4, most: 30, draw: p.drawInharmonicity},
		{rank: 6, least: 4, most: 30, draw: p.drawStretch},
		{rank: 7, least: live, draw: p.drawLevel},
		{rank: 5, least: live, draw: func(b box) { p.drawFooter(b, "? help   q quit", "") }},
	})
}

func (p Piano) progress() []span {
	n := p.Profile.Measured.Count()
	spans := []span{{fmt.Sprintf("%d of %d keys measured", n, piano.Keys), normal}}
	if n < piano.FewestKeys {
		spans = append(spans, span{fmt.Sprintf("%d more needed", piano.FewestKeys-n), bad})
	}
	if a4 := p.Profile.A4; a4 > 0 {
		spans = append(spans, span{fmt.Sprintf("A4 at %.0f Hz (%s cents)", a4, signed(dsp.Cents(a4/p.A4), 0)), normal})
	}
	return append(spans, span{string(p.Profile.Stretch) + " octaves", normal}, span{escape.Text(p.Path), normal})
}

func pianoNote(key int) tuning.Note {
	standard := tuning.Standard()
	return standard.Note(tuning.Key(key))
}

func (p Piano) prompt() string {
	switch {
	case !p.isLive() || p.Reading.LevelDB <= estimator.FloorDB:
		return "no pitch: " + p.reason()
	case p.Key == 0:
		return "play a key, and hold it"
	}
	key := fmt.Sprintf("%s, key %d: ", pianoNote(p.Key), p.Key-piano.Lowest+1)
	m := p.Profile.Measured[p.Key-piano.Lowest]
	if m.B == 0 {
		return key + "hold it. If it is not measured, try another"
	}
	return key + fmt.Sprintf("B = %.*f", decimals(m.Sigma, mostDigits), m.B)
}

// keyDot returns the column of dots for a key's place on the keyboard.
func keyDot(plot box, i int) int { return i * (plot.w*dotsAcross - 1) / (piano.Keys - 1) }

// drawKeyboard marks the keys that are measured, over the name of each C.
func (p Piano) drawKeyboard(b box) {
	b.part(0, 0, pianoAxis-1, 1).right(0, "keys", faint)
	row := b.part(pianoAxis, 0, b.w, b.h)
	row.fill(0, 0, row.w, '·', faint)
	halves, free := make([]int, row.w), 0
	for i, m := range p.Profile.Measured {
		x := keyDot(row, i) / dotsAcross
		if m.B > 0 && x < row.w {
			halves[x] |= 1 << (keyDot(row, i) % dotsAcross)
			row.put(x, 0, [...]rune{1: '▌', '▐', '█'}[halves[x]], good)
		}
		if name := pianoNote(piano.Lowest + i); name.Name == "C" && min(x, row.w-2) >= free {
			free = row.text(min(x, row.w-2), 1, name.String(), faint) + 1
		}
	}
	if p.Key != 0 && p.isLive() {
		row.put(keyDot(row, p.Key-piano.Lowest)/dotsAcross, 1, '▲', bold)
	}
}

// drawCurve draws a value for each key between two heights, which it labels, and returns the plot.
func drawCurve(b box, low, high string, height func(i int) float64) box {
	b.part(0, 0, pianoAxis-1, 1).right(0, high, faint)
	b.part(0, b.h-1, pianoAxis-1, 1).right(0, low, faint)
	plot := b.part(pianoAxis, 0, b.w, b.h)
	for i := range piano.Keys - 1 {
		from, to := keyDot(plot, i), keyDot(plot, i+1)
		for x := from; x <= to; x++ {
			at := height(i) + (height(i+1)-height(i))*float64(x-from)/float64(max(1, to-from))
			plot.stroke(x, at, at, trace)
		}
	}
	return plot
}

func (p Piano) drawInharmonicity(b box) {
	b = heading(b, "inharmonicity B: ● measured, and the fit")
	if p.Profile.Measured.Count() == 0 {
		return
	}
	low, high := slices.Min(p.Profile.B[:]), slices.Max(p.Profile.B[:])
	for _, m := range p.Profile.Measured {
		if m.B > 0 {
			low, high = min(low, m.B), max(high, m.B)
		}
	}
	height := func(b float64) float64 { return math.Log(b/low) / math.Log(high/low) }
	label := func(b float64) string { return strings.Replace(fmt.Sprintf("%.1e", b), "e-0", "e-", 1) }
	plot := drawCurve(b, label(low), label(high), func(i int) float64 { return height(p.Profile.B[i]) })
	for i, m := range p.Profile.Measured {
		if m.B > 0 {
			plot.put(keyDot(plot, i)/dotsAcross, min(int((1-height(m.B))*float64(plot.h)), plot.h-1), '●', good)
		}
	}
}

func (p Piano) drawStretch(b box) {
	b = heading(b, "stretch, in cents")
	if p.Profile.Measured.Count() == 0 {
		return
	}
	cents := p.Profile.Cents[:]
	low, high := min(-1, slices.Min(cents)), max(1, slices.Max(cents))
	zero := min(int(high/(high-low)*float64(b.h)), b.h-1)
	b.fill(pianoAxis, zero, b.w, '┄', faint)
	if zero > 0 && zero < b.h-1 {
		b.part(0, zero, pianoAxis-1, 1).right(0, "0", faint)
	}
	drawCurve(b, signed(low, 0), signed(high, 0), func(i int) float64 { return (cents[i] - low) / (high - low) })
}

// Line says what the view has in one line of plain text.
func (p Piano) Line() string {
	return fmt.Sprintf("%s%s%s%sdropped %d", p.prompt(), gutter, p.progress()[0].text, gutter, p.Dropped)
}
