package piano

import (
	"math"
	"slices"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
)

const (
	// A note is measured every everySeconds.
	// The first window lasts firstSeconds or firstPeriods, whichever is longer, so that it resolves the partials.
	// It grows to windowSeconds or windowPeriods, which is still short enough to follow a turning pin.
	everySeconds                = 0.04
	firstSeconds, windowSeconds = 0.08, 0.5
	firstPeriods, windowPeriods = 6, 25
	// Partials over topHz are faint and brief.
	topHz = 12000
	// The tracker reads a mean of the partials, which are sharp:
	// the first is from underCents below that to overCents above.
	underCents, overCents = 130, 50
	// The gate is wide, since a wound string leaves the model by some cents. A partial
	// under strayShare (-40 dB) of the strongest may be a longitudinal mode.
	gateSigmas, strayShare = 5, 0.01
	// Any two partials fit some B, so more are needed to show that they are a string's.
	// All those under richHz must be there, but no fewer than fewestPartials and no more than enoughPartials.
	richHz, fewestPartials, enoughPartials = 2000, 3, 6
	// If the first partial has weakShare of the strongest one's amplitude, it counts as much as all the rest together.
	weakShare = 0.03
)

// A Note is what is heard of the key that was played last.
type Note struct {
	// Reading is the tracker's, but with the frequency of the first partial.
	Reading estimator.Reading
	// Key is its MIDI number, or 0 without a pitch. Doubtful says that it may as well be the key beside that.
	Key      int
	Doubtful bool
	// Cents is its pitch above A4.
	Cents float64
	// B is a new measurement of it, and zero in between.
	B Measurement
	// Strikes counts the attacks so far.
	Strikes int
}

// A Meter measures the notes of a piano. It allocates nothing after [NewMeter].
type Meter struct {
	partials *estimator.PartialMeter
	rate, a4 float64
	keys     keyFinder
	age      float64
	due      int64   // the sample count at which to measure
	tracked  float64 // Hz, by the tracker at the last measurement
	first    estimator.Partial
	span     float64
	key      int // of this strike, or 0 until it is known
	note     Note
}

// NewMeter returns a Meter for a piano that is about as a profile says, with A4 near a4 Hz.
func NewMeter(rate, a4 float64, profile *Profile) (*Meter, error) {
	partials, err := estimator.NewPartialMeter(rate)
	m := &Meter{partials: partials, rate: rate, a4: a4, keys: keyFinder{profile: new(*profile)}}
	if profile.A4 > 0 {
		m.keys.pitch.add(keyA4, dsp.Cents(profile.A4/a4))
	}
	return m, err
}

// Write takes a hop's samples and the tracker's reading after them. The result is valid until the next call.
func (m *Meter) Write(samples []float32, whole *estimator.Reading) *Note {
	m.partials.Write(samples)
	if whole.State == estimator.StateGap {
		m.partials.Gap()
	}
	n, struck := &m.note, m.partials.Age() < m.age
	m.age = m.partials.Age()
	if struck {
		n.Strikes++
	}
	n.Reading, n.B = *whole, Measurement{}
	if whole.State != estimator.StateTone {
		n.Key = 0
		return n
	}
	if struck || math.Abs(dsp.Cents(whole.Hz/m.tracked)) > overCents {
		m.first, m.tracked, m.due, m.key = estimator.Partial{}, whole.Hz, 0, 0
	}
	if whole.Samples >= m.due && m.age >= max(firstSeconds, firstPeriods/whole.Hz) {
		m.tracked, m.due = whole.Hz, whole.Samples+int64(everySeconds*m.rate)
		m.measure()
	}
	r := &n.Reading
	n.Key = 0
	if m.first.Hz == 0 {
		*r = estimator.Reading{Samples: r.Samples, LevelDB: r.LevelDB, State: estimator.StateNoisy}
		return n
	}
	m.nameKey()
	r.Hz = m.first.Hz
	r.SigmaHz = m.first.SigmaHz
	r.Alpha = 2 * math.Pi * m.first.Hz / m.rate
	r.Span = m.span
	r.Formula = estimator.FormulaSigned
	return n
}

// nameKey finds the note's key. That stays the same while the note rings, however far its pin is turned.
func (m *Meter) nameKey() {
	n := &m.note
	n.Cents = dsp.Cents(m.first.Hz / m.a4)
	if m.key == 0 {
		var sure bool
		m.key, sure = m.keys.find(n.Cents)
		n.Doubtful = !sure
	}
	n.Key = m.key
	if !n.Doubtful {
		m.keys.last[n.Key-Lowest] = n.Cents
	}
}

func (m *Meter) measure() {
	key, _ := m.keys.profile.nearest(dsp.Cents(m.tracked / m.a4))
	b := m.keys.profile.B[key-Lowest]
	search := stiff.Search{
		LowHz: m.tracked / dsp.Ratio(underCents), HighHz: m.tracked * dsp.Ratio(overCents),
		B: b, SigmaB: b, Gate: gateSigmas, Weak: strayShare,
	}
	partials, span := m.partials.Measure(max(windowSeconds, windowPeriods/m.tracked),
		min(topHz, m.tracked*stiff.Ratio(stiff.Orders+1, b)))
	series := search.Best(partials)
	order, strongest := series.Strongest(partials)
	if order == 0 || isSparse(series.Partial[:order]) {
		m.first = estimator.Partial{}
		return
	}
	m.first, m.span = firstPartial(&series, partials, strongest), span
	if series.Count() >= max(fewestPartials, min(int(richHz/m.tracked), enoughPartials)) {
		m.note.B.B, m.note.B.Sigma = series.B()
	}
}

// isSparse says whether over a third of the orders are missing, after the first that is there.
// If so, the strongest partial belongs to a higher note, and the rest are noise that happens to line up with it.
func isSparse(orders []int) bool {
	orders = orders[slices.IndexFunc(orders, func(i int) bool { return i > 0 }):]
	missing := 0
	for _, i := range orders {
		missing += 1 - min(i, 1)
	}
	return 3*missing > len(orders)
}

// firstPartial blends where the first partial is heard with where the series puts it.
// The weaker it is, the less it counts.
func firstPartial(series *stiff.Series, partials []estimator.Partial, strongest float64) (first estimator.Partial) {
	first.Hz, first.SigmaHz = series.Hz(1)
	if series.Partial[0] == 0 {
		return first
	}
	heard := partials[series.Partial[0]-1]
	sigma := math.Hypot(heard.SigmaHz, first.SigmaHz*weakShare*strongest/heard.Amplitude)
	share := first.SigmaHz * first.SigmaHz / (first.SigmaHz*first.SigmaHz + sigma*sigma)
	return estimator.Partial{Hz: first.Hz + share*(heard.Hz-first.Hz), SigmaHz: sigma * math.Sqrt(share)}
}
