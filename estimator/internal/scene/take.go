package scene

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nift/nift/internal/dsp"
)

// A Take is a melody whose notes are known, for the model that finds where notes begin.
type Take struct {
	Sound []float32
	Notes []Note
}

// A Note begins at Start seconds.
type Note struct{ Start, Hz float64 }

// The kinds that only a take can have.
const (
	Slurred Kind = "slurred" // legato, in which a note has no attack of its own
	Bowed   Kind = "bowed"   // notes that swell from a scrape, each right after the last, in a room
	Beating Kind = "beating" // long notes of two reeds or strings, or with a tremolo
)

// TakeKinds lists the kinds of take, and takeShares how often each is drawn.
var (
	TakeKinds  = []Kind{Recorded, Plucked, Guitar, Blown, Slurred, Bowed, Beating, Sung, Generator, Nothing}
	takeShares = []float64{24, 8, 7, 3, 13, 12, 7, 25, 3, 2}
)

// A player is a stage on which the notes are written down as they are played.
type player struct {
	*stage
	bank  Bank
	notes []Note
	// slurs has the seconds into the last stroke at which further notes began.
	slurs []float64
}

// DrawTake returns a take of a random kind.
func DrawTake(random *rand.Rand, bank Bank) Take {
	return NewTake(TakeKinds[dice{Rand: random}.weighted(takeShares...)], random, bank)
}

// NewTake returns a random take of one kind. Only [Recorded] needs a bank, but some others use one.
func NewTake(kind Kind, random *rand.Rand, bank Bank) Take {
	p := &player{stage: &stage{dice: dice{random, true}}, bank: bank}
	p.played, p.hum = make([]float32, Samples), make([]float32, Samples)
	switch kind {
	case Guitar:
		p.tuneGuitar()
		for _, src := range p.sources {
			p.writeDown(stroke{}, src)
		}
	case Nothing:
	default:
		p.perform(p.choose(kind))
	}
	x := p.played
	if kind != Generator {
		p.surround(x, p.chance(0.45) || kind == Bowed)
		p.record(x, kind == Guitar || p.chance(0.1))
	}
	slices.SortFunc(p.notes, func(a, b Note) int { return cmp.Compare(a.Start, b.Start) })
	return Take{scale(x, p.spread(0.03, 0.9)/peak(x)), p.notes}
}

// choose returns a melody of a kind.
func (p *player) choose(kind Kind) melody {
	play, low, high := p.instrument(kind)
	m := p.melody(play, low, high)
	m.partnered, m.extras = false, p.writeDown
	m.pace = p.oneOf(p.spread(0.085, 0.16), p.spread(0.13, 0.6), p.spread(0.13, 0.6), p.spread(0.4, 4))
	if m.style == ringing && (m.pace < 0.2 || p.chance(0.5)) {
		m.style = legato
	}
	if m.pace < 0.2 {
		m.release = p.spread(0.003, 0.04)
	}
	if p.chance(0.7) {
		m.next = func(hz float64) float64 { return hz * semitones(p.step(0.15)) }
	}
	switch kind {
	case Recorded, Plucked:
		m.extras = p.fumbling(play)
	case Slurred:
		p.slur(&m)
	case Bowed:
		p.bow(&m)
	case Beating:
		m.play, m.pace = p.beating(play), p.spread(0.5, 6)
	case Sung:
		m.pace, m.style, m.release, m.softestDB = p.spread(0.3, 3), detached, 0.001, -12
		m.extras = func(n stroke, src source) {
			p.writeDown(n, src)
			if hiss := p.consonant(); p.chance(0.6) {
				addAt(p.played, max(0, n.start*Hop-len(hiss)*4/5), hiss, gain(n.db-p.between(3, 28)))
			}
		}
	case Generator:
		m.style, m.release = legato+style(p.IntN(2)), p.spread(1e-4, 0.01)
		if m.style == legato { // a tone that goes straight on is not a new note
			m.next = func(hz float64) float64 { return hz * semitones(p.step(0)) }
		}
	}
	return m
}

