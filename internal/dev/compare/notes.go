package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sort"

	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/internal/dev/soundfont"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/support/escape"
	"github.com/nift/nift/stream"
)

const (
	notesHop     = 128
	noteSeconds  = 0.9  // for which a note alone is held
	pluckSeconds = 0.45 // from one ringing string to the next
	grace        = 0.15 // seconds in which to name it, and to let go of those before
	holdSeconds  = 0.05 // for which it must be right, to count as named
	rightCents   = 50
)

// instruments are General MIDI programs, each with its lowest and highest key:
// keyboards, guitars, basses, bowed strings, harp, brass, reeds, flute and banjo.
var instruments = [][3]byte{
	{0, 28, 100}, {6, 36, 84}, {11, 53, 89}, {22, 60, 90}, {24, 40, 76}, {25, 40, 76}, {26, 40, 76}, {32, 28, 55},
	{33, 28, 55}, {40, 55, 91}, {41, 48, 79}, {42, 36, 72}, {43, 28, 55}, {46, 36, 90}, {56, 54, 82}, {57, 40, 70},
	{58, 30, 55}, {60, 41, 72}, {65, 49, 80}, {68, 58, 88}, {70, 34, 70}, {71, 50, 86}, {73, 60, 93}, {105, 48, 76},
}

// note returns a note of middling loudness.
func note(program, key byte, start, end float64) soundfont.Note {
	return soundfont.Note{Program: program, Key: key, Velocity: 80, Start: start, End: end}
}

// render plays notes, and returns the path of a 16-bit mono WAV.
func (l lab) render(ctx context.Context, name string, notes []soundfont.Note) (string, error) {
	source, err := soundfont.Render(ctx, l.font, l.work, rate, notes)
	if err != nil {
		return "", err
	}
	return l.save(ctx, name, source, stream.PCM16)
}

// loneNotes returns eight notes across each instrument's range, with rests between.
func loneNotes() (notes []soundfont.Note) {
	const each, rest = 8, 0.3
	for _, in := range instruments {
		for i := range each {
			start := rest + float64(len(notes))*(noteSeconds+rest)
			notes = append(notes, note(in[0], in[1]+byte(int(in[2]-in[1])*i/(each-1)), start, start+noteSeconds))
		}
	}
	return notes
}

// ringingNotes returns the open strings of four guitars, plucked in turn both ways and left to ring.
func ringingNotes() (notes []soundfont.Note) {
	keys, start := []byte{40, 45, 50, 55, 59, 64}, 0.3
	for _, program := range []byte{24, 25, 26, 27} {
		for range 2 {
			end := start + float64(len(keys))*pluckSeconds
			for i, key := range keys {
				notes = append(notes, note(program, key, start+float64(i)*pluckSeconds, end))
			}
			slices.Reverse(keys)
			start = end + 0.3
		}
	}
	return notes
}

// guitarScales returns a steel-string guitar playing up and down for costLength.
func guitarScales() (notes []soundfont.Note) {
	const length, lowest, span = 0.4, 40, 36
	for i := range int(costLength.Seconds() / length) {
		notes = append(notes, note(25, byte(lowest+i*5%span), float64(i)*length, float64(i+1)*length-0.02))
	}
	return notes
}

// A score is the percent of the time on the note after its grace, the percent on
// another from its start, and the median milliseconds to name it.
type score struct{ right, wrong, ms bench.Figure }

func scoreOf(readings []reading, notes []soundfont.Note) (s score) {
	var times []bench.Figure
	from := func(t float64) int { return sort.Search(len(readings), func(i int) bool { return readings[i].at > t }) }
	for i, n := range notes {
		end := n.End
		if i+1 < len(notes) {
			end = min(end, notes[i+1].Start)
		}
		one := scoreNote(readings[from(n.Start):from(end)], n, notes[:i])
		s.right += one.right / bench.Figure(len(notes))
		s.wrong += one.wrong / bench.Figure(len(notes))
		times = append(times, one.ms)
	}
	s.ms = bench.Median(times)
	return s
}

func (r reading) isOn(n soundfont.Note) bool { return math.Abs(dsp.Cents(r.hz/n.Hz())) < rightCents }

// scoreNote scores the readings during a note that came after some others.
func scoreNote(heard []reading, n soundfont.Note, before []soundfont.Note) score {
	var right, due, wrong bench.Figure
	named, since := math.Inf(1), math.Inf(1)
	for _, r := range heard {
		early := r.at < n.Start+grace
		if !early {
			due++
		}
		if !r.isOn(n) {
			since = math.Inf(1)
			rings := func(old soundfont.Note) bool { return old.End > n.Start && r.isOn(old) }
			if excused := early && slices.ContainsFunc(before, rings); r.hz > 0 && !excused {
				wrong++
			}
			continue
		}
		since = min(since, r.at)
		if r.at-since >= holdSeconds {
			named = min(named, since-n.Start)
		}
		if !early {
			right++
		}
	}
	return score{100 * right / due, 100 * wrong / bench.Figure(len(heard)), bench.Figure(1000 * named)}
}

func (l lab) compareNotes(ctx context.Context) error {
	fmt.Printf("\nNotes rendered from %s, with a reading every %d samples\n", escape.Text(filepath.Base(l.font)), notesHop)
	row("", "right, %", "wrong, %", "to name, ms")
	for _, scene := range []struct {
		name  string
		notes []soundfont.Note
	}{{"alone", loneNotes()}, {"ringing", ringingNotes()}} {
		path, err := l.render(ctx, scene.name, scene.notes)
		if err != nil {
			return err
		}
		readings, err := l.trackNift(ctx, path, notesHop)
		if err != nil {
			return err
		}
		ours, best, bestSetup := scoreOf(readings, scene.notes), score{right: bench.Figure(math.Inf(-1))}, setup{}
		for _, s := range []setup{
			{"yinfast", 2048}, {"yinfast", 4096}, {"yinfft", 2048}, {"yinfft", 4096}, {"mcomb", 4096}, {"fcomb", 4096},
		} {
			readings, err = s.track(ctx, path, notesHop)
			if err != nil {
				return err
			}
			if theirs := scoreOf(readings, scene.notes); theirs.right-theirs.wrong > best.right-best.wrong {
				best, bestSetup = theirs, s
			}
		}
		row(fmt.Sprintf("%d %s: nift", len(scene.notes), scene.name), ours.right.String(), ours.wrong.String(),
			ours.ms.String())
		row("  aubio's best, "+bestSetup.String(), best.right.String(), best.wrong.String(), best.ms.String())
	}
	return nil
}
