package display

import (
	"fmt"
	"strings"

	"github.com/nift/nift/internal/counter"
)

// Summary sums up the run in a few lines of ASCII.
func (m Monitor) Summary() []string {
	s, t := &m.Report.Stats, m.Report.Tally
	places := knownDecimals(zeroIfNaN(s.Mean()), m.meanSigma())
	first := fmt.Sprintf("gates measured: %d", s.Count)
	if s.Count > 0 {
		first += fmt.Sprintf(", mean %.*f Hz", places, s.Mean())
	}
	if s.Count > 1 {
		first += fmt.Sprintf(", std dev %.2g Hz", s.StdDev())
	}
	lines := []string{first}
	add := func(when bool, line string) {
		if when {
			lines = append(lines, line)
		}
	}
	// With a tolerance, the verdict says this.
	add(t == counter.Tally{} && !m.Tolerance.IsSet(), t.Failure())
	add(t.NoTone > 0, fmt.Sprintf("gates with no tone: %d", t.NoTone))
	add(t.Lost > 0, fmt.Sprintf("gates left out because nift lost samples: %d", t.Lost))
	add(m.Report.CountEvents() != "", "events: "+m.Report.CountEvents())
	add(counter.IsSmoothed(m.Gate, s.Window),
		fmt.Sprintf("the gates are smoothed over %.2g s: for independent ones, use a --gate of half that or more", s.Window))
	add(m.Expect != 0 && s.Count > 0, fmt.Sprintf("offset from %.10g Hz: %s Hz, %s ppm",
		m.Expect, signed(s.Mean()-m.Expect, places), m.ppm(s.Mean(), places)))
	if m.Flutter {
		var parts []string
		for _, s := range m.flutter() {
			parts = append(parts, s.text)
		}
		add(true, strings.Join(parts, ", "))
	}
	add(m.clockFlag() != "", "if that is a trusted reference, correct this sound card with "+m.clockFlag())
	add(m.Tolerance.IsSet() && t.Failure() == "", fmt.Sprintf("PASS: every gate within %v", m.Tolerance))
	return lines
}
