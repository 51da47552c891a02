package codec

import (
	"strings"
	"testing"
)

var (
	oggStream  = oggPage("\x02") + oggPage("\x04")
	mpegStream = "\xFF\xE3\x18\xC0" + strings.Repeat("\x00", 68) // 8 kbit/s at 8 kHz
)

func oggPage(flags string) string {
	return oggMagic + "\x00" + flags + strings.Repeat("\x00", 20) + "\x02\x03\x01" + oggMagic
}

func whole(w Watcher, pieces ...string) bool {
	for _, piece := range pieces {
		_, _ = w.Write([]byte(piece))
	}
	return w.Whole()
}

func TestWatchersNoticeACutAtAnyByte(t *testing.T) {
	for stream, watcher := range map[string]func() Watcher{
		oggStream:  func() Watcher { return new(oggPages) },
		mpegStream: func() Watcher { return new(mpegFrames) },
	} {
		for n := 1; n < len(stream); n++ {
			if whole(watcher(), stream[:n]) || !whole(watcher(), stream[:n], stream[n:], "TAG title") {
				t.Errorf("%.4q, parted at %d", stream, n)
			}
		}
	}
}

func FuzzWatchers(f *testing.F) {
	f.Add(oggStream, "")
	f.Add(mpegStream, mpegStream)
	f.Fuzz(func(t *testing.T, a, b string) {
		if whole(new(oggPages), a, b) != whole(new(oggPages), a+b) ||
			whole(new(mpegFrames), a, b) != whole(new(mpegFrames), a+b) {
			t.Error("the verdict depends on how the bytes came")
		}
	})
}
