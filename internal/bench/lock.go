package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/nift/nift/estimator"
)

// Limits of the settings.
const (
	lowestHz             = 20    // the tracker's default range starts here
	highestShare         = 0.45  // of the rate, where converters stop
	fewestBits, mostBits = 4, 24 // float32 holds no more
	lowestSNR            = -20   // dB
	mostPhases           = 360
)

// LockSettings says what [Lock] measures.
type LockSettings struct {
	Rate float64 `json:"rate_hz"`
	// Each of the next three lists is swept with the others at their first
	// value, unless Grid asks for every combination. An SNR of +Inf adds no noise.
	Hz      []float64          `json:"freq_hz"`
	SNR     []Figure           `json:"snr_db"`
	Bits    []int              `json:"bits"`
	Grid    bool               `json:"grid"`
	Methods []estimator.Method `json:"-"`
	// Phases is the number of starting phases, spread evenly over a cycle.
	Phases    int     `json:"phases"`
	Tolerance float64 `json:"tolerance_cents"`
	Seed      uint64  `json:"seed"`
	// Details adds every row and the plots to the page, after its summary.
	Details bool `json:"-"`
}

// Fits says whether a tone can be benchmarked at a rate.
func Fits(hz, rate float64) bool { return hz >= lowestHz && hz <= highestShare*rate }

func checkTone(hz, rate float64, snr Figure) error {
	switch {
	case !Fits(hz, rate):
		return fmt.Errorf("--freq %g is out of range: use %d to %g Hz, or a higher --rate", hz, lowestHz, highestShare*rate)
	case !(snr >= lowestSNR):
		return fmt.Errorf("--snr %g is out of range: use %d dB or more", float64(snr), lowestSNR)
	}
	return nil
}

// Check returns an error that names the flag of a bad setting.
func (s LockSettings) Check() error {
	switch {
	case len(s.Hz) == 0 || len(s.SNR) == 0 || len(s.Bits) == 0 || len(s.Methods) == 0:
		return fmt.Errorf("--freq, --snr, --bits and --method each need a value that suits %g Hz", s.Rate)
	case s.Phases < 1 || s.Phases > mostPhases:
		return fmt.Errorf("--phases %d is out of range: use 1 to %d", s.Phases, mostPhases)
	case !(s.Tolerance > 0 && s.Tolerance <= stepCents/2):
		return fmt.Errorf("--tolerance %g is out of range: use more than 0 and up to %d cents", s.Tolerance, stepCents/2)
	}
	for _, c := range s.conditions() {
		if c.Bits < fewestBits || c.Bits > mostBits {
			return fmt.Errorf("--bits %d is out of range: use %d to %d", c.Bits, fewestBits, mostBits)
		}
		if err := checkTone(c.Hz, s.Rate, c.SNR); err != nil {
			return err
		}
	}
	return nil
}

// A Condition is one kind of sine.
type Condition struct {
	Hz   float64 `json:"freq_hz"`
	SNR  Figure  `json:"snr_db"`
	Bits int     `json:"bits"`
}

func (s LockSettings) conditions() []Condition {
	var all []Condition
	for b, bits := range s.Bits {
		for n, snr := range s.SNR {
			for _, hz := range slices.Sorted(slices.Values(s.Hz)) {
				base := hz == s.Hz[0]
				swept := s.Grid || b == 0 && n == 0 || base && (b == 0 || n == 0)
				if c := (Condition{hz, snr, bits}); swept && !slices.Contains(all, c) {
					all = append(all, c)
				}
			}
		}
	}
	return all
}

// LockReport is the result of [Lock].
type LockReport struct {
	Header
	Settings LockSettings `json:"settings"`
	Rows     []LockRow    `json:"rows"`
}

// A LockRow is one method in one condition.
type LockRow struct {
	Method string `json:"method"`
	Condition
	Onset  LockTime `json:"onset"`
	Step   LockTime `json:"step"`
	Steady Steady   `json:"steady"`
}

// A LockTime is the time to lock, over the starting phases.
type LockTime struct {
	MedianMS     Figure   `json:"median_ms"`
	MedianCycles Figure   `json:"median_cycles"`
	WorstMS      Figure   `json:"worst_ms"`
	WorstCycles  Figure   `json:"worst_cycles"`
	ByPhaseMS    []Figure `json:"by_phase_ms"`
}

// Steady is the error on a tone that has lasted.
type Steady struct {
	// Pitched is the share of readings that had a pitch. The rest is from those.
	Pitched  Figure `json:"pitched_share"`
	RMSCents Figure `json:"rms_cents"`
	// Span is the median of what the readings say they rest on, and the bound
	// is for that much signal.
	Span       Figure `json:"span_s"`
	BoundCents Figure `json:"bound_cents"`
	TimesBound Figure `json:"times_bound"`
}

// Lock measures how soon and how well each method reads a sine. It counts
// samples, so its results do not depend on the speed of the machine.
func Lock(ctx context.Context, s LockSettings, progress Progress) (*LockReport, error) {
	conditions := s.conditions()
	byMethod := make([][]LockRow, len(s.Methods))
	for i, c := range conditions {
		tallies := make([]tally, len(s.Methods))
		for phase := range s.Phases {
			t, err := newTrial(s, c, phase)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			for m, method := range s.Methods {
				if err := t.run(method, &tallies[m]); err != nil {
					return nil, err
				}
			}
			progress(float64(i*s.Phases+phase+1) / float64(len(conditions)*s.Phases))
		}
		for m, method := range s.Methods {
			t := &tallies[m]
			byMethod[m] = append(byMethod[m], LockRow{
				method.String(), c, lockTime(t.onsets, c.Hz), lockTime(t.steps, c.Hz), t.steady(c, s.Rate),
			})
		}
	}
	return &LockReport{Header{Bench: "lock"}, s, slices.Concat(byMethod...)}, nil
}

func lockTime(ms []Figure, hz float64) LockTime {
	median, worst, cycles := Median(ms), slices.Max(ms), Figure(hz/1000)
	return LockTime{median, median * cycles, worst, worst * cycles, ms}
}
