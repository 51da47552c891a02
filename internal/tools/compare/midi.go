package main

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream"
)

// A note is a key of a General MIDI program, held from start to end in seconds.
type note struct {
	program, key byte
	start, end   float64
}

func (n note) hz() float64 { return 440 * math.Exp2((float64(n.key)-69)/12) }

// midiFile returns a standard MIDI file of notes, in which a tick is a millisecond.
// The end of a note stops all sound at once.
func midiFile(notes []note) []byte {
	const velocity, allSoundOff, ticksPerBeat = 80, 120, 500 // a beat is half a second
	type event struct {
		tick  int
		bytes []byte
	}
	var events []event
	for _, n := range notes {
		start, end := int(math.Round(1000*n.start)), int(math.Round(1000*n.end))
		events = append(events, event{start, []byte{0xC0, n.program}}, event{start, []byte{0x90, n.key, velocity}}, event{end, []byte{0xB0, allSoundOff, 0}})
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

// render plays notes through FluidSynth, with no effects, and returns the path of a 16-bit mono WAV.
func (l lab) render(ctx context.Context, name string, notes []note) (string, error) {
	midi, stereo := filepath.Join(l.work, "notes.mid"), filepath.Join(l.work, "stereo.wav")
	if err := os.WriteFile(midi, midiFile(notes), 0o600); err != nil {
		return "", err
	}
	if _, err := output(exec.CommandContext(ctx, "fluidsynth", "-ni", "-R0", "-C0", "-g1", "-r", strconv.Itoa(rate), "-O", "float", "-F", stereo, l.font, midi)); err != nil {
		return "", err
	}
	source, err := stream.Open(stereo)
	if err != nil {
		return "", err
	}
	return l.save(ctx, name, &mono{Source: source}, stream.PCM16)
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
	return block, err
}
