package config

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A value reads a setting's text, from a file or a flag alike, into its field.
type value struct {
	kind string // stands for the text in help, as in "--rate HZ"
	set  func(text string) error
}

// kindBool is the kind that pflag shows as a flag with no argument.
const kindBool = "bool"

func parsed[T any](field *T, kind string, parse func(string) (T, error)) value {
	return value{kind, func(text string) error {
		v, err := parse(strings.TrimSpace(text))
		if err == nil {
			*field = v
		}
		return err
	}}
}

func text(field *string, kind string) value {
	return value{kind, func(text string) error {
		*field = text
		return nil
	}}
}

// orWord lets v also take a word, which stands for meaning.
func orWord[T any](field *T, word string, meaning T, v value) value {
	return value{v.kind, func(text string) error {
		if strings.EqualFold(strings.TrimSpace(text), word) {
			*field = meaning
			return nil
		}
		if err := v.set(text); err != nil {
			return fmt.Errorf("%w, or %s", err, word)
		}
		return nil
	}}
}

func orAuto[T int | float64](field *T, v value) value { return orWord(field, "auto", 0, v) }

func boolean(field *bool) value {
	return parsed(field, kindBool, func(text string) (bool, error) {
		switch strings.ToLower(text) {
		case "true", "yes", "on":
			return true, nil
		case "false", "no", "off":
			return false, nil
		}
		return false, wanted(text, "true or false")
	})
}

// An option is one of the values that a setting may take.
type option[T any] struct {
	name  string
	value T
}

// named takes the name of any of options, in any letter case.
func named[T any](field *T, options []option[T]) value {
	return parsed(field, "NAME", func(text string) (T, error) {
		names := make([]string, len(options))
		for i, o := range options {
			if strings.EqualFold(text, o.name) {
				return o.value, nil
			}
			names[i] = o.name
		}
		return *field, wanted(text, "one of "+strings.Join(names, ", "))
	})
}

// choice takes any of values, by the name it prints as.
func choice[T any](field *T, values ...T) value {
	options := make([]option[T], len(values))
	for i, v := range values {
		options[i] = option[T]{fmt.Sprint(v), v}
	}
	return named(field, options)
}

func whole(field *int, low, high int) value {
	return parsed(field, "N", func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < low || n > high {
			return 0, wanted(text, fmt.Sprintf("a whole number from %d to %d", low, high))
		}
		return n, nil
	})
}

// A unit is a suffix, in lower case, and what it multiplies a number by.
type unit struct {
	suffix string
	scale  float64
}

// quantity reads a number from low to high, which may end in one of units.
func quantity(text string, low, high float64, units ...unit) (float64, bool) {
	number, scale := strings.ToLower(text), 1.0
	for _, u := range units {
		if rest, ok := strings.CutSuffix(number, u.suffix); ok {
			number, scale = rest, u.scale
			break
		}
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	v *= scale
	return v, err == nil && v >= low && v <= high
}

func hertz(field *float64, low, high float64) value {
	return parsed(field, "HZ", func(text string) (float64, error) { return parseHertz(text, low, high) })
}

func hertzList(field *[]float64, low, high float64) value {
	return parsed(field, "HZ", func(text string) ([]float64, error) {
		var list []float64
		for item := range strings.SplitSeq(text, ",") {
			hz, err := parseHertz(strings.TrimSpace(item), low, high)
			if err != nil {
				return nil, err
			}
			list = append(list, hz)
		}
		return list, nil
	})
}

func parseHertz(text string, low, high float64) (float64, error) {
	hz, ok := quantity(text, low, high, unit{"khz", 1000}, unit{"hz", 1}, unit{"k", 1000})
	if !ok {
		return 0, wanted(text, fmt.Sprintf("a frequency from %.10g to %.10g Hz", low, high))
	}
	return hz, nil
}

func decibels(field *float64, low, high float64) value {
	return parsed(field, "DB", func(text string) (float64, error) {
		db, ok := quantity(text, low, high, unit{"dbfs", 1}, unit{"db", 1})
		if !ok {
			return 0, wanted(text, fmt.Sprintf("a number from %g to %g dB", low, high))
		}
		return db, nil
	})
}

// duration takes Go's notation, such as 1m30s, or a bare number of seconds.
func duration(field *time.Duration) value {
	return parsed(field, "TIME", func(text string) (time.Duration, error) {
		spelled := strings.ToLower(strings.ReplaceAll(text, " ", ""))
		if _, err := strconv.ParseFloat(text, 64); err == nil {
			spelled += "s"
		}
		d, err := time.ParseDuration(spelled)
		if err != nil || d < 0 {
			return 0, wanted(text, "a time such as 500ms, 10s or 2h")
		}
		return d, nil
	})
}

func wanted(text, want string) error { return fmt.Errorf("%q is not %s", text, want) }
