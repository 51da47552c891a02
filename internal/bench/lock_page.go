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
	r.printSummary(p)
	if s.Details {
		r.printDetails(p)
	} else {
		p.paragraph("Add --details for each condition's row, and for plots against starting phase.")
	}
}

// printSummary gives each method a line, however many conditions there are.
func (r *LockReport) printSummary(p *page) {
	s, conditions := r.Settings, len(r.Rows)/len(r.Settings.Methods)
	first := Condition{s.Hz[0], s.SNR[0], s.Bits[0]}
	table := [][]string{
		{"", "onset", "step", "error", "conditions", "slowest"},
		{"method", "ms", "ms", "cents", "locked", "ms"},
	}
	for rows := range slices.Chunk(r.Rows, conditions) {
		var locked []Figure
		for _, row := range rows {
			if slower := max(row.Onset.MedianMS, row.Step.MedianMS); slower.finite() {
				locked = append(locked, slower)
			}
		}
		row := rows[slices.IndexFunc(rows, func(row LockRow) bool { return row.Condition == first })]
		table = append(table, []string{
			row.Method, row.Onset.MedianMS.String(), row.Step.MedianMS.String(), row.Steady.errorCell(),
			fmt.Sprintf("%d of %d", len(locked), conditions), spreadOf(locked).Max.String(),
		})
	}
	p.table(table)
	noise := "no added noise"
	if first.SNR.finite() {
		noise = fmt.Sprintf("an SNR of %g dB", float64(first.SNR))
	}
	p.paragraph("Onset, step and error are at %g Hz and %d bits, with %s. "+
		"Times are medians, from silence or from a whole tone away until the readings stay right. "+
		"Slowest is over the conditions in which both locked. A dash means no lock, and * that some readings had no pitch.",
		first.Hz, first.Bits, noise)
}

func (r *LockReport) printDetails(p *page) {
	s, conditions := r.Settings, len(r.Rows)/len(r.Settings.Methods)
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
	return append(row, r.Steady.errorCell(), (1000 * r.Steady.Span).String(), r.Steady.TimesBound.String())
}

func (s Steady) errorCell() string {
	if !s.RMSCents.finite() {
		return "-"
	}
	// The error is uncertain by more than its second digit.
	rms := strconv.FormatFloat(float64(s.RMSCents), 'g', 2, 64)
	if s.Pitched < 1 {
		return "*" + rms
	}
	return rms
}
