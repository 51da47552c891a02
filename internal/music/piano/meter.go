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
	// Key is its MIDI number, or 0 without a pitch.
	Key int
	// B is a new measurement of it, and zero in between.
	B Measurement
	// Beat is how many times a second the first partials of its strings beat, or 0 if none is heard.
	Beat float64
	// Strikes counts the attacks so far.
	Strikes int
}

// A Meter measures the notes of a piano. It allocates nothing after [NewMeter].
type Meter struct {
	partials     *estimator.PartialMeter
	rate, a4     float64
	profile      Profile
	age          float64
	due, beatDue int64   // the sample counts at which to measure
	tracked      float64 // Hz, by the tracker at the last measurement
	first        estimator.Partial
	span, beat   float64
	note         Note
}

// NewMeter returns a Meter for a piano that is about as a profile says, with A4 near a4 Hz.
func NewMeter(rate, a4 float64, profile *Profile) (*Meter, error) {
	partials, err := estimator.NewPartialMeter(rate)
	return &Meter{partials: partials, rate: rate, a4: a4, profile: *profile}, err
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
		m.first, m.tracked, m.due, m.beatDue, m.beat, n.Beat = estimator.Partial{}, whole.Hz, 0, 0, 0, 0
	}
	if whole.Samples >= m.due && m.age >= max(firstSeconds, firstPeriods/whole.Hz) {
		m.tracked, m.due = whole.Hz, whole.Samples+int64(everySeconds*m.rate)
		m.measure(whole.Samples)
	}
	r := &n.Reading
	n.Key = 0
	if m.first.Hz == 0 {
		*r = estimator.Reading{Samples: r.Samples, LevelDB: r.LevelDB, State: estimator.StateNoisy}
		return n
	}
	n.Key = m.keyOf(m.first.Hz)
	r.Hz = m.first.Hz
	r.SigmaHz = m.first.SigmaHz
	r.Alpha = 2 * math.Pi * m.first.Hz / m.rate
	r.Span = m.span
	r.Formula = estimator.FormulaSigned
	return n
}

// keyOf returns the key whose target is nearest.
func (m *Meter) keyOf(hz float64) int {
	nearest := func(cents float64) int { return max(Lowest, min(keyA4+int(math.Round(cents/100)), Highest)) }
	cents := dsp.Cents(hz / m.a4)
	return nearest(cents - m.profile.Cents[nearest(cents)-Lowest])
}

func (m *Meter) measure(now int64) {
	b := m.profile.B[m.keyOf(m.tracked)-Lowest]
	search := stiff.Search{
		LowHz: m.tracked / dsp.Ratio(underCents), HighHz: m.tracked * dsp.Ratio(overCents),
		B: b, SigmaB: b, Gate: gateSigmas, Weak: strayShare,
	}
	partials, span := m.partials.Measure(max(windowSeconds, windowPeriods/m.tracked),
		min(topHz, m.tracked*stiff.Ratio(stiff.Orders+1, b)))
	series := search.Best(partials)
	order, strongest := series.Strongest(partials)
	if order == 0 || isSparse(series.Partial[:order]) {
		m.first, m.note.Beat = estimator.Partial{}, 0
		return
	}
	m.first, m.span = firstPartial(&series, partials, strongest), span
	if series.Count() >= max(fewestPartials, min(int(richHz/m.tracked), enoughPartials)) {
		m.note.B.B, m.note.B.Sigma = series.B()
	}
	if now >= m.beatDue {
		rate := beat(m.partials, &series)
		m.note.Beat = 0
		if math.Abs(rate-m.beat) < agreeShare*rate { // twice in a row
			m.note.Beat = rate
		}
		m.beat, m.beatDue = rate, now+int64(beatEverySeconds*m.rate)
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
