package rows

import (
	"io"
	"math"

	"github.com/nift/nift/internal/counter"
)

const (
	gateDigits      = 14 // a long gate resolves more than a reading does
	ppmDecimals     = 7  // as fine as gateDigits
	degreesDecimals = 2
)

// Gates writes the rows of "nift monitor".
type Gates struct {
	*Writer
	expect  float64
	limited bool
}

// NewGates returns a Gates for a counter that expects a frequency, or 0 for
// none, and may have a tolerance. See [NewWriter] for eager.
func NewGates(out io.Writer, format Format, eager bool, expect float64, limited bool) Gates {
	if expect == 0 {
		expect = math.NaN()
	}
	return Gates{NewWriter(out, format, eager,
		"time_s", "freq_hz", "sigma_hz", "period_s", "level_db", "offset_hz", "offset_ppm", "limit", "state"), expect, limited}
}

// Write adds the row of one gate.
func (w Gates) Write(g *counter.Gate) error {
	w.Fixed(g.End, timeDecimals)
	w.Significant(g.Hz, gateDigits)
	w.Significant(g.SigmaHz, sigmaDigits)
	w.Significant(1/math.Abs(g.Hz), gateDigits)
	w.Fixed(g.LevelDB, levelDecimals)
	w.Fixed(g.Hz-w.expect, readingDigits-1)
	w.Fixed(counter.OffsetPPM(g.Hz, w.expect), ppmDecimals)
	switch {
	case !w.limited || g.State == counter.Lost:
		w.Missing(1)
	case g.Outside || g.State == counter.NoTone:
		w.Word("fail")
	default:
		w.Word("pass")
	}
	w.Word(g.State.String())
	return w.End()
}

// Events writes a counter's events.
type Events struct{ *Writer }

// NewEvents returns an Events. See [NewWriter] for eager.
func NewEvents(out io.Writer, format Format, eager bool) Events {
	return Events{NewWriter(out, format, eager, "time_s", "sample", "kind", "duration_s", "from_hz", "to_hz", "phase_deg")}
}

// Write adds the row of one event.
func (w Events) Write(e *counter.Event) error {
	w.Fixed(e.Time, timeDecimals)
	w.Fixed(float64(e.Sample), 0)
	w.Word(e.Kind.String())
	w.Fixed(e.Duration, timeDecimals)
	w.Significant(e.FromHz, readingDigits)
	w.Significant(e.ToHz, readingDigits)
	w.Fixed(e.Degrees, degreesDecimals)
	return w.End()
}
