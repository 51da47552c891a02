// Package soundfont plays notes of a General MIDI sound font, by running FluidSynth.
package soundfont

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream"
)

// A Note is a key of a General MIDI program, held from Start to End in seconds.
type Note struct {
	Program, Key, Velocity byte
	Start, End             float64
}

// Hz returns the note's pitch.
func (n Note) Hz() float64 { return 440 * math.Exp2((float64(n.Key)-69)/12) }

// midiFile returns a standard MIDI file of notes, in which a tick is a millisecond.
// The end of a note stops all sound at once.
func midiFile(notes []Note) []byte {
	const allSoundOff, ticksPerBeat = 120, 500 // a beat is half a second
	type event struct {
		tick  int
		bytes []byte
	}
	var events []event
	for _, n := range notes {
		start, end := int(math.Round(1000*n.Start)), int(math.Round(1000*n.End))
		events = append(events, event{start, []byte{0xC0, n.Program}}, event{start, []byte{0x90, n.Key, n.Velocity}},
			event{end, []byte{0xB0, allSoundOff, 0}})
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.tick, b.tick) })
	var track []byte
	last := 0
	for _, e := range events {
		wait := e.tick - last // under 16 s, so two groups of seven bits will do
		track, last = append(append(track, 0x80|byte(wait>>7), byte(wait&0x7F)), e.bytes...), e.tick
	}
	track = append(track, 0, 0xFF, 0x2F, 0)
	file := append([]byte("MThd\x00\x00\x00\x06\x00\x00\x00\x01"), ticksPerBeat>>8, ticksPerBeat&0xFF, 'M', 'T', 'r', 'k')
	return append(binary.BigEndian.AppendUint32(file, uint32(len(track))), track...)
}

// Render plays notes with no effects, and returns the sound in mono. It keeps its files in the folder work,
// and the source must be closed before the next call.
func Render(ctx context.Context, font, work string, rate int, notes []Note) (stream.Source, error) {
	midi, stereo := filepath.Join(work, "notes.mid"), filepath.Join(work, "stereo.wav")
	if err := os.WriteFile(midi, midiFile(notes), 0o600); err != nil {
		return nil, err
	}
	synth := exec.CommandContext(ctx, "fluidsynth", "-ni", "-R0", "-C0", "-g1", "-r", strconv.Itoa(rate),
		"-o", "synth.dynamic-sample-loading=1", "-o", "synth.default-soundfont=", "-O", "float", "-F", stereo, font, midi)
	if complaints, err := synth.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("fluidsynth: %w: %s", err, complaints)
	}
	source, err := stream.Open(stereo)
	if err != nil {
		return nil, err
	}
	return &mono{Source: source}, nil
}

// A mono source is the mean of the two channels of another.
type mono struct {
	stream.Source
	pairs audio.Float32Buffer
}

func (m *mono) Info() stream.Info {
	info := m.Source.Info()
	info.Channels = 1
	return info
}

func (m *mono) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	m.pairs.Data = slices.Grow(m.pairs.Data[:0], 2*len(buf.Data))[:2*len(buf.Data)]
	block, err := m.Source.Read(&m.pairs)
	for i := range block.Frames {
		buf.Data[i] = (m.pairs.Data[2*i] + m.pairs.Data[2*i+1]) / 2
	}
	buf.Format = m.pairs.Format
	if err == nil {
		buf.Format.NumChannels = 1
	}
	return block, err
}
