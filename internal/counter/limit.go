package counter

import (
	"fmt"
	"math"

	"github.com/nift/nift/internal/dsp"
)

// A Unit is what a tolerance is given in.
type Unit string

// The units.
const (
	Hertz   Unit = "Hz"
	PPM     Unit = "ppm"
	Percent Unit = "%"
	Cents   Unit = "cents"
)

// A Tolerance is how far a gate may be from the expected frequency, each way.
// The zero value sets no limit.
type Tolerance struct {
	Size float64
	Unit Unit
}

// IsSet says whether there is a limit.
func (t Tolerance) IsSet() bool { return t.Unit != "" }

func (t Tolerance) String() string { return fmt.Sprintf("%g %s", t.Size, t.Unit) }

func (t Tolerance) allows(hz, expect float64) bool {
	low, high := t.Limits(expect)
	return !t.IsSet() || low <= hz && hz <= high
}

// Limits returns the frequencies between which a gate is allowed.
func (t Tolerance) Limits(expect float64) (low, high float64) {
	off := t.Size
	switch t.Unit {
	case PPM:
		off *= math.Abs(expect) / million
	case Percent:
		off *= math.Abs(expect) / 100
	case Cents:
		a, b := expect/dsp.Ratio(t.Size), expect*dsp.Ratio(t.Size)
		return min(a, b), max(a, b)
	}
	return expect - off, expect + off
}

const million = 1e6

// OffsetPPM returns how far hz lies above expect, in parts per million.
func OffsetPPM(hz, expect float64) float64 { return (hz - expect) / math.Abs(expect) * million }

// MostClockPPM bounds the correction of a clock: ten times a poor crystal's error.
const MostClockPPM = 1000

// ClockPPM returns the clock correction under which a reading of hz, made with
// the correction inUse, would have been expect. It is NaN if no clock could be
// so far off.
func ClockPPM(hz, expect, inUse float64) float64 {
	ppm := ((1+inUse/million)*expect/hz - 1) * million
	if !(math.Abs(ppm) <= MostClockPPM) {
		return math.NaN()
	}
	return ppm
}

// A Tally counts gates by their outcome.
type Tally struct {
	Inside, Outside, NoTone, Lost int64
}

func (t *Tally) add(g *Gate) {
	switch {
	case g.State == Lost:
		t.Lost++
	case g.State != Tone:
		t.NoTone++
	case g.Outside:
		t.Outside++
	default:
		t.Inside++
	}
}

// Failure says why the run does not pass a limit test, or is "" if it does.
// Gates in which we lost samples count neither way.
func (t Tally) Failure() string {
	judged := t.Inside + t.Outside + t.NoTone
	switch {
	case t.Outside > 0 && t.NoTone > 0:
		return fmt.Sprintf("%d of %d gates outside the tolerance, and %d with no tone", t.Outside, judged, t.NoTone)
	case t.Outside > 0:
		return fmt.Sprintf("%d of %d gates outside the tolerance", t.Outside, judged)
	case t.NoTone > 0:
		return fmt.Sprintf("%d of %d gates with no tone", t.NoTone, judged)
	case judged == 0 && t.Lost > 0:
		return "samples were lost in every gate, so nothing was measured"
	case judged == 0:
		return "the input ended before one whole gate of tone: use a shorter --gate"
	}
	return ""
}
