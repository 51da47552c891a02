package spelling

import (
	"strings"
	"testing"
)

var names = []string{"guitar", "half-step-down", "solfège", "violin", "viola"}

func TestTheNearestNameIsSuggestedOnlyForASlip(t *testing.T) {
	for text, want := range map[string]string{
		"Half_Step Down": "half-step-down", "SOLFEGE": "solfège", "gutiar": "guitar", "voila": "viola",
		"violn": "violin", "gui": "guitar", "guitar-standard": "guitar", "gu": "", "trumpet": "", "": "",
		"guitar" + strings.Repeat("r", 100): "",
	} {
		if got := Nearest(text, names); got != want {
			t.Errorf("%q suggests %q, want %q", text, got, want)
		}
	}
}

func TestAnUnknownNameIsQuotedBesideTheChoices(t *testing.T) {
	for text, want := range map[string]string{
		"gutiar":  `"gutiar" is unknown: did you mean guitar? Choose one of guitar, half-step-down`,
		"\x1b[2J": `"\x1b[2J" is not one of guitar, half-step-down`,
	} {
		if got := NotOneOf(text, names[:2]).Error(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
