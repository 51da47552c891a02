package display

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nift/nift/estimator"
)

const (
	mostHertzDecimals = 3 // under 0.1 cent at 20 Hz
	mostCentsDecimals = 1
	mostDigits        = 12 // of a counter; more than float32 samples can support
	unknown           = "-"
)

// decimals returns how many decimals of a value are known, up to most: the
// last one is the first digit of its standard deviation.
func decimals(sigma float64, most int) int {
	if !(sigma > 0) {
		return most
	}
	return int(max(0, min(float64(most), math.Ceil(-math.Log10(sigma)))))
}

// knownDecimals is decimals for a counter's reading of v.
func knownDecimals(v, sigma float64) int {
	return decimals(sigma, mostDigits-len(strconv.Itoa(int(math.Abs(v)))))
}

func hertz(hz, sigma float64) string {
	return fmt.Sprintf("%.*f Hz", decimals(sigma, mostHertzDecimals), hz)
}

// signed formats v with its sign, unless it rounds to zero.
func signed(v float64, decimals int) string {
	if math.Abs(v)*math.Pow10(decimals) <= 0.5 {
		return fmt.Sprintf("%.*f", decimals, 0.0)
	}
	return fmt.Sprintf("%+.*f", decimals, v)
}

// grouped formats v with its decimals in threes, as a counter shows them.
func grouped(v float64, decimals int) string {
	const group = 3
	if math.IsNaN(v) {
		return unknown
	}
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	for i := len(text) - decimals + group; i < len(text); i += group + 1 {
		text = text[:i] + " " + text[i:]
	}
	return text
}

// prefixed returns the SI prefix, from none down to pico, that suits v, and
// what to multiply v by.
func prefixed(v float64) (prefix string, scale float64) {
	prefixes := [...]string{"", "m", "µ", "n", "p"}
	i := 0
	for scale = 1; v != 0 && math.Abs(v)*scale < 0.995 && i < len(prefixes)-1; scale *= 1000 {
		i++
	}
	return prefixes[i], scale
}

// rough formats a figure that is known to about two digits, such as an error.
func rough(v float64, unit string) string {
	if math.IsNaN(v) {
		return unknown
	}
	prefix, scale := prefixed(v)
	return fmt.Sprintf("%.*f %s%s", decimals(math.Abs(v*scale)/10, 1), v*scale, prefix, unit)
}

// seconds formats a length of time that is exact.
func seconds(s float64) string {
	prefix, scale := prefixed(s)
	return fmt.Sprintf("%.7g %ss", s*scale, prefix)
}

// clock formats a time since the start, with decimals of a second.
func clock(s float64, decimals int) string {
	const minute, hour = 60, 3600
	whole, part, _ := strings.Cut(strconv.FormatFloat(s, 'f', decimals, 64), ".")
	n, _ := strconv.Atoi(whole) // digits that were just made
	text := fmt.Sprintf("%d:%02d", n/minute, n%minute)
	if n >= hour {
		text = fmt.Sprintf("%d:%02d:%02d", n/hour, n%hour/minute, n%minute)
	}
	return strings.TrimSuffix(text+"."+part, ".")
}

func decibels(db float64) string {
	if db <= estimator.FloorDB {
		return "-inf dBFS"
	}
	return fmt.Sprintf("%.1f dBFS", db)
}
