package escape

import "testing"

func TestText(t *testing.T) {
	for text, want := range map[string]string{
		"Mikrofon (Büro) 'B♭'": "Mikrofon (Büro) 'B♭'",
		"a\x1b[2Jb\n":          `a\x1b[2Jb\n`,
		"\u009b\u202e":         `\u009b\u202e`,
		"\x9b":                 "\ufffd",
	} {
		if got := Text(text); got != want {
			t.Errorf("Text(%q) = %q, want %q", text, got, want)
		}
	}
}
