package config

import (
	"errors"
	"fmt"
	"strings"

	"github.com/nift/nift/internal/support/spelling"
)

// A value reads a setting's text, from a file or a flag alike, into its field.
type value struct {
	kind string // stands for the text in help, as in "--rate HZ"
	set  func(text string) error
	// place is where it was last set, as an error should name it.
	place string
	// bareB, unless nil, says whether the text named a note as plain "B".
	bareB *bool
}

// kindBool is the kind that pflag shows as a flag with no argument.
const kindBool = "bool"

func parsed[T any](field *T, kind string, parse func(string) (T, error)) value {
	return value{kind: kind, set: func(text string) error {
		v, err := parse(strings.TrimSpace(text))
		if err == nil {
			*field = v
		}
		return err
	}}
}

func text(field *string, kind string) value {
	return value{kind: kind, set: func(text string) error {
		*field = text
		return nil
	}}
}

// orWord lets v also take a word, which stands for meaning.
func orWord[T any](field *T, word string, meaning T, v value) value {
	return value{kind: v.kind, bareB: v.bareB, set: func(text string) error {
		if strings.EqualFold(strings.TrimSpace(text), word) {
			*field = meaning
			if v.bareB != nil {
				*v.bareB = false
			}
			return nil
		}
		err := v.set(text)
		if want, ok := errors.AsType[wantedError](err); ok {
			want.want += ", or " + word
			if spelling.Nearest(text, []string{word}) != "" {
				want.hint = "did you mean " + word + "?"
			}
			return want
		}
		return err
	}}
}

func orAuto[T int | float64](field *T, v value) value { return orWord(field, "auto", 0, v) }

func boolean(field *bool) value {
	return parsed(field, kindBool, func(text string) (bool, error) {
		switch strings.ToLower(text) {
		case "true", "yes", "on", "1":
			return true, nil
		case "false", "no", "off", "0":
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
			if spelling.Fold(text) == spelling.Fold(o.name) {
				return o.value, nil
			}
			names[i] = o.name
		}
		return *field, spelling.NotOneOf(text, names)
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

// A wantedError says what a text should have been.
type wantedError struct{ text, want, hint string }

func (e wantedError) Error() string {
	if e.hint != "" {
		return fmt.Sprintf("%q is not %s: %s", e.text, e.want, e.hint)
	}
	return fmt.Sprintf("%q is not %s", e.text, e.want)
}

func wanted(text, want string) error { return wantedError{text: text, want: want} }
