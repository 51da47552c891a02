package tuning

import (
	"fmt"
	"strings"

	"github.com/nift/nift/internal/support/spelling"
)

// HighestCapo is two octaves: the last fret of a long neck.
const HighestCapo = 24

// mostStrings is above a concert harp's 47.
const mostStrings = 64

// Strings are the open strings of an instrument, as they sound. The last is
// the one that players call the first.
type Strings struct {
	Name string
	Keys []Key
	// BareB is as in [Spelling].
	BareB bool
}

// Presets lists the built-in instruments, after the one with no strings.
var Presets = []Strings{
	{Name: "none"},
	{Name: "guitar", Keys: []Key{40, 45, 50, 55, 59, 64}},
	{Name: "drop-d", Keys: []Key{38, 45, 50, 55, 59, 64}},
	{Name: "half-step-down", Keys: []Key{39, 44, 49, 54, 58, 63}},
	{Name: "open-g", Keys: []Key{38, 43, 50, 55, 59, 62}},
	{Name: "open-d", Keys: []Key{38, 45, 50, 54, 57, 62}},
	{Name: "dadgad", Keys: []Key{38, 45, 50, 55, 57, 62}},
	{Name: "guitar7", Keys: []Key{35, 40, 45, 50, 55, 59, 64}},
	{Name: "bass", Keys: []Key{28, 33, 38, 43}},
	{Name: "bass5", Keys: []Key{23, 28, 33, 38, 43}},
	{Name: "ukulele", Keys: []Key{67, 60, 64, 69}},
	{Name: "mandolin", Keys: []Key{55, 62, 69, 76}},
	{Name: "banjo", Keys: []Key{67, 50, 55, 59, 62}},
	{Name: "violin", Keys: []Key{55, 62, 69, 76}},
	{Name: "viola", Keys: []Key{48, 55, 62, 69}},
	{Name: "cello", Keys: []Key{36, 43, 50, 57}},
	{Name: "double-bass", Keys: []Key{28, 33, 38, 43}},
}

// otherPresets holds, folded, what else the presets are called.
var otherPresets = map[string]string{
	"bass4": "bass", "4stringbass": "bass", "5stringbass": "bass5", "uke": "ukulele", "7string": "guitar7",
	"7stringguitar": "guitar7",
	"halfstep":      "half-step-down", "halfdown": "half-step-down", "ebstandard": "half-step-down",
	"uprightbass": "double-bass", "contrabass": "double-bass",
}

// ParseStrings returns the preset that text names, or the strings that it
// lists, such as "D2,A2,D3" or "D2 A2 D3".
func ParseStrings(text string) (Strings, error) {
	name := spelling.Fold(text)
	var names []string
	for _, p := range Presets {
		if spelling.Fold(p.Name) == name || p.Name == otherPresets[name] {
			return p, nil
		}
		names = append(names, p.Name)
	}
	notes := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",; -", r) })
	if len(notes) > mostStrings {
		return Strings{}, fmt.Errorf("%d strings are too many: the limit is %d", len(notes), mostStrings)
	}
	own := Strings{Name: "own"}
	for _, note := range notes {
		if _, err := ParseNote(note); err != nil && len(own.Keys) == 0 {
			break
		}
		s, err := ParsePitch(note)
		if err != nil {
			return Strings{}, err
		}
		own.Keys, own.BareB = append(own.Keys, s.Key), own.BareB || s.BareB
	}
	if len(own.Keys) == 0 {
		return Strings{}, fmt.Errorf("%w, or list notes such as D2,A2,D3", spelling.NotOneOf(text, names))
	}
	return own, nil
}
