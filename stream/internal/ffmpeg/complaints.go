package ffmpeg

import "strings"

// maxLine is the bytes kept of a message: a few lines of a terminal.
const maxLine = 240

// complaints keeps the first of ffmpeg's messages that tells of a fault.
type complaints struct {
	input string // ffmpeg's name for it, which means nothing to the user
	line  []byte
	first string
}

func (c *complaints) Write(p []byte) (int, error) {
	for _, b := range p {
		switch {
		case c.first != "":
			return len(p), nil
		case b == '\n':
			c.first = strings.TrimPrefix(complaint(string(c.line)), c.input+": ")
			c.line = c.line[:0]
		case len(c.line) < maxLine:
			c.line = append(c.line, b)
		}
	}
	return len(p), nil
}

// complaint returns the text of a line such as "[mov @ 0x1] [error] text", or
// nothing if it is harmless, as most warnings are.
func complaint(line string) string {
	for _, level := range []string{"[error] ", "[fatal] ", "[warning] "} {
		_, text, found := strings.Cut(line, level)
		switch {
		case !found, level == "[warning] " && !strings.Contains(text, "corrupt"):
		case strings.Contains(text, "matches no streams"):
			return "no sound track"
		default:
			return strings.TrimSpace(text)
		}
	}
	return ""
}
