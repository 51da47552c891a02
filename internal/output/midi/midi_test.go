package midi

import (
	"bytes"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/music/tuning"
)

func hertz(key float64) float64 { return 440 * math.Exp2((key-69)/12) }

func TestKeyAndBendGiveThePitchInAnyTuning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tuned, pitch := tuning.Standard(), rapid.Float64Range(20, 110).Draw(t, "pitch")
		tuned.A4, tuned.Transpose = rapid.Float64Range(380, 480).Draw(t, "a4"), rapid.IntRange(0, 11).Draw(t, "transpose")
		key := Key(&tuned, hertz(pitch))
		sounds := float64(key) + usualRange*float64(bend(key, hertz(pitch), usualRange)-noBend)/noBend
		if math.Abs(sounds-pitch) > 0.001 {
			t.Fatalf("key %d sounds at %g", key, sounds)
		}
	})
	baroque := tuning.Standard()
	baroque.A4 = 415
	if Key(&baroque, 415) != 69 {
		t.Errorf("a baroque A4 is key %d", Key(&baroque, 415))
	}
}

func TestALivePortIsSilencedAtEachEndAndStruckAgainBeyondItsBend(t *testing.T) {
	var played []Sound
	listen := Live(tuning.Standard(), func(s Sound) error { played = append(played, s); return nil })
	for _, e := range []struct {
		kind notes.Kind
		key  float64
	}{{notes.Began, 69}, {notes.Moved, 70}, {notes.Moved, 72}, {notes.Stopped, 72}, {notes.Began, 72}, {notes.Ended, 69},
		{notes.Stopped, 72}, {notes.Began, 130}} {
		_ = listen(e.kind, &notes.Note{Hz: hertz(e.key), LevelDB: -12})
	}
	want := []Sound{{69, 102, 8192, 1}, {69, 102, 12288, 1}, {72, 102, 8192, 2}, {}, {72, 102, 8192, 3}, {}, {}}
	if !slices.Equal(played, want) {
		t.Errorf("it played %v", played)
	}
}

func TestAFileIsWholeAfterEachNote(t *testing.T) {
	out, err := os.Create(filepath.Join(t.TempDir(), "take.mid"))
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	file, err := NewFile(out, tuning.Standard())
	if err != nil {
		t.Fatal(err)
	}
	track := tempo
	for _, c := range []struct {
		note notes.Note
		adds string
	}{
		{ // it slides up three semitones, so the range is widened
			notes.Note{
				Start: 0.2, End: 0.3, Hz: 440, LevelDB: 6, Path: []notes.Point{
					{At: 0.21, Hz: 440}, {At: 0.22, Hz: 440.1}, {At: 0.25, Hz: hertz(71.25)},
				},
			},
			"\x81\x48\xb0\x65\x00\x00\xb0\x64\x00\x00\xb0\x06\x03\x00\xb0\x26\x00\x00\xb0\x65\x7f\x00\xb0\x64\x7f" +
				"\x00\xe0\x00\x40\x00\x90\x45\x7f\x32\xe0\x00\x70\x32\x80\x45\x00",
		},
		{notes.Note{Start: 1, End: 2, Hz: 19000, Path: []notes.Point{{At: 1, Hz: 19000}}}, ""},
		{ // it comes after more than the longest wait that MIDI can say
			notes.Note{
				Start: 0.301 + longestDelta/1e3, End: 0.303 + longestDelta/1e3, Hz: 220, LevelDB: -90,
				Path: []notes.Point{{Hz: hertz(54.75)}},
			},
			"\xff\xff\xff\x7f\xff\x01\x00\x01\xe0\x00\x10\x00\x90\x39\x01\x02\x80\x39\x00",
		},
	} {
		if err := file.Listen(notes.Ended, &c.note); err != nil {
			t.Fatal(err)
		}
		track += c.adds
		want := append(append([]byte(header), 0, 0, 0, byte(len(track+trackEnd))), track+trackEnd...)
		if got, _ := os.ReadFile(out.Name()); !bytes.Equal(got, want) {
			t.Fatalf("the file is\n%x, not\n%x", got, want)
		}
	}
}

// A smallDisk has room for as many bytes as its capacity.
type smallDisk []byte

func (d *smallDisk) WriteAt(p []byte, at int64) (int, error) {
	*d = (*d)[:max(len(*d), min(int(at)+len(p), cap(*d)))]
	if n := copy((*d)[at:], p); n < len(p) {
		return n, io.ErrShortWrite
	}
	return len(p), nil
}

func (d *smallDisk) Truncate(size int64) error {
	*d = (*d)[:size]
	return nil
}

func TestAFullDiskLeavesTheNotesThatFitted(t *testing.T) {
	for room := 40; room < 120; room++ {
		disk := make(smallDisk, 0, room)
		file, err := NewFile(&disk, tuning.Standard())
		var whole smallDisk
		for at := 0.0; err == nil; at++ {
			whole = slices.Clone(disk)
			err = file.Listen(notes.Ended, &notes.Note{Start: at, End: at + 0.5, Hz: 440, Path: []notes.Point{{Hz: 440}}})
		}
		if len(whole) == 0 || !bytes.Equal(disk, whole) {
			t.Fatalf("with room for %d bytes, %x became %x", room, whole, disk)
		}
	}
}
