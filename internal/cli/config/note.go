package config

import (
	"fmt"

	"github.com/nift/nift/internal/music/tuning"
)

// note reads a note with parse, and sets the field to what it means.
func note[T any](field *T, parse func(string) (tuning.Spelling, error), meaning func(tuning.Spelling) T) value {
	bareB := new(bool)
	v := parsed(field, "NOTE", func(text string) (T, error) {
		s, err := parse(text)
		*bareB = s.BareB
		return meaning(s), err
	})
	v.bareB = bareB
	return v
}

// key reads a note with its octave, or "none" as 0.
func key(field *tuning.Key) value {
	return orWord(field, "none", 0, note(field, tuning.ParsePitch, func(n tuning.Spelling) tuning.Key { return n.Key }))
}

func openStrings(field *tuning.Strings) value {
	v := parsed(field, "NAME", tuning.ParseStrings)
	v.bareB = &field.BareB
	return v
}

// checkGermanB refuses a note that may have been meant either way.
func (s *Settings) checkGermanB(settings []setting) error {
	for _, one := range settings {
		if v := one.value; s.Tuning.Names == tuning.German && v.bareB != nil && *v.bareB {
			return fmt.Errorf("%s: B is ambiguous with German names: write H for B natural, or Bb for B flat", v.place)
		}
	}
	return nil
}
