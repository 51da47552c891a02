package main

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/go-audio/audio"

	"github.com/nift/nift/estimator/internal/scene"
	"github.com/nift/nift/internal/dev/soundfont"
	"github.com/nift/nift/internal/dsp/kernel"
	"github.com/nift/nift/internal/dsp/resample"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// A family is some General MIDI programs, and the keys to play on them.
type family struct {
	programs        []byte
	low, high, step byte
	weight          int  // how many times as often its instruments are drawn
	inharmonic      bool // its notes are not checked by soundsAsNamed
}

// families leaves out bells, drums, chords and effects.
var families = []family{
	// pianos
	{[]byte{0, 1}, 21, 108, 1, 5, true},
	// guitars
	{[]byte{24, 25, 26, 27}, 38, 88, 1, 4, false},
	// muted and driven guitars
	{[]byte{28, 29, 30}, 38, 88, 2, 1, false},
	// other keyboards, and the harp
	{[]byte{2, 4, 5, 6, 7, 15, 16, 20, 21, 46, 80, 81}, 33, 96, 2, 1, false},
	// basses
	{[]byte{32, 33, 34, 35, 36, 37, 38, 39}, 23, 67, 2, 1, false},
	// cello
	{[]byte{42}, 36, 81, 1, 3, false},
	// double bass and tuba
	{[]byte{43, 58}, 26, 62, 1, 2, false},
	// bassoon
	{[]byte{70}, 34, 75, 2, 1, false},
	// piccolo
	{[]byte{72}, 72, 108, 2, 1, false},
	// violin, viola and flute
	{[]byte{40, 41, 73}, 54, 98, 1, 2, false},
	// other high instruments
	{[]byte{10, 11, 12, 22, 45, 56, 59, 64, 68, 74, 75, 77, 78, 79, 110}, 54, 98, 2, 1, false},
	// middle instruments
	{[]byte{52, 53, 54, 57, 60, 65, 66, 67, 69, 71, 85, 104, 105, 106, 107, 111}, 40, 84, 2, 1, false},
}

const (
	renderRate  = 3 * scene.Rate
	noteSeconds = 3
)

// An instrument is the notes of one program.
type instrument struct {
	Notes  []scene.Sample
	Weight int
}

// loadBank returns the notes of some fonts. Unless cache is "", it reads them from that file, or else
// writes them to it.
func loadBank(ctx context.Context, cache string, fonts []string) (bank scene.Bank, err error) {
	instruments, err := readCache(cache)
	if errors.Is(err, os.ErrNotExist) {
		instruments, err = renderFonts(ctx, fonts)
		if err == nil && cache != "" {
			err = writeCache(cache, instruments)
		}
	}
	for _, in := range instruments {
		bank = append(bank, slices.Repeat(scene.Bank{in.Notes}, in.Weight)...)
	}
	if err == nil && len(bank) == 0 {
		err = errors.New("they have no usable notes: give General MIDI fonts")
	}
	return bank, err
}

func readCache(path string) (instruments []instrument, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	decoder := gob.NewDecoder(bufio.NewReader(file))
	for err == nil {
		instruments = append(instruments, instrument{})
		err = decoder.Decode(&instruments[len(instruments)-1])
	}
	if errors.Is(err, io.EOF) {
		return instruments[:len(instruments)-1], nil
	}
	return nil, fmt.Errorf("%s is damaged, so delete it: %w", path, err)
}

func writeCache(path string, instruments []instrument) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	encoder := gob.NewEncoder(file)
	for _, in := range instruments {
		err = errors.Join(err, encoder.Encode(in))
	}
	return errors.Join(err, file.Close())
}

func renderFonts(ctx context.Context, fonts []string) ([]instrument, error) {
	each, errs := make([][]instrument, len(fonts)), make([]error, len(fonts))
	inParallel(len(fonts), func(i int) {
		log.Printf("rendering %s", fonts[i])
		each[i], errs[i] = renderFont(ctx, fonts[i], rand.New(rand.NewPCG(uint64(i), 0)))
	})
	return slices.Concat(each...), errors.Join(errs...)
}

func renderFont(ctx context.Context, font string, random *rand.Rand) (instruments []instrument, err error) {
	const fewest = 6 // usable notes
	work, err := os.MkdirTemp("", "nift-train")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	for _, f := range families {
		for _, program := range f.programs {
			notes := f.scale(program, random)
			sound, err := render(ctx, font, work, notes)
			if err != nil {
				return nil, err
			}
			if samples := f.cut(sound, notes, random); len(samples) >= fewest {
				instruments = append(instruments, instrument{samples, f.weight})
			}
		}
	}
	return instruments, nil
}

// scale returns the family's keys in turn, each at a random velocity.
func (f family) scale(program byte, random *rand.Rand) (notes []soundfont.Note) {
	const rest = 0.1 // seconds
	for key := f.low; key <= f.high; key += f.step {
		start := rest + float64(len(notes))*(noteSeconds+rest)
		velocity := byte(40 + random.IntN(87))
		notes = append(notes, soundfont.Note{
			Program: program, Key: key, Velocity: velocity, Start: start, End: start + noteSeconds,
		})
	}
	return notes
}

func render(ctx context.Context, font, work string, notes []soundfont.Note) (sound []float32, err error) {
	source, err := soundfont.Render(ctx, font, work, renderRate, notes)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	buffer := audio.Float32Buffer{Data: make([]float32, renderRate)}
	for {
		block, err := source.Read(&buffer)
		sound = append(sound, buffer.Data[:block.Frames]...)
		if errors.Is(err, io.EOF) {
			return sound, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// cut returns the usable notes in a rendering. Each is put up to half a semitone out of tune.
func (f family) cut(sound []float32, notes []soundfont.Note, random *rand.Rand) (samples []scene.Sample) {
	const taps = 96
	for _, note := range notes {
		x := sound[min(len(sound), int(note.Start*renderRate)-taps/2):min(len(sound), int(note.End*renderRate))]
		speed := math.Exp2((random.Float64() - 0.5) / 12)
		ratio := speed * renderRate / scene.Rate
		sample := scene.Sample{Hz: note.Hz() * speed, Sound: make([]float32, max(0, int(float64(len(x)-taps)/ratio)))}
		kernel.Resample(sample.Sound, x, resample.Filters(ratio, taps), 0, uint64(ratio*kernel.OneSample))
		if len(sample.Sound) > scene.Rate && kernel.Greatest(sample.Sound) > 1e-4 && (f.inharmonic || soundsAsNamed(sample)) {
			samples = append(samples, sample)
		}
	}
	return samples
}

// soundsAsNamed reports whether a sample's power is on the partials of its key.
// Some presets are an octave off, or are chords.
func soundsAsNamed(s scene.Sample) bool {
	const attack, length = 800, 8000 // samples
	transform := spectrum.NewTransform(spectrum.NewWindow(length, 1))
	power := make([]float32, transform.Bins())
	transform.Power(power, s.Sound[attack:][:length], 0)
	var total, on, notOctave, notTwelfth float32
	for bin, p := range power {
		total += p
		ratio := (float64(bin) + 0.5) * scene.Rate / float64(2*len(power)) / s.Hz
		k := math.Round(ratio)
		if k > 0 && math.Abs(ratio-k) < min(0.3, 0.025*k+4/s.Hz) {
			on += p
			notOctave += p * float32(int(k)%2)
			notTwelfth += p * float32(min(1, int(k)%3))
		}
	}
	return on > 0.9*total && min(notOctave, notTwelfth) > 0.02*on
}
