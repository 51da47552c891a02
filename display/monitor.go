package display

import (
	"fmt"
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/counter"
)

// Monitor is the model of the frequency counter's view.
type Monitor struct {
	Status
	Report *counter.Report
	Gate   float64 // seconds
	// Expect is the nominal frequency in Hz, or 0 for none.
	Expect    float64
	Tolerance counter.Tolerance
	// ReferenceHz is that of the reference, or 0 for none.
	ReferenceHz         float64
	Flutter, Distortion bool
}

// hasTone says whether there is a tone now. The counter can hold one that the tracker cannot.
// A faint tone shows only in a whole gate, so it is taken to last while there is any sound.
func (m Monitor) hasTone() bool {
	isFaint := m.Report.Last.Faint && m.Reading.State != estimator.StateSilent
	return m.Status.hasTone() || m.isLive() && (m.Report.Counting || isFaint)
}

// hasValue says whether the last gate has a frequency.
func (m Monitor) hasValue() bool {
	return !m.Stalled && m.Report.Last.End > 0 && m.Report.Last.State == counter.Tone
}

func (m Monitor) draw(c *canvas) {
	b := page(c)
	const rowsPerSize, columnsPerSize, largest = 16, 60, 2
	digits := pen{digitFont, min(b.h/rowsPerSize, b.w/columnsPerSize, largest)}
	if !digits.suits(b.look) {
		digits.size = 0
	}
	rows := map[bool]int{true: 1}
	stack(b, []band{
		{rank: 2, least: 1, draw: m.drawTitle},
		{rank: 9, least: 1},
		{rank: 0, least: digits.height(), draw: func(b box) { m.drawDigits(b, digits) }},
		{rank: 0, least: 1, draw: func(b box) { b.fields(m.reading()...) }},
		{rank: 1, least: rows[m.Expect != 0], draw: func(b box) { b.fields(m.offset()...) }},
		{rank: 1, least: rows[m.ReferenceHz != 0], draw: func(b box) { b.fields(m.reference()...) }},
		{rank: 1, least: rows[m.Flutter], draw: func(b box) { b.fields(m.flutter()...) }},
		{rank: 1, least: rows[m.Distortion], draw: func(b box) { b.fields(m.distortion()...) }},
		{rank: 3, least: 1, draw: m.drawGate},
		{rank: 6, least: statsRows, most: 20, draw: m.drawUpperPanels},
		{rank: 7, least: 5, most: 20, draw: m.drawLowerPanels},
		{rank: 8, least: 3, most: 8, draw: m.drawEvents},
		{rank: 5, least: 1, draw: m.drawKeys},
	})
}

func (m Monitor) figure() string {
	g := m.Report.Last
	return grouped(g.Hz, knownDecimals(g.Hz, g.SigmaHz))
}

func (m Monitor) tint() style {
	switch {
	case !m.hasValue() || !m.hasTone():
		return faint
	case m.Report.Last.Outside:
		return bad
	}
	return normal
}

func (m Monitor) drawDigits(b box, digits pen) {
	const unit = "Hz"
	text := "---"
	if m.hasValue() {
		text = m.figure()
	}
	x := digits.write(b, max(0, b.w-digits.width(text)-digits.size-len(unit))/2, 0, text, m.tint())
	b.text(x, b.h-1, unit, m.tint())
}

// reading gives the last gate in words, or why it has no frequency.
func (m Monitor) reading() []span {
	g := m.Report.Last
	switch {
	case m.hasValue():
	case !m.isLive():
		return []span{{m.reason(), bold}}
	case m.Report.Waiting && m.Report.Counting:
		return []span{{"waiting for the tone", bold}, {"hearing " + about(m.Report.Hz), normal}}
	case m.Report.Waiting:
		return []span{{"waiting for the tone", bold}, {m.reason(), normal}}
	case g.End == 0 && m.Report.Counting:
		return []span{{"measuring the first gate", bold}, {about(m.Report.Hz), normal}}
	case g.End == 0 && m.hasTone():
		return []span{{"measuring the first gate", bold}}
	case g.State == counter.NoReference:
		return []span{{fmt.Sprintf("no reading: the reference had no tone at %.10g Hz", m.ReferenceHz), bold}}
	case g.State == counter.Lost:
		return []span{{"no reading: nift lost samples in the last gate", bold}}
	case m.hasTone():
		return []span{{"no reading: the last gate had no steady tone", bold}}
	default:
		return []span{{"no tone: " + m.reason(), bold}}
	}
	spans := []span{{m.figure() + " Hz", m.tint() | bold}, {"± " + rough(g.SigmaHz, "Hz"), normal}}
	if !m.hasTone() {
		spans[0] = span{"HELD " + spans[0].text, faint}
		return append(spans, span{"now " + m.reason(), bold})
	}
	if g.Faint {
		return append(spans, span{"faint: from the whole gate's spectrum", normal})
	}
	if g.Hz != 0 {
		prefix, scale := prefixed(1 / g.Hz)
		period := scale / math.Abs(g.Hz)
		spans = append(spans, span{fmt.Sprintf("period %s %ss",
			grouped(period, knownDecimals(period, period*g.SigmaHz/math.Abs(g.Hz))), prefix), normal})
	}
	return spans
}

// about formats a frequency to four digits, and with no exponent.
func about(hz float64) string {
	return fmt.Sprintf("about %.*f Hz", decimals(math.Abs(hz)/1000, mostHertzDecimals), hz)
}

