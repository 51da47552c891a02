package config

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nift/nift/internal/music/tuning"
)

// A Pitch is a frequency, or a note that stands for one. The zero value is 0 Hz.
type Pitch struct {
	hz  float64
	key tuning.Key // unless 0
}

// Hz returns the frequency. That of a note is as it sounds in t.
func (p Pitch) Hz(t *tuning.Tuning) float64 {
	if p.key != 0 {
		return t.Hz(p.key)
	}
	return p.hz
}

// parsePitch reads a frequency or a note, and sets bareB if that is a plain B.
func parsePitch(text string, low, high float64, bareB *bool) (Pitch, error) {
	if first, _ := utf8.DecodeRuneInString(text); unicode.IsLetter(first) {
		if s, err := tuning.ParsePitch(text); err == nil {
			*bareB = *bareB || s.BareB
			return Pitch{key: s.Key}, nil
		}
	}
	hz, err := span{low, high, "a note such as A4, or a frequency", "Hz"}.parse(text, hertzUnits...)
	return Pitch{hz: hz}, err
}

func pitch(field *Pitch, low, high float64) value {
	bareB := new(bool)
	v := parsed(field, "HZ", func(text string) (Pitch, error) {
		*bareB = false
		return parsePitch(text, low, high, bareB)
	})
	v.bareB = bareB
	return v
}

// thousands matches what is likelier one number than a list: no frequency is
// written with a leading zero.
var thousands = regexp.MustCompile(`\d,0\d`)

func pitchList(field *[]Pitch, low, high float64) value {
	bareB := new(bool)
	v := parsed(field, "HZ", func(text string) (list []Pitch, err error) {
		*bareB = false
		if thousands.MatchString(text) {
			return nil, wantedError{text, "clearly one frequency or a list of them", commaHint(text)}
		}
		for item := range strings.SplitSeq(text, ",") {
			p, err := parsePitch(strings.TrimSpace(item), low, high, bareB)
			if err != nil {
				return nil, err
			}
			list = append(list, p)
		}
		return list, nil
	})
	v.bareB = bareB
	return v
}
