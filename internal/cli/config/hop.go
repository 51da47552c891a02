package config

import (
	"math"
	"time"
	"unicode"
	"unicode/utf8"
)

// A Hop is the distance between readings, in samples or in time. The zero value is "auto".
type Hop struct {
	samples int
	time    time.Duration
}

// Samples returns the hop at a rate in Hz, to the nearest sample, or 0 for "auto".
func (h Hop) Samples(rate float64) int {
	if h.time == 0 {
		return h.samples
	}
	return int(max(1, min(math.Round(h.time.Seconds()*rate), longestHop)))
}

// hop reads a bare number as samples, and one with a unit as a time.
func hop(field *Hop) value {
	const longestTime = time.Minute
	return parsed(field, "N", func(text string) (h Hop, err error) {
		if last, _ := utf8.DecodeLastRuneInString(text); unicode.IsLetter(last) {
			h.time, err = ParseDuration(text)
			if err != nil || h.time == 0 || h.time > longestTime {
				return h, wanted(text, "a number of samples, or a time such as 10ms of up to a minute")
			}
			return h, nil
		}
		err = whole(&h.samples, 1, longestHop).set(text)
		return h, err
	})
}
