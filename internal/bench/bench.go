// Package bench holds the measurements of "nift bench". Each returns a report
// that is both a JSON object and a page of text.
package bench

import (
	"math"
	"slices"
	"strconv"

	"github.com/nift/nift/internal/dsp"
)

// A Report is the result of one benchmark.
type Report interface {
	header() *Header
	print(*page)
}

// A Header starts every report.
type Header struct {
	Bench   string  `json:"bench"`
	Machine Machine `json:"machine"`
}

func (h *Header) header() *Header { return h }

// Progress is told what share of a run is done, from 0 to 1.
type Progress func(done float64)

// A Figure is a measured value. It is +Inf for a time that never came or an
// error without bound, and NaN where nothing was measured. Both are null in JSON.
type Figure float64

// MarshalJSON writes a number, or null.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.finite() {
		return []byte("null"), nil
	}
	const digits = 10 // enough for a thousandth of a frame in a second's delay
	return strconv.AppendFloat(nil, float64(f), 'g', digits, 64), nil
}

// String gives three digits, or a dash.
func (f Figure) String() string {
	const smallest = 1e-4 // under this, leading zeros are hard to count
	v := float64(f)
	switch size := math.Abs(v); {
	case !f.finite():
		return "-"
	case v == 0:
		return "0"
	case size < smallest:
		return strconv.FormatFloat(v, 'e', 1, 64)
	default:
		return strconv.FormatFloat(v, 'f', max(0, 2-int(math.Floor(math.Log10(size)))), 64)
	}
}

func (f Figure) finite() bool { return !math.IsNaN(float64(f)) && !math.IsInf(float64(f), 0) }

// Median returns the middle one of values, or the higher of the middle two, so
// that it is always a value that was seen. With none it is NaN.
func Median[T ~float64](values []T) T {
	if len(values) == 0 {
		return T(math.NaN())
	}
	return dsp.Median(slices.Clone(values))
}

// Cents returns how far hz is from want. No pitch, as 0 Hz, is infinitely far.
func Cents(hz, want float64) float64 { return math.Abs(dsp.Cents(hz / want)) }

// A Spread sums up repeated measurements.
type Spread struct {
	Count  int    `json:"count"`
	Min    Figure `json:"min"`
	Median Figure `json:"median"`
	Max    Figure `json:"max"`
	StdDev Figure `json:"stddev"`
}

func spreadOf(values []Figure) Spread {
	none := Figure(math.NaN())
	if len(values) == 0 {
		return Spread{Min: none, Median: none, Max: none, StdDev: none}
	}
	var line dsp.Line
	for _, v := range values {
		line.Add(0, float64(v), 1)
	}
	deviation := Figure(math.Sqrt(line.YY / (line.Weight - 1))) // NaN for one value
	return Spread{len(values), slices.Min(values), Median(values), slices.Max(values), deviation}
}
