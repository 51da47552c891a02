package tuning

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/support/textfile"
)

// The format is described at https://www.huygens-fokker.org/scala/scl_format.html.

const (
	widestPitch    = 100 * dsp.CentsPerOctave // far beyond hearing; keeps the sums finite
	smallestPeriod = 1                        // cent; no finer scale can be tuned to
)

func readScala(path string) (Scale, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return Scale{}, fmt.Errorf("cannot read the scale: %w", err)
	}
	s, err := parseScala(text)
	if err != nil {
		return Scale{}, fmt.Errorf("%s:%w", path, err)
	}
	s.Name = filepath.Base(path)
	return s, nil
}

// A scalaLine is a line that is not a comment.
type scalaLine struct {
	number int
	text   string
}

// scalaLines returns the lines that follow the description.
func scalaLines(text string) []scalaLine {
	var lines []scalaLine
	described := false
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(line, "!"):
		case line == "":
			described = described || len(lines) == 0
		default:
			lines = append(lines, scalaLine{i + 1, line})
		}
	}
	// A blank line is an empty description only if the count comes next.
	if len(lines) > 0 && (!described || !scalaCount.MatchString(lines[0].text)) {
		return lines[1:]
	}
	return lines
}

var (
	scalaCount = regexp.MustCompile(`^\d+\s*(?:$|!)`)
	// Text after a pitch is ignored, unless it may be part of the number.
	scalaPitch = regexp.MustCompile(`^(?:([-+]?(?:\d+\.\d*|\.\d+))|(\d+)(?:\s*/\s*(\d+))?)(?:$|\s+[^/\s]|[^\d\s.,/])`)
)

// parseScala reads the text of a .scl file. Its errors start with the line.
func parseScala(text string) (Scale, error) {
	lines := scalaLines(text)
	if len(lines) == 0 {
		return Scale{}, fmt.Errorf("%d: a Scala file has a description, the number of notes, and a pitch a line", 1)
	}
	head, lines := lines[0], lines[1:]
	count, err := strconv.Atoi(strings.TrimSpace(strings.SplitN(strings.Fields(head.text)[0], "!", 2)[0]))
	if err != nil || count < 1 {
		return Scale{}, fmt.Errorf("%d: %q is not the number of notes, which follows one line of description",
			head.number, head.text)
	}
	if len(lines) < count {
		return Scale{}, fmt.Errorf("%d: the scale is said to have %d notes, but %d follow", head.number, count, len(lines))
	}
	pitches := make([]float64, count)
	for i, line := range lines[:count] {
		var ok bool
		pitches[i], ok = parsePitch(line.text)
		if !ok {
			return Scale{}, fmt.Errorf("%d: %q is not a pitch: write cents with a point, as 701.955, or a ratio, as 3/2",
				line.number, line.text)
		}
	}
	period := pitches[count-1]
	if period < smallestPeriod {
		return Scale{}, fmt.Errorf("%d: the last pitch is where the scale repeats, so it must be above 1/1",
			lines[count-1].number)
	}
	s := Scale{degrees: append([]float64{0}, pitches[:count-1]...), period: period}
	if !s.isKeyboard() {
		for i, p := range s.degrees {
			s.degrees[i] = p - period*math.Floor(p/period)
		}
		slices.Sort(s.degrees)
	}
	return s, nil
}

func parsePitch(text string) (cents float64, ok bool) {
	m := scalaPitch.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	// The pattern admits only numbers, and one that overflows fails the last test.
	number := func(digits string) float64 {
		v, _ := strconv.ParseFloat(digits, 64)
		return v
	}
	switch {
	case m[1] != "":
		cents = number(m[1])
	case m[3] != "":
		cents = dsp.Cents(number(m[2]) / number(m[3]))
	default:
		cents = dsp.Cents(number(m[2]))
	}
	return cents, math.Abs(cents) <= widestPitch
}
