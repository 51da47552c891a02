package rows

import (
	"cmp"
	"io"
	"math"
	"time"

	"github.com/nift/nift/internal/counter"
)

const (
	gateDigits         = 14 // a long gate resolves more than a reading does
	ppmDecimals        = 7  // as fine as gateDigits
	degreesDecimals    = 2
	distortionDecimals = 2 // noise moves the last
	phaseDecimals      = 4 // under the noise of a clean 16-bit tone
)

// A MonitorLayout says which columns the rows of "nift monitor" have, and how they are written.
type MonitorLayout struct {
	Format Format
	Eager  bool // as in [NewWriter]
	// Expect is the nominal frequency, or 0 for none. Limited says that it has a tolerance.
	Expect  float64
	Limited bool
	// Referenced adds ratio and phase_deg.
	Referenced bool
	// Distortion adds thd_db, thd_n_db and snr_db to the gates, after all other columns.
	Distortion bool
	// UTC, unless nil, adds utc. It converts from seconds since the start of the input.
	UTC func(seconds float64) time.Time
}

// timed returns columns, followed by utc if that was asked for.
func (l *MonitorLayout) timed(columns ...string) []string {
	if l.UTC != nil {
		return append(columns, "utc")
	}
	return columns
}

func (l *MonitorLayout) writeTime(w *Writer, seconds float64) {
	if l.UTC != nil {
		w.Time(l.UTC(seconds))
	}
}

// Gates writes a counter's gates.
type Gates struct {
	*Writer
	layout *MonitorLayout
}

// Gates returns a writer of gates to out.
func (l *MonitorLayout) Gates(out io.Writer) Gates {
	columns := []string{
		"time_s", "freq_hz", "sigma_hz", "period_s", "level_db", "offset_hz", "offset_ppm", "limit", "state",
	}
	if l.Referenced {
		columns = append(columns, "ratio", "phase_deg")
	}
	columns = l.timed(columns...)
	if l.Distortion {
		columns = append(columns, "thd_db", "thd_n_db", "snr_db")
	}
	return Gates{NewWriter(out, l.Format, l.Eager, columns...), l}
}

// Write adds the row of one gate.
func (w Gates) Write(g *counter.Gate) error {
	expect := cmp.Or(w.layout.Expect, math.NaN())
	w.Fixed(g.End, timeDecimals)
	w.Significant(g.Hz, gateDigits)
	w.Significant(g.SigmaHz, sigmaDigits)
	w.Significant(1/math.Abs(g.Hz), gateDigits)
	w.Fixed(g.LevelDB, levelDecimals)
	w.Fixed(g.Hz-expect, readingDigits-1)
	w.Fixed(counter.OffsetPPM(g.Hz, expect), ppmDecimals)
	switch {
	case !w.layout.Limited || g.State == counter.Lost:
		w.Missing(1)
	case g.Outside || g.State != counter.Tone:
		w.Word("fail")
	default:
		w.Word("pass")
	}
	w.Word(g.State.String())
	if w.layout.Referenced {
		w.Significant(g.Ratio, gateDigits)
		w.Fixed(g.Degrees, phaseDecimals)
	}
	w.layout.writeTime(w.Writer, g.End)
	if w.layout.Distortion {
		w.Fixed(g.Distortion.THD, distortionDecimals)
		w.Fixed(g.Distortion.THDN, distortionDecimals)
		w.Fixed(g.Distortion.SNR, distortionDecimals)
	}
	return w.End()
}

// Events writes a counter's events.
type Events struct {
	*Writer
	layout *MonitorLayout
}

// Events returns a writer of events to out.
func (l *MonitorLayout) Events(out io.Writer) Events {
	columns := l.timed("time_s", "sample", "kind", "duration_s", "from_hz", "to_hz", "phase_deg")
	return Events{NewWriter(out, l.Format, l.Eager, columns...), l}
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
	w.layout.writeTime(w.Writer, e.Time)
	return w.End()
}
