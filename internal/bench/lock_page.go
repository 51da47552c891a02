package bench

import (
	"fmt"
	"slices"
	"strconv"
)

func (r *LockReport) print(p *page) {
	s := r.Settings
	p.wrap("Settings: %g Hz, sine at -6 dBFS, within %g cents, %d starting phases, seed %d",
		s.Rate, s.Tolerance, s.Phases, s.Seed)
	conditions := len(r.Rows) / len(s.Methods)
	var base []LockRow
	var table [][]string
	for rows := range slices.Chunk(r.Rows, conditions) {
		table = append(table, nil,
			[]string{rows[0].Method, "", "", "onset", "", "worst", "step", "", "worst", "error", "span", "×"},
			[]string{"Hz", "SNR", "bits", "ms", "cycles", "ms", "ms", "cycles", "ms", "cents", "ms", "bound"})
		for _, row := range rows {
			table = append(table, row.cells())
			if row.Condition == (Condition{s.Hz[0], s.SNR[0], s.Bits[0]}) {
				base = append(base, row)
			}
		}
	}
	p.table(table[1:])
	p.paragraph("Onset is from silence, and step from a whole tone away, to the first reading after which all stay "+
		"within tolerance for the rest of %v: the median over starting phases, and the worst. A dash means no lock in %v. "+
		"Error is the RMS from %v to %v after the onset; * marks a row where some of those readings had no pitch. "+
		"The bound is the Cramér–Rao bound for the span that the readings rest on.",
		watchTime, watchTime/2, steadyFrom, steadyTo)

	var all [][]Figure
	for _, row := range base {
		all = append(all, row.Onset.ByPhaseMS, row.Step.ByPhaseMS)
	}
	plot := logScale(all...)
	p.paragraph("Time to lock at %g Hz against starting phase, from 0 to 360 degrees. "+
		"The log scale runs from %v to %v ms, and ! is no lock.",
		s.Hz[0], plot.low, plot.high)
	table = [][]string{{"", "onset", "step"}}
	for _, row := range base {
		table = append(table, []string{row.Method, p.fitted(row.Onset.ByPhaseMS, plot), p.fitted(row.Step.ByPhaseMS, plot)})
	}
	p.table(table)
}

func (r LockRow) cells() []string {
	snr := "none"
	if r.SNR.finite() {
		snr = fmt.Sprint(float64(r.SNR))
	}
	row := []string{fmt.Sprint(r.Hz), snr, strconv.Itoa(r.Bits)}
	for _, t := range []LockTime{r.Onset, r.Step} {
		row = append(row, t.MedianMS.String(), t.MedianCycles.String(), t.WorstMS.String())
	}
	// The error is uncertain by more than its second digit.
	rms := "-"
	if r.Steady.RMSCents.finite() {
		rms = strconv.FormatFloat(float64(r.Steady.RMSCents), 'g', 2, 64)
		if r.Steady.Pitched < 1 {
			rms = "*" + rms
		}
	}
	return append(row, rms, (1000 * r.Steady.Span).String(), r.Steady.TimesBound.String())
}
