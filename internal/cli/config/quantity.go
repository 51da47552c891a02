package config

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nift/nift/internal/counter"
)

// A unit is a suffix, in lower case, and what it multiplies a number by.
type unit struct {
	suffix string
	scale  float64
}

var (
	hertzUnits = []unit{{"khz", 1000}, {"hz", 1}, {"k", 1000}}
	centUnits  = []unit{{"cents", 1}, {"cent", 1}, {"ct", 1}, {"c", 1}, {"¢", 1}}

	// typography undoes what word processors and data sheets do to a number.
	typography = strings.NewReplacer("−", "-", "–", "-", "±", "", "+/-", "", "\u00a0", " ", "\u202f", " ")
	commaInIt  = regexp.MustCompile(`^[^,]*\d,(\d+)[^,]*$`)
	notANumber = math.NaN()
)

// quantity reads a number that may end in one of units. It is NaN if there is none.
func quantity(text string, units ...unit) (v float64, hasUnit bool) {
	number, scale := strings.ToLower(typography.Replace(text)), 1.0
	for _, u := range units {
		number, hasUnit = strings.CutSuffix(number, u.suffix)
		if hasUnit {
			scale = u.scale
			break
		}
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil {
		return notANumber, hasUnit
	}
	return v * scale, hasUnit
}

// commaHint says how to write a number that has a comma, which may mark either
// decimals or thousands.
func commaHint(text string) string {
	const thousand = 3 // digits
	m := commaInIt.FindStringSubmatch(text)
	if m == nil {
		return ""
	}
	hint := "write " + strings.Replace(text, ",", ".", 1)
	if len(m[1]) == thousand {
		hint += " or " + strings.Replace(text, ",", "", 1)
	}
	return hint
}

// A span is the numbers that a setting takes, and the words for them.
type span struct {
	low, high  float64
	what, unit string
}

func (s span) parse(text string, units ...unit) (float64, error) {
	v, _ := quantity(text, units...)
	if v >= s.low && v <= s.high {
		return v, nil
	}
	err := wantedError{text, fmt.Sprintf("%s from %.10g to %.10g %s", s.what, s.low, s.high, s.unit), commaHint(text)}
	switch {
	case s.high <= 0 && -v >= s.low && -v <= s.high:
		err.hint = fmt.Sprintf("did you mean %.10g?", -v)
	case !math.IsNaN(v):
		err.hint = fmt.Sprintf("the nearest is %.10g", max(s.low, min(v, s.high)))
	}
	return 0, err
}

func number(field *float64, kind string, s span, units ...unit) value {
	return parsed(field, kind, func(text string) (float64, error) { return s.parse(text, units...) })
}

func hertz(field *float64, low, high float64) value {
	return number(field, "HZ", span{low, high, "a frequency", "Hz"}, hertzUnits...)
}

func decibels(field *float64, low, high float64) value {
	return number(field, "DB", span{low, high, "a number", "dB"}, unit{"dbfs", 1}, unit{"db", 1})
}

func whole(field *int, low, high int) value {
	return parsed(field, "N", func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err == nil && n >= low && n <= high {
			return n, nil
		}
		wrong := wantedError{text: text, want: fmt.Sprintf("a whole number from %d to %d", low, high)}
		if err == nil {
			wrong.hint = fmt.Sprintf("the nearest is %d", max(low, min(n, high)))
		}
		return 0, wrong
	})
}

// timeWords shortens units of time to Go's notation.
var timeWords = strings.NewReplacer(" ", "", "\u00a0", "", "seconds", "s", "second", "s", "secs", "s", "sec", "s",
	"minutes", "m", "minute", "m", "mins", "m", "min", "m", "hours", "h", "hour", "h", "days", "d", "day", "d")

// days matches the start of a time in days, which Go's notation lacks.
var days = regexp.MustCompile(`^([\d.]+)d`)

// ParseDuration takes Go's notation, such as 1m30s, also with days, or a bare number of seconds.
func ParseDuration(text string) (time.Duration, error) {
	spelled := timeWords.Replace(strings.ToLower(text))
	if seconds, _ := quantity(text, unit{"s", 1}); !math.IsNaN(seconds) {
		spelled = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	if m := days.FindStringSubmatch(spelled); m != nil {
		n, _ := quantity(m[1])
		spelled = strconv.FormatFloat(24*n, 'f', -1, 64) + "h" + spelled[len(m[0]):]
	}
	d, err := time.ParseDuration(spelled)
	if err != nil || d < 0 {
		return 0, wantedError{text, "a time such as 500ms, 10s, 2h or 3d", commaHint(text)}
	}
	return d, nil
}

func duration(field *time.Duration) value { return parsed(field, "TIME", ParseDuration) }

func durationWithin(field *time.Duration, low, high time.Duration) value {
	return parsed(field, "TIME", func(text string) (time.Duration, error) {
		d, err := ParseDuration(text)
		if nearest := max(low, min(d, high)); err == nil && d != nearest {
			return 0, wantedError{
				text, fmt.Sprintf("a time from %v to %gs", low, high.Seconds()),
				fmt.Sprintf("the nearest is %gs", nearest.Seconds()),
			}
		}
		return d, err
	})
}

func parseTolerance(text string) (counter.Tolerance, error) {
	for _, kind := range []struct {
		unit     counter.Unit
		suffixes []unit
	}{
		{counter.Hertz, hertzUnits},
		{counter.PPM, []unit{{"ppm", 1}, {"ppb", 1e-3}}},
		{counter.Percent, []unit{{"%", 1}, {"percent", 1}}},
		{counter.Cents, centUnits},
	} {
		if size, hasUnit := quantity(text, kind.suffixes...); hasUnit && size > 0 && !math.IsInf(size, 0) {
			return counter.Tolerance{Size: size, Unit: kind.unit}, nil
		}
	}
	err := wantedError{text, "a limit such as 50ppm, 0.1Hz, 0.5% or 2cents", commaHint(text)}
	if size, _ := quantity(text); size > 0 {
		err.hint = fmt.Sprintf("give its unit, as in %gppm or %[1]gHz", size)
	}
	return counter.Tolerance{}, err
}
