// Package beat hears two tones at once: a unison that is not quite in tune, or a fifth or a fourth.
//
// The beat is that of the lowest partials that meet: the first ones in a unison, and 3·f₁ − 2·f₂ in a fifth.
package beat

import (
	"cmp"
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

const (
	// An interval is looked for every intervalSeconds, and a unison every unisonSeconds.
	intervalSeconds, unisonSeconds = 0.05, 0.15
	// Two measurements of a unison's beat agree if they are within agreeShare.
	agreeShare = 0.15
	// Two readings are of one note if they are within sameCents.
	sameCents = 50
	// slowestHz is a beat that takes so long that a listener would call it none.
	slowestHz = 0.05
)

// A Sound is a note, and what sounds with it.
type Sound struct {
	// Reading is the tracker's. In a fifth it may be replaced with one note's own, as [Config] says.
	Reading estimator.Reading
	// OtherHz and OtherSigmaHz are the other note of an interval, or 0.
	OtherHz, OtherSigmaHz float64
	// Beat is how many times a second the two beat, or 0 if they do not.
	Beat float64
}

// Config says what a [Meter] listens for.
type Config struct {
	Rate float64
	// Unisons asks for the beat of a unison, as well as that of an interval.
	Unisons bool
	// Fifths asks for each note of a fifth to be measured by the partials that the other lacks.
	// A tracker hears the shared ones too, which pull it towards the other note.
	Fifths bool
}

// A Meter finds beats. It allocates nothing after [New].
type Meter struct {
	Config
	partials *estimator.PartialMeter
	age      float64
	sound    Sound

	interval               interval
	lowerHz                float64 // the lower note at the last look
	namedHz                float64 // the note of it that is being read
	intervalDue, unisonDue int64   // sample counts
	unisonHz               float64 // the note whose unison was last looked for
	found, unison          float64 // the beat at that look, and the same if the look before agreed
}

// New returns a Meter.
func New(c Config) (*Meter, error) {
	partials, err := estimator.NewPartialMeter(c.Rate)
	return &Meter{Config: c, partials: partials}, err
}

// Write takes a hop and the reading after it. Of an interval it reads the note that is nearer to wantedHz,
// unless that is 0. The result is valid until the next call.
func (m *Meter) Write(samples []float32, r *estimator.Reading, wantedHz float64) *Sound {
	m.partials.Write(samples)
	quiet := r.State == estimator.StateGap || r.State == estimator.StateSilent
	if r.State == estimator.StateGap {
		m.partials.Gap()
	}
	if quiet || m.partials.Age() < m.age {
		m.interval, m.lowerHz, m.namedHz = interval{}, 0, 0
		m.found, m.unison = 0, 0
	}
	m.age, m.sound = m.partials.Age(), Sound{Reading: *r}
	if quiet {
		return &m.sound
	}
	if r.Samples >= m.intervalDue {
		m.intervalDue = r.Samples + int64(intervalSeconds*m.Rate)
		m.interval = findInterval(m.partials, r.Hz)
		lowerHz := m.interval.notes[0].Hz
		if !isSame(lowerHz, m.lowerHz) { // one look may be of an attack's noise
			m.interval = interval{}
		}
		m.lowerHz = lowerHz
	}
	switch {
	case m.interval.span > 0:
		m.readInterval(wantedHz)
	case m.Unisons && r.State == estimator.StateTone:
		m.readUnison()
	}
	return &m.sound
}

func (m *Meter) readInterval(wantedHz float64) {
	s, v := &m.sound, &m.interval
	r := &s.Reading
	own, other := v.notes[0], v.notes[1]
	guide := cmp.Or(wantedHz, m.namedHz, r.Hz)
	if !m.Fifths || !v.isFifth {
		guide = r.Hz
	}
	if guide*guide > own.Hz*other.Hz {
		own, other = other, own
	}
	if m.Fifths && v.isFifth {
		m.namedHz = own.Hz
		*r = estimator.Reading{
			Samples: r.Samples, Alpha: 2 * math.Pi * own.Hz / m.Rate, Hz: own.Hz, SigmaHz: own.SigmaHz, LevelDB: r.LevelDB,
			Span: v.span, Formula: estimator.FormulaSigned, State: estimator.StateTone, Confidence: r.Confidence,
		}
	}
	if isSame(r.Hz, own.Hz) {
		s.OtherHz, s.OtherSigmaHz = other.Hz, other.SigmaHz
		if v.beat > slowestHz {
			s.Beat = v.beat
		}
	}
}

func (m *Meter) readUnison() {
	r := &m.sound.Reading
	if !isSame(r.Hz, m.unisonHz) {
		m.found, m.unison = 0, 0
	}
	if r.Samples >= m.unisonDue {
		m.unisonDue, m.unisonHz = r.Samples+int64(unisonSeconds*m.Rate), r.Hz
		rate := findUnison(m.partials, r.Hz)
		m.unison = 0
		if math.Abs(rate-m.found) < agreeShare*rate {
			m.unison = rate
		}
		m.found = rate
	}
	m.sound.Beat = m.unison
}

func isSame(a, b float64) bool { return math.Abs(dsp.Cents(a/b)) < sameCents }
