package midi

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/music/tuning"
)

// The status bytes and controllers.
const (
	noteOff, noteOn, control, wheel = 0x80, 0x90, 0xb0, 0xe0
	parameterHigh, parameterLow     = 101, 100
	dataHigh, dataLow               = 6, 38
)

const (
	// header begins a file of one track at 500 ticks a beat. With tempo, 120 beats a minute, a tick is 1 ms.
	header, lengthBytes = "MThd\x00\x00\x00\x06\x00\x00\x00\x01\x01\xf4MTrk", 4
	tempo               = "\x00\xff\x51\x03\x07\xa1\x20"
	ticksPerSecond      = 1000
	emptyText, trackEnd = "\xff\x01\x00", "\x00\xff\x2f\x00"
	longestDelta        = 1<<28 - 1
	// A bend is written when it has changed by stepCents. It has up to widestRange semitones.
	stepCents, widestRange = 1, 24
)

// A Disk is where a [File] is kept.
type Disk interface {
	io.WriterAt
	Truncate(size int64) error
}

// A File writes a standard MIDI file, which is whole after each note, and after a full disk.
type File struct {
	out       Disk
	tuning    tuning.Tuning
	events    []byte // not yet written
	length    int    // of those that are
	tick      int64
	semitones int
}

// NewFile writes a file with no notes.
func NewFile(out Disk, t tuning.Tuning) (*File, error) {
	const usualBytes = 1 << 15 // more than a note's
	f := &File{out: out, tuning: t, events: make([]byte, 0, usualBytes), length: len(tempo)}
	empty := binary.BigEndian.AppendUint32([]byte(header), uint32(len(tempo+trackEnd)))
	if _, err := out.WriteAt(append(empty, tempo+trackEnd...), 0); err != nil {
		return nil, fmt.Errorf("%w: give --midi an ordinary file, with room on its disk", err)
	}
	return f, nil
}

// Listen is a [notes.Listener], which adds each note that ends.
func (f *File) Listen(kind notes.Kind, n *notes.Note) error {
	if kind != notes.Ended {
		return nil
	}
	key, semitones := Key(&f.tuning, n.Hz), usualRange
	if !isKey(key) {
		return nil
	}
	for _, p := range n.Path {
		semitones = max(semitones, min(int(math.Ceil(math.Abs(Pitch(p.Hz)-float64(key)))), widestRange))
	}
	if semitones != f.semitones {
		for _, c := range [...][2]int{
			{parameterHigh, 0}, {parameterLow, 0}, {dataHigh, semitones}, {dataLow, 0}, {parameterHigh, highestData},
			{parameterLow, highestData},
		} {
			f.add(n.Start, control, c[0], c[1])
		}
		f.semitones = semitones
	}
	bent := n.Path[0].Hz
	f.addBend(n.Start, key, bent)
	f.add(n.Start, noteOn, key, Velocity(n.LevelDB))
	for _, p := range n.Path {
		if math.Abs(dsp.Cents(p.Hz/bent)) >= stepCents {
			bent = p.Hz
			f.addBend(p.At, key, bent)
		}
	}
	f.add(n.End, noteOff, key, 0)
	return f.flush()
}

func (f *File) addBend(at float64, key int, hz float64) {
	b := bend(key, hz, f.semitones)
	f.add(at, wheel, b&highestData, b>>7)
}

func (f *File) add(at float64, status byte, a, b int) {
	delta := max(0, int64(math.Round(at*ticksPerSecond))-f.tick)
	for f.tick += delta; delta > longestDelta; delta -= longestDelta {
		f.events = append(appendQuantity(f.events, longestDelta), emptyText...)
	}
	f.events = append(appendQuantity(f.events, delta), status, byte(a), byte(b))
}

// appendQuantity appends n in groups of seven bits, the highest first.
func appendQuantity(b []byte, n int64) []byte {
	for shift := 21; shift > 0; shift -= 7 {
		if n>>shift > 0 {
			b = append(b, byte(n>>shift)|0x80)
		}
	}
	return append(b, byte(n&0x7f))
}

// flush writes the events over the track's end, and then its new length.
// What needs new room goes first, so that a full disk leaves the old end as it was.
func (f *File) flush() error {
	f.events = append(f.events, trackEnd...)
	at, all := int64(len(header)+lengthBytes+f.length), f.events
	f.events = f.events[:0]
	oldSize := at + int64(len(trackEnd))
	if _, err := f.out.WriteAt(all[len(trackEnd):], oldSize); err != nil {
		return errors.Join(err, f.out.Truncate(oldSize))
	}
	if _, err := f.out.WriteAt(all[:len(trackEnd)], at); err != nil {
		return err
	}
	f.length += len(all) - len(trackEnd)
	_, err := f.out.WriteAt(binary.BigEndian.AppendUint32(f.events, uint32(f.length+len(trackEnd))), int64(len(header)))
	return err
}
