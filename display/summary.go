package display

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/nift/nift/internal/counter"
)

// Summary sums up the run in a few lines of ASCII.
func (m Monitor) Summary() []string {
	s, t := &m.Report.Stats, m.Report.Tally
	places := knownDecimals(zeroIfNaN(s.Mean()), m.meanSigma())
	first := fmt.Sprintf("gates measured%s: %d", since(m.Report.StatsFrom), s.Count)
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
	add(m.Report.Total == counter.Tally{} && !m.Tolerance.IsSet(), t.Failure())
	add(s.Gates.NoTone > 0, fmt.Sprintf("gates with no tone: %d", s.Gates.NoTone))
	add(s.Gates.Lost > 0, fmt.Sprintf("gates left out because nift lost samples: %d", s.Gates.Lost))
	add(m.Report.CountEvents() != "", "events: "+m.Report.CountEvents())
	add(counter.IsSmoothed(m.Gate, s.Window),
		fmt.Sprintf("the gates are smoothed over %.2g s: for independent ones, use a --gate of half that or more", s.Window))
	add(m.Expect != 0 && s.Count > 0, fmt.Sprintf("offset from %.12g Hz: %s Hz, %s ppm",
		m.Expect, signed(s.Mean()-m.Expect, places), m.ppm(s.Mean(), places)))
	add(m.Flutter, joined(m.flutter()))
	add(m.Distortion, cmp.Or(joined(distortionSpans(&m.Report.Distortion, normal)), needsSteadyTone))
	add(m.clockFlag() != "", "if that is a trusted reference, correct this sound card with "+m.clockFlag())
	add(m.Tolerance.IsSet() && t.Failure() == "",
		fmt.Sprintf("PASS: every gate%s within %v", since(m.Report.TallyFrom), m.Tolerance))
	add(m.Tolerance.IsSet() && t.Failure() != "" && m.Report.StatsFrom > 0,
		"the verdict covers the gates"+cmp.Or(since(m.Report.TallyFrom), " of the whole run"))
	return lines
}

func joined(spans []span) string {
	var parts []string
	for _, s := range spans {
		parts = append(parts, s.text)
	}
	return strings.Join(parts, ", ")
}
