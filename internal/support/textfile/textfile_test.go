package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func read(t *testing.T, content string) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "text")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestEachEncodingGivesTheSameText(t *testing.T) {
	for name, content := range map[string]string{
		"UTF-8":                "a é\n",
		"with a mark":          "\ufeffa é\r\n",
		"from a web page":      "a\u00a0\u200bé\r",
		"from DOS":             "a \xe9\r\r\n\x1a",
		"UTF-16":               "\xff\xfea\x00 \x00\xe9\x00\n\x00",
		"UTF-16, unmarked":     "a\x00 \x00\xe9\x00\n\x00",
		"big-endian":           "\xfe\xff\x00a\x00 \x00\xe9\x00\n",
		"big-endian, unmarked": "\x00a\x00 \x00\xe9\x00\n",
		"UTF-32":               "\xff\xfe\x00\x00a\x00\x00\x00 \x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00",
	} {
		if got, err := read(t, content); got != "a é\n" || err != nil {
			t.Errorf("%s: got %q, and %v", name, got, err)
		}
	}
}

func TestWhatIsNotASmallTextIsRefused(t *testing.T) {
	for want, content := range map[string]string{
		"not a text": "RIFF\x00\x00", "too large": strings.Repeat("a", Largest+1),
	} {
		if _, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if got, err := read(t, strings.Repeat("a", Largest)); len(got) != Largest || err != nil {
		t.Errorf("the largest file gives %d bytes, and %v", len(got), err)
	}
}
