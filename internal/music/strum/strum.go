// Package strum measures the open strings of an instrument while they all sound.
package strum

import (
	"math"
	"slices"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// MostStrings is as many as one hand strums.
const MostStrings = 12

const (
	// A strum is measured from firstSeconds after its last attack, everySeconds, over up to windowSeconds.
	firstSeconds, everySeconds, windowSeconds = 0.22, 0.05, 1.1
	// topOrder partials of the highest string part it from the others.
	topOrder = 9
	// worstCents is the largest standard deviation that is shown.
	worstCents = 2.5
	// A string is shown once two measurements in a row agree within agreeCents. A chance series seldom does.
	agreeCents = 5
	// A string that is struckDB louder after an attack than before it was struck. Most
	// are found in settledLooks, and one that is found after struckLooks was ringing already.
	struckDB, settledLooks, struckLooks = 3, 5, 10
)

// A Meter measures a set of strings. It allocates nothing after [New].
type Meter struct {
	partials *estimator.PartialMeter
	rate     float64
	silence  float64 // dB
	hz       []float64
	due      int64 // the sample count at which to measure
	age      float64
	looks    int // measurements since the last attack
	finder   shiftFinder
	chord    Chord
	last     [MostStrings]heard
	before   [MostStrings]float64 // each string's power before the last attack
}

// A Chord is the reading of each string. One that is not heard has no pitch.
type Chord struct {
	Strings [MostStrings]estimator.Reading
	// Heard is how many have a pitch, and Struck how many sounded anew at the last attack.
	Heard, Struck int
	// Settled says that Struck is unlikely to grow.
	Settled bool
}

// New returns a Meter of from 1 to MostStrings strings, which should be at hz. Under silenceDB there is no pitch.
func New(rate, silenceDB float64, hz []float64) (*Meter, error) {
	partials, err := estimator.NewPartialMeter(rate)
	return &Meter{partials: partials, rate: rate, silence: silenceDB, hz: hz}, err
}

// Write takes a hop's samples and the tracker's reading after them. The result is valid until the next call.
func (m *Meter) Write(samples []float32, whole *estimator.Reading) *Chord {
	for step := int(everySeconds * m.rate); len(samples) > step; samples = samples[step:] { // a long hop has its looks too
		m.Write(samples[:step], &estimator.Reading{
			Samples: whole.Samples - int64(len(samples)-step), State: estimator.StateNoisy,
		})
	}
	m.partials.Write(samples)
	if whole.State == estimator.StateGap {
		m.partials.Gap()
	}
	if m.partials.Age() < m.age || whole.State == estimator.StateSilent {
		m.restart()
	}
	m.age = m.partials.Age()
	switch {
	case m.age < firstSeconds || whole.State == estimator.StateSilent:
		m.clear(whole)
	case whole.Samples >= m.due:
		m.clear(whole)
		m.measure()
		m.due = whole.Samples + int64(everySeconds*m.rate)
	}
	for i := range m.hz {
		m.chord.Strings[i].Samples = whole.Samples
	}
	return &m.chord
}

func (m *Meter) restart() {
	if m.looks > 0 {
		for i, s := range m.last {
			m.before[i] = s.power
		}
	}
	m.looks, m.due, m.finder.shift = 0, 0, 0
	m.last, m.chord = [MostStrings]heard{}, Chord{}
}

func (m *Meter) clear(whole *estimator.Reading) {
	none := estimator.Reading{State: whole.State, LevelDB: estimator.FloorDB}
	if none.State == estimator.StateTone {
		none.State = estimator.StateNoisy
	}
	for i := range m.hz {
		m.chord.Strings[i] = none
	}
}

func (m *Meter) measure() {
	partials, span := m.partials.Measure(windowSeconds, topOrder*slices.Max(m.hz))
	c, struck := &m.chord, 0
	m.looks++
	c.Settled, c.Heard = m.looks >= settledLooks, 0
	for i, s := range m.finder.find(m.hz, partials, span) {
		db, agrees := dsp.Decibels(s.power), math.Abs(dsp.Cents(s.hz/m.last[i].hz)) < agreeCents
		m.last[i] = s
		if !agrees || db < m.silence || dsp.Cents(1+s.sigma/s.hz) > worstCents {
			continue
		}
		c.Strings[i] = estimator.Reading{
			Alpha: 2 * math.Pi * s.hz / m.rate, Hz: s.hz, SigmaHz: s.sigma, LevelDB: db, Span: span,
			Formula: estimator.FormulaSigned, State: estimator.StateTone,
		}
		c.Heard++
		if db > dsp.Decibels(m.before[i])+struckDB {
			struck++
		}
	}
	if m.looks <= struckLooks {
		c.Struck = max(c.Struck, struck)
	}
}
