package scene

import (
	"math"
	"slices"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// A Label gives the right answers at one moment. Where the truth is arguable there are several.
type Label struct {
	// Note and Other are pitches that may be shown, in Hz, or 0.
	Note, Other float32
	// None is the credit for showing no pitch, from 0 to 1.
	None float32
}

// Cents returns how far hz is from the nearest pitch that may be shown. That is infinite if there is none.
func (l Label) Cents(hz float32) float64 {
	from := func(pitch float32) float64 { return math.Abs(dsp.Cents(float64(hz / pitch))) }
	return min(from(l.Note), from(l.Other))
}

// At returns the label of a reading that is made after so many samples. It may trail the sound by 6 ms.
func (s *Scene) At(samples int) Label { return s.Labels[max(0, (samples-Hop)/Hop-1)] }

// A strand is the pitch and level at each hop of whichever source has some part.
type strand struct {
	pitch, db []float64
	age       []int // hops since that source began
	role      []role
}

func newStrand() strand {
	return strand{make([]float64, Hops), constant(Hops, silentDB), make([]int, Hops), make([]role, Hops)}
}

func (t *strand) take(src *source, hop int) {
	t.pitch[hop], t.db[hop], t.age[hop], t.role[hop] = src.pitch[hop], src.db[hop], hop-src.start, src.role
}

// leads returns the latest note that still sounds. After a note it has the pitch of its echo, with no level.
func (s *stage) leads(loudness []float64) strand {
	t := newStrand()
	for _, src := range s.sources {
		if src.role != lead {
			continue
		}
		last := -1
		for hop, hz := range src.pitch {
			if hz > 0 {
				t.take(&src, hop)
				last = hop
			}
		}
		if last < 0 {
			continue
		}
		least := slices.Max(loudness[max(0, last-25):last+1]) - s.tailDB
		for hop := last + 1; hop < Hops && loudness[hop] > least && s.tailDB > 0; hop++ {
			if t.db[hop] == silentDB {
				t.pitch[hop] = src.pitch[last]
			}
		}
	}
	return t
}

// rivals returns the loudest source in the band that is not the note.
func (s *stage) rivals(note strand, band spectrum.Band) strand {
	t := newStrand()
	for _, src := range s.sources {
		for hop, hz := range src.pitch {
			if band.Holds(float32(hz)) && hz != note.pitch[hop] && src.db[hop] > t.db[hop] {
				t.take(&src, hop)
			}
		}
	}
	return t
}

// A moment is what is known at one hop. Levels are in dB, and a height is that of the clearest partial over the noise.
type moment struct {
	note, noteDB, noteHeight    float64
	rival, rivalDB, rivalHeight float64
	age                         int
	partnered                   bool
	lingers                     bool    // the notes are an instrument's, whose echo a listener still takes for the note
	loudestDB                   float64 // of the notes so far
	latelyDB                    float64 // of the recent ones
	noiseDB                     float64
}

func (s *stage) label(band spectrum.Band) []Label {
	const forgetting = 5 * hopSeconds // dB a hop
	loudness := levels(s.played)
	note := s.leads(loudness)
	rival := s.rivals(note, band)
	played, hum, noise := newSpectrogram(s.played), newSpectrogram(s.hum), newSpectrogram(s.noise).blurred()
	noteHeight := played.heights(note.pitch, noise.plus(hum, 0.25))
	rivalHeight := hum.plus(played, 1).heights(rival.pitch, noise)
	noiseDB := noise.levels(band)

	labels := make([]Label, Hops)
	loudest, lately := float64(silentDB), float64(silentDB)
	for hop := range labels {
		loudest, lately = max(loudest, note.db[hop]), max(lately-forgetting, loudness[hop])
		m := moment{
			note: note.pitch[hop], noteDB: note.db[hop], noteHeight: noteHeight[hop],
			rival: rival.pitch[hop], rivalDB: rival.db[hop], rivalHeight: rivalHeight[hop],
			age: note.age[hop], partnered: rival.role[hop] == partner, lingers: s.tailDB == instrumentTailDB,
			loudestDB: loudest, latelyDB: lately, noiseDB: noiseDB[hop],
		}
		if !band.Holds(float32(m.note)) || m.noteHeight < -3 {
			m.note = 0
		}
		labels[hop] = m.label()
	}
	return labels
}

// label says what a listener would accept at this moment.
func (m moment) label() Label {
	const tickHz = 2500 // a higher note begins much as a clock's tick does, so it is fair to wait
	// A steady sound may be shown once it stands out of the noise, unless it is far weaker than the notes
	// of a moment ago. With 5 dB more it must be shown.
	standing := min(m.rivalDB-m.noiseDB+13, m.rivalHeight-13, m.rivalDB-m.latelyDB+15)
	faint := m.note == 0 || m.noteHeight < 6 || m.noteDB < m.loudestDB-60
	beginning := m.age <= 3

	l := Label{Note: float32(m.note)}
	switch {
	case faint && standing > 0, !faint && beginning, !faint && m.rivalDB > m.noteDB+18:
		l.Other = float32(m.rival)
	case !faint && m.partnered && m.rivalDB > m.noteDB-3:
		l.Other = float32(m.rival)
	}
	switch {
	case m.note == 0 && standing > 5:
	case m.note == 0, m.age < 2, m.noteHeight < 0:
		l.None = 1
	case m.noteDB == silentDB: // an echo
		l.None = 1
		if m.lingers && m.noteHeight > 12 { // a model that could always drop it would drop soft notes too
			l.None = 0.6
		}
	case m.note > tickHz && m.age < hopsIn(0.12):
		l.None = 0.7
	case faint:
		l.None = 0.3
	}
	return l
}
