// Package textfile reads small text files in the encodings that editors save.
package textfile

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Largest is the limit on a settings or scale file in bytes: hundreds of
// times the size of one that lists every setting.
const Largest = 1 << 20

// Read returns a text file as UTF-8 with plain line feeds and spaces.
func Read(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, Largest+1))
	if err != nil {
		return "", err
	}
	if len(data) > Largest {
		return "", fmt.Errorf("%s is too large: the limit is %d bytes", path, Largest)
	}
	data, err = encodingOf(data).NewDecoder().Bytes(data)
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", fmt.Errorf("%s is not a text file: save it as plain text", path)
	}
	return tidy.Replace(string(data)), nil
}

// tidy also drops byte-order marks, and the Ctrl-Z that ends a DOS file.
var tidy = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ", "\ufeff", "", "\u200b", "",
	"\x1a", "")

// encodingOf goes by the byte-order mark, or else by the zero byte that UTF-16
// gives an ASCII first character. What is not UTF-8 is taken as Windows-1252,
// which includes Latin-1.
func encodingOf(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xfe\xff"), starts("\x00"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case starts("\xff\xfe"), len(data) > 1 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xef\xbb\xbf"), utf8.Valid(data):
		return unicode.UTF8
	}
	return charmap.Windows1252
}
