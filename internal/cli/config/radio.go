package config

import "strings"

var radioUnits = append([]unit{{"ghz", 1e9}, {"mhz", 1e6}, {"g", 1e9}, {"m", 1e6}}, hertzUnits...)

// megahertz is hertz for a setting that a radio may need, so it also takes MHz and GHz.
func megahertz(field *float64, low, high float64) value {
	frequencies := span{low, high, "a frequency", "Hz"}
	return parsed(field, "HZ", func(text string) (float64, error) {
		// Units are read in any letter case, so this one would pass for megahertz.
		if strings.HasSuffix(text, "mHz") {
			return 0, wantedError{text, "a frequency in Hz, kHz, MHz or GHz", "write millihertz in Hz"}
		}
		return frequencies.parse(text, radioUnits...)
	})
}