// instrument returns one that suits a kind of take, and its range in Hz.
func (p *player) instrument(kind Kind) (play instrument, low, high float64) {
	r := [...][2]float64{{35, 3000}, {70, 700}, {150, 1300}}[p.weighted(1, 2, 2)]
	if kind == Bowed {
		kind = [...]Kind{Recorded, Blown}[p.weighted(min(float64(len(p.bank)), 1), 1)]
	}
	if kind == Slurred || kind == Beating {
		kind = [...]Kind{Recorded, Plucked, Blown, Generator}[p.weighted(min(float64(len(p.bank)), 5), 2, 2, 1)]
	}
	switch kind {
	case Recorded:
		notes := p.bank[p.IntN(len(p.bank))]
		return sampled(notes), max(35, notes[0].Hz), min(3000, notes[len(notes)-1].Hz)
	case Plucked:
		return p.pluck(p.stringed()), r[0], r[1]
	case Blown:
		return p.blown(), r[0], r[1]
	case Sung:
		return p.song(), 85, 700
	}
	vibrato, vibratoHz := p.maybe(0.3, p.between(0.1, 1.2)), p.between(4, 8)
	return p.modulated(p.wave(), func(t float64) float64 { return vibrato * math.Sin(2*math.Pi*vibratoHz*t) }), r[0], r[1]
}

// step returns the semitones to the next note of a tune. It is 0 with a chance of same.
func (d dice) step(same float64) float64 {
	return d.maybe(1-same, d.oneOf(-1, 1)*d.oneOf(1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 4, 5, 7, 12))
}

// fumbling returns what follows each stroke of a player who may brush a string on leaving a note. That is not a note.
func (p *player) fumbling(play instrument) func(stroke, source) {
	often := p.maybe(0.4, p.between(0.1, 0.4))
	return func(n stroke, src source) {
		p.writeDown(n, src)
		if end := n.start + n.hold; end < Hops-60 && p.chance(often) {
			hz := max(40, n.hz*semitones(p.oneOf(0, -1, -1, -2, -2, p.between(-7, 5))))
			p.play(p.played, background, play, stroke{hz, n.db - p.between(15, 30), end, 10 + p.IntN(40), 0.02})
		}
	}
}

// writeDown notes a stroke that has been played, and the slurs within it.
func (p *player) writeDown(n stroke, src source) {
	starts := []int{src.start}
	for _, at := range p.slurs {
		starts = append(starts, n.start+hopsIn(at))
	}
	p.slurs = nil
	for i, start := range starts {
		end := Hops
		if i+1 < len(starts) {
			end = min(end, starts[i+1])
		}
		pitch := slices.DeleteFunc(slices.Clone(src.pitch[min(start, end):end]), func(hz float64) bool { return hz == 0 })
		if src.role == lead && len(pitch) > 0 {
			p.notes = append(p.notes, Note{float64(start) * hopSeconds, dsp.Median(pitch)})
		}
	}
}

// surround adds a room's echo and noise to x. They are milder than in a [Scene], since every note is to be found.
func (p *player) surround(x []float32, echoes bool) {
	if echoes {
		p.reverberate(x)
	}
	db := p.oneOf(p.between(-85, -30), p.between(-60, -18))
	addAt(x, 0, p.dice.noise(), gain(db))
	addAt(x, 0, p.white(Samples), gain(p.between(-100, -50)))
	for range p.weighted(5, 2, 1) { // fingers squeak, keys click, and singers breathe
		addAt(x, p.IntN(Samples), p.consonant(), gain(p.between(-40, -14)))
		addAt(x, p.IntN(Samples), p.tick(), gain(p.between(-30, -5)))
	}
	if p.chance(0.2) {
		p.drone(p.oneOf(50, 60, 100, 120, p.spread(60, 1500)), p.between(-60, -25))
		addAt(x, 0, p.hum, 1)
	}
}
