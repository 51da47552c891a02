package codec

import (
	"bufio"
	"errors"
	"fmt"
	"strings"
)

const (
	// magicSize is the bytes needed to tell the formats apart.
	magicSize = 12
	// textSize is the bytes that must all be text for a file to be called text.
	// It is past the 1 KiB of text that heads a NIST SPHERE recording.
	textSize = 4096
)

// KindMP4 is the kind of [ForeignError] that may need seeking.
const KindMP4 = "MP4 or M4A"

// ErrEmpty means that the input has no bytes at all.
var ErrEmpty = errors.New("it is empty")

// formats lists what can be decoded. Each open function starts at the first byte.
var formats = []struct {
	name    string
	matches func(magic string) bool
	open    func(Input) (Decoder, error)
}{
	{"WAV", isWAV, openWAV},
	{"AIFF", isAIFF, openAIFF},
	{"FLAC", isFLAC, openFLAC},
	{"MP3", isMPEG, openMP3},
}

// foreignKinds names common formats that are left to others.
var foreignKinds = []struct {
	offset      int
	magic, kind string
}{
	{0, oggMagic, "Ogg"},
	{4, "ftyp", KindMP4},
	{0, "\x1A\x45\xDF\xA3", "WebM or Matroska"},
	{0, "\x30\x26\xB2\x75", "WMA"},
	{0, "\xFF\xF1", "AAC"},
	{0, "\xFF\xF9", "AAC"},
	{0, "caff", "CAF"},
	{0, "riff\x2E\x91", "Wave64"},
	{0, "wvpk", "WavPack"},
	{0, auMagic, "Sun AU"},
	{0, "#!AMR", "AMR"},
}

// Open tells the format by content, and reads up to the first sample. Call
// [SkipTags] first.
func Open(in Input) (Decoder, error) {
	peeked, err := in.Peek(magicSize)
	if err != nil && !isEnd(err) {
		return nil, err
	}
	if len(peeked) == 0 {
		return nil, ErrEmpty
	}
	magic := string(peeked) + strings.Repeat("\x00", magicSize-len(peeked))
	for _, format := range formats {
		if !format.matches(magic) {
			continue
		}
		dec, err := format.open(in)
		if isEnd(err) {
			err = fmt.Errorf("the %s header is cut off or damaged: it ends before any sound", format.name)
		}
		return dec, err
	}
	for _, f := range foreignKinds {
		if strings.HasPrefix(magic[f.offset:], f.magic) {
			return nil, &ForeignError{Kind: f.kind, Watcher: watcherFor(magic)}
		}
	}
	if isText(in.Reader) {
		return nil, errors.New("it is text, not sound: name a recording")
	}
	return nil, &ForeignError{}
}

// isText reports whether the input starts as text in UTF-8, in an 8-bit code,
// or in UTF-16 with its mark.
func isText(in *bufio.Reader) bool {
	// MPEG layer I can start like the mark, but not go on like a Latin letter.
	if b, _ := in.Peek(4); len(b) == 4 && (string(b[:2]) == "\xFF\xFE" && b[3] == 0 || string(b[:3]) == "\xFE\xFF\x00") {
		return true
	}
	for n := 1; n <= textSize; n++ {
		b, _ := in.Peek(n)
		if len(b) < n {
			break
		}
		if c := b[n-1]; c < ' ' && !strings.ContainsRune("\t\n\f\r\x1b", rune(c)) {
			return false
		}
	}
	return true
}

const id3HeaderSize = 10

// id3Size returns the whole size of the ID3v2 tag that comes next, or 0.
func id3Size(in *bufio.Reader) int64 {
	const hasFooter = 0x10
	b, _ := in.Peek(id3HeaderSize)
	if len(b) < id3HeaderSize || string(b[:3]) != "ID3" || b[3] < 2 || b[3] > 4 || (b[6]|b[7]|b[8]|b[9])&0x80 != 0 {
		return 0
	}
	size := id3HeaderSize + (int64(b[6])<<21 | int64(b[7])<<14 | int64(b[8])<<7 | int64(b[9]))
	if b[5]&hasFooter != 0 {
		size += id3HeaderSize
	}
	return size
}

// SkipTags passes the ID3v2 tags that taggers put before any format.
func SkipTags(in *bufio.Reader) error {
	var header budget
	for size := id3Size(in); size > 0; size = id3Size(in) {
		err := header.skip(in, size)
		if err == nil {
			err = skipPadding(in)
		}
		if isEnd(err) {
			return errors.New("it is cut off: it ends in its ID3 tag, before any sound")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// skipPadding passes the zeros that some taggers leave out of a tag's size. A
// few are left alone, as MP4 starts with some.
func skipPadding(in *bufio.Reader) error {
	const few = "\x00\x00\x00\x00"
	b, err := in.Peek(len(few))
	if string(b) != few {
		return err
	}
	for range ReadAhead {
		if b, err := in.Peek(1); err != nil || b[0] != 0 {
			return err
		}
		_, _ = in.Discard(1) // it is in the buffer
	}
	return nil
}

// A budget holds what comes before the sound to the limits.
type budget struct {
	bytes  int64
	chunks int
}

// skip passes one chunk without holding it.
func (b *budget) skip(in *bufio.Reader, size int64) error {
	b.bytes += size
	b.chunks++
	if b.bytes > maxHeader || b.chunks > maxChunks {
		return fmt.Errorf("the header is damaged or too large: the limits are %d MiB and %d chunks before the sound",
			maxHeader>>20, maxChunks)
	}
	_, err := in.Discard(int(size))
	return err
}