// offset gives the verdict so far, and the last gate against the expected frequency.
func (m Monitor) offset() []span {
	var spans []span
	if t := m.Report.Tally; m.Tolerance.IsSet() {
		verdict := span{" PASS ", good | bold | reverse}
		if failed := t.Outside + t.NoTone; failed > 0 {
			verdict = span{fmt.Sprintf(" FAIL %d of %d ", failed, failed+t.Inside), bad | bold | reverse}
		} else if t.Inside == 0 {
			verdict = span{" WAIT ", faint}
		}
		spans = append(spans, verdict)
	}
	if g := m.Report.Last; m.hasValue() {
		n := knownDecimals(g.Hz, g.SigmaHz)
		spans = append(spans,
			span{m.ppm(g.Hz, n) + " ppm", m.tint()},
			span{signed(g.Hz-m.Expect, n) + " Hz", m.tint()})
	}
	expect := fmt.Sprintf("from %.12g Hz", m.Expect)
	if m.Tolerance.IsSet() {
		expect += " ±" + m.Tolerance.String()
	}
	return append(spans, span{expect, normal})
}

// reference gives the last gate against the reference.
func (m Monitor) reference() []span {
	spans := []span{{fmt.Sprintf("reference %.10g Hz", m.ReferenceHz), normal}}
	if g := m.Report.Last; m.hasValue() {
		spans = append(spans, span{"ratio " + grouped(g.Ratio, knownDecimals(g.Ratio, g.SigmaHz/m.ReferenceHz)), m.tint()})
		if !math.IsNaN(g.Degrees) { // a gate's σ is that of the phase at two ends
			spans = append(spans, span{
				"phase " + signed(g.Degrees, knownDecimals(g.Degrees, 360*g.SigmaHz*m.Gate/math.Sqrt2)) + " deg", m.tint(),
			})
		}
	}
	return spans
}

// flutter gives the speed and its variation over the run, the most wanted first.
func (m Monitor) flutter() []span {
	f := m.Report.Flutter
	spans := []span{{"wow and flutter need 7 s of steady tone", normal}}
	if !math.IsNaN(f.Weighted) {
		percent := func(v float64) string { return fmt.Sprintf("%.*f%%", knownDecimals(v, v/100), v) }
		spans = []span{
			{"weighted " + percent(f.Weighted), bold}, {"wow " + percent(f.Wow), normal},
			{"flutter " + percent(f.Flutter), normal},
		}
	}
	if !math.IsNaN(f.Speed) {
		spans = append(spans, span{fmt.Sprintf("speed %s%% of %.6g Hz", signed(f.Speed, 2), f.NominalHz), normal})
	}
	return spans
}

// clockFlag gives the clock correction that would put the mean on Expect, or ""
// if there is none.
func (m Monitor) clockFlag() string {
	ppm := counter.ClockPPM(m.Report.Stats.Mean(), m.Expect, m.Input.ClockPPM)
	if math.IsNaN(ppm) || m.ReferenceHz != 0 || m.Flutter {
		return ""
	}
	return fmt.Sprintf("--clock-ppm %.3f", ppm) // a crystal moves more with a degree of warmth
}

func (m Monitor) drawKeys(b box) {
	detail := m.clockFlag()
	if detail != "" {
		detail = "if trusted: " + detail
	}
	keys := "r reset   ? help   q quit"
	if m.Tolerance.IsSet() && m.Report.Tally.Outside+m.Report.Tally.NoTone > 0 {
		keys = "v new verdict   " + keys
	}
	m.drawFooter(b, keys, detail)
}

// ppm formats the offset of a frequency that is known to some decimal places.
func (m Monitor) ppm(hz float64, places int) string {
	const slack = 1.001 // keeps an exact power of ten from rounding to one more digit
	return signed(counter.OffsetPPM(hz, m.Expect),
		decimals(slack*counter.OffsetPPM(m.Expect+math.Pow10(-places), m.Expect), mostDigits))
}

// meanSigma is roughly the standard deviation of the mean.
func (m Monitor) meanSigma() float64 {
	s := &m.Report.Stats
	return max(s.Sigma/float64(s.Count), zeroIfNaN(s.StdDev()/math.Sqrt(float64(s.Count))))
}

func zeroIfNaN(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return v
}

// drawGate draws the gate's progress beside the level.
func (m Monitor) drawGate(b box) {
	const (
		roomy       = 60  // columns for both
		visibleGate = 0.5 // seconds; the progress of a shorter one would only flicker
	)
	if b.w >= roomy {
		m.drawLevel(b.part(b.w/2+1, 0, b.w, 1))
		b.w = b.w/2 - 2
	}
	x := b.text(b.text(0, 0, "gate ", faint), 0, seconds(m.Gate), normal) + 1
	switch {
	case m.hasValue() && counter.IsSmoothed(m.Gate, m.Report.Last.Window):
		b.text(x, 0, "smoothed over "+rough(m.Report.Last.Window, "s"), bad|bold)
	case m.Gate >= visibleGate:
		b.fill(x, 0, b.w-x, '·', faint)
		b.fill(x, 0, int(m.Report.Progress*float64(b.w-x)), '■', normal)
	}
}

func (m Monitor) help() help {
	return help{keys: monitorKeys, notes: []string{
		"Each gate is the cycles in it over its length, with no gaps.",
		"± is one standard deviation from noise. It leaves out the",
		"sound card's clock, which can be 100 ppm off: feed in a",
		"trusted reference with --expect, and use the --clock-ppm shown.",
		"v, + and - drop the gate in progress. The events always stay.",
	}}
}
