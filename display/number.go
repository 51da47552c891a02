package display

import (
	"fmt"
	"math"

	"github.com/nift/nift/estimator"
)

const (
	mostHertzDecimals = 3 // under 0.1 cent at 20 Hz
	mostCentsDecimals = 1
	centsPerNeper     = 1200 / math.Ln2
)

// decimals returns how many decimals of a value are known, up to most: the
// last one is the first digit of its standard deviation.
func decimals(sigma float64, most int) int {
	if sigma <= 0 {
		return most
	}
	return int(max(0, min(float64(most), math.Ceil(-math.Log10(sigma)))))
}

func hertz(hz, sigma float64) string {
	return fmt.Sprintf("%.*f Hz", decimals(sigma, mostHertzDecimals), hz)
}

// cents formats an offset, given the relative standard deviation of its frequency.
func cents(offset, relativeSigma float64) string {
	n := decimals(math.Abs(relativeSigma)*centsPerNeper, mostCentsDecimals)
	if math.Abs(offset)*math.Pow10(n) <= 0.5 {
		return fmt.Sprintf("%.*f cents", n, 0.0) // zero has no sign
	}
	return fmt.Sprintf("%+.*f cents", n, offset)
}

func decibels(db float64) string {
	if db <= estimator.FloorDB {
		return "-inf dBFS"
	}
	return fmt.Sprintf("%.1f dBFS", db)
}
