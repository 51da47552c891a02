package bench

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nift/nift/estimator"
)

const (
	// phaseSteps divide half a cycle, after which the errors repeat.
	phaseSteps = 24
	// formulaTrials at each phase fix a median to about 3%.
	formulaTrials = 2000
	// spacingsInCycle gives a spacing that suits every formula.
	spacingsInCycle = 8
)

// FormulaSettings says what [Formulas] measures.
type FormulaSettings struct {
	Rate float64 `json:"rate_hz"`
	Hz   float64 `json:"freq_hz"`
	SNR  Figure  `json:"snr_db"`
	// Spacing is in samples. Zero means an eighth of a cycle.
	Spacing int    `json:"spacing"`
	Order   int    `json:"order"`
	Seed    uint64 `json:"seed"`
}

// Check returns an error that names the flag of a bad setting.
func (s FormulaSettings) Check() error {
	if err := checkTone(s.Hz, s.Rate, s.SNR); err != nil {
		return err
	}
	if half := s.Rate / s.Hz / 2; float64(s.Spacing) >= half {
		return fmt.Errorf("--spacing %d is half a cycle or more at %g Hz: use at most %g", s.Spacing, s.Hz, math.Ceil(half)-1)
	}
	return nil
}

// FormulaReport is the result of [Formulas].
type FormulaReport struct {
	Header
	Settings FormulaSettings `json:"settings"`
	Trials   int             `json:"trials"`
	// Phases run from a peak at 0, through a zero crossing at 90.
	Phases   []Figure       `json:"phase_deg"`
	Formulas []FormulaCurve `json:"formulas"`
}

// A FormulaCurve is one formula's error at each phase.
type FormulaCurve struct {
	Name string `json:"name"`
	// Cents is the median error, where no answer counts as an infinite one.
	Cents []Figure `json:"median_error_cents"`
	// Failed is the share of trials that had no answer.
	Failed []Figure `json:"indeterminate_share"`
}

// Formulas applies each formula once to a noisy sine, at each local phase.
func Formulas(ctx context.Context, s FormulaSettings, progress Progress) (*FormulaReport, error) {
	if s.Spacing == 0 {
		s.Spacing = max(1, int(math.Round(s.Rate/s.Hz/spacingsInCycle)))
	}
	// The formulas read only every Spacing-th sample, so only those are made,
	// and each formula gives θ = α·Spacing.
	theta, n := 2*math.Pi*s.Hz/s.Rate*float64(s.Spacing), max(2, s.Order)
	samples := make([]float64, 2*n+1)
	formulas := []func() (float64, bool){
		func() (float64, bool) { return estimator.Peak(samples, n, 1) },
		func() (float64, bool) { return estimator.Zero(samples, n, 1) },
		func() (float64, bool) { return estimator.Turner(samples, n, 1) },
		func() (float64, bool) { return estimator.Binomial(samples, estimator.FormulaPeak, n, 1, 1, s.Order) },
		func() (float64, bool) { alpha, _, ok := estimator.Hybrid(samples, n, 1); return alpha, ok },
	}
	r := &FormulaReport{
		Header: Header{Bench: "formulas"}, Settings: s, Trials: formulaTrials,
		Formulas: []FormulaCurve{{Name: "peak"}, {Name: "zero"}, {Name: "turner"}, {Name: "binomial"}, {Name: "hybrid"}},
	}
	random, sigma := rand.New(rand.NewPCG(s.Seed, 0)), math.Sqrt(noisePower(s.SNR))
	for step := range phaseSteps + 1 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.Phases = append(r.Phases, 180*Figure(step)/phaseSteps)
		cents, failed := make([][]Figure, len(formulas)), make([]Figure, len(formulas))
		for range formulaTrials {
			for i := range samples {
				samples[i] = amplitude*math.Cos(theta*float64(i-n)+math.Pi*float64(step)/phaseSteps) + sigma*random.NormFloat64()
			}
			for f, formula := range formulas {
				got, ok := formula()
				cents[f] = append(cents[f], Figure(Cents(got, theta)))
				if !ok {
					failed[f]++
				}
			}
		}
		for f := range r.Formulas {
			c := &r.Formulas[f]
			c.Cents, c.Failed = append(c.Cents, Median(cents[f])), append(c.Failed, failed[f]/formulaTrials)
		}
		progress(float64(step) / phaseSteps)
	}
	return r, nil
}

func (r *FormulaReport) print(p *page) {
	s, noise := r.Settings, "no noise"
	if s.SNR.finite() {
		noise = fmt.Sprintf("SNR %g dB", float64(s.SNR))
	}
	p.wrap("Settings: %g Hz at a rate of %g, %s, spacing %d, binomial order %d, seed %d",
		s.Hz, s.Rate, noise, s.Spacing, s.Order, s.Seed)
	p.paragraph("Median error in cents of one use of each formula, over %d trials at each local phase. "+
		"A dash means that it mostly gave no answer.", r.Trials)
	table := [][]string{{"degrees"}}
	for _, phase := range r.Phases {
		table = append(table, []string{fmt.Sprint(float64(phase))})
	}
	table = append(table, []string{"best"}, []string{"worst"})
	var all [][]Figure
	for _, c := range r.Formulas {
		all = append(all, c.Cents)
		for i, cell := range cells(c.Name, slices.Concat(c.Cents, []Figure{slices.Min(c.Cents), slices.Max(c.Cents)})...) {
			table[i] = append(table[i], cell)
		}
	}
	p.table(table)

	// A bad phase would flatten the rest of the plot.
	const tallest, width = 50, 2 // times the least error; cells a phase
	plot := logScale(all...)
	plot.high = min(plot.high, tallest*plot.low)
	p.paragraph("The same on a log scale, from %v to %v cents or more; ! is no answer.", plot.low, plot.high)
	table = [][]string{{"", fmt.Sprintf("%-19s%-25s%s", "peak", "zero crossing", "trough")}}
	for _, c := range r.Formulas {
		table = append(table, []string{c.Name, p.spark(c.Cents, plot, width)})
	}
	p.table(table)
	p.paragraph("Each single formula divides by something that vanishes at one phase. Hybrid takes peak or zero, " +
		"whichever has the larger divisor.")
}
