package tuning

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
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
	// Offsets has the cents by which some strings are sweetened. It must not be changed.
	Offsets map[Key]float64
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
// lists, such as "D2,A2,D3" or "D2 A2 D3". A string may have an offset in cents, as in "E2:-12".
func ParseStrings(text string) (Strings, error) {
	name := spelling.Fold(text)
	var names []string
	for _, p := range Presets {
		if spelling.Fold(p.Name) == name || p.Name == otherPresets[name] {
			return p, nil
		}
		names = append(names, p.Name)
	}
	notes := listedString.FindAllStringSubmatch(strings.ReplaceAll(text, "−", "-"), -1)
	if len(notes) > mostStrings {
		return Strings{}, fmt.Errorf("%d strings are too many: the limit is %d", len(notes), mostStrings)
	}
	own := Strings{Name: "own", Offsets: map[Key]float64{}}
	for _, note := range notes {
		if _, err := ParseNote(note[1]); err != nil && len(own.Keys) == 0 {
			break
		}
		if err := own.add(note[1], note[2]); err != nil {
			return Strings{}, err
		}
	}
	if len(own.Keys) == 0 {
		return Strings{}, fmt.Errorf("%w, or list notes such as D2,A2,D3", spelling.NotOneOf(text, names))
	}
	return own, nil
}

// listedString matches a note, and its offset with the colon if it has one. A hyphen may also come between two notes.
var listedString = regexp.MustCompile(`([^,; :-]+)( *: *[-+]?[^,; -]*)?`)

// mostOffset is the most cents by which a string may be sweetened. With more, it would be another note.
const mostOffset = 50

func (s *Strings) add(note, offset string) error {
	spelt, err := ParsePitch(note)
	if err != nil {
		return err
	}
	cents := 0.0
	if offset != "" {
		cents, err = strconv.ParseFloat(strings.TrimRight(strings.TrimLeft(offset, " :"), "cents¢"), 64)
	}
	switch was, again := s.Offsets[spelt.Key]; {
	case err != nil || !(math.Abs(cents) <= mostOffset):
		return fmt.Errorf("%q needs an offset from -%d to %[2]d cents after its colon, such as %s:-12 or %[3]s:2.5",
			note+offset, mostOffset, note)
	case again && was != cents:
		return fmt.Errorf("%s is listed with two offsets, but its strings cannot be told apart: give them the same", note)
	}
	s.Keys, s.Offsets[spelt.Key], s.BareB = append(s.Keys, spelt.Key), cents, s.BareB || spelt.BareB
	return nil
}
