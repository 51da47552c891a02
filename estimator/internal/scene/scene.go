// Package scene makes sounds whose pitch is known, to train the model on and to test it with.
//
// When the model fails on a real sound, add that kind of sound here and run scripts/train.
// The numbers here are only the ranges that scenes are drawn from. Wider is safer than exact.
package scene

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/internal/dsp/spectrum"
)

const (
	// Rate is the sample rate of a scene, in Hz.
	Rate = frame.Rate
	// Hop is the samples from one label to the next.
	Hop = 64
	// Hops is the length of a scene.
	Hops = 1536
	// Samples is that length in samples.
	Samples = Hops * Hop
	// Seconds is that length in seconds.
	Seconds = float64(Samples) / Rate

	hopSeconds = float64(Hop) / Rate
)

// A Kind is what is played in a scene.
type Kind string

// The kinds of scene.
const (
	Recorded  Kind = "recorded"   // an instrument from a [Bank]
	Plucked   Kind = "plucked"    // strings and other things that ring
	Guitar    Kind = "guitar"     // open strings, as a phone hears them
	PianoEnds Kind = "piano ends" // the lowest keys, and the highest under the knock of their hammers
	Blown     Kind = "blown"      // wind, brass and bowed instruments
	Overblown Kind = "overblown"  // slurs to an overtone, in which no partial is new
	Pairs     Kind = "pairs"      // two notes together, of which the stronger is the answer
	Bagpipe   Kind = "bagpipe"    // a chanter over drones
	Sung      Kind = "sung"
	Spoken    Kind = "spoken"
	Generator Kind = "generator" // test tones, from clean to well under the noise
	Bounded   Kind = "bounded"   // a narrow band is searched, with louder sounds outside it
	Nothing   Kind = "nothing"   // noise, and perhaps hum
)

// Kinds lists every kind, and shares how often each is drawn.
var (
	Kinds = []Kind{
		Recorded, Plucked, Guitar, PianoEnds, Blown, Overblown, Pairs, Bagpipe, Sung, Spoken, Generator, Bounded, Nothing,
	}
	shares = []float64{24, 8, 13, 9, 7, 2.5, 5, 1.5, 18, 4, 8, 9, 13}
)

// A Scene is a sound, and the right answers to it.
type Scene struct {
	Sound []float32
	// Band is where notes are to be sought.
	Band spectrum.Band
	// Labels has one for the end of each hop.
	Labels []Label
}

// Draw returns a scene of a random kind.
func Draw(random *rand.Rand, bank Bank) Scene {
	return New(Kinds[dice{Rand: random}.weighted(shares...)], random, bank)
}

// New returns a random scene of one kind. Only [Recorded] needs a bank.
func New(kind Kind, random *rand.Rand, bank Bank) Scene {
	s := &stage{dice: dice{Rand: random}, tailDB: instrumentTailDB}
	s.played, s.hum = make([]float32, Samples), make([]float32, Samples)
	band := frame.Range
	if kind == Bounded {
		band = s.bound()
	} else {
		s.cast(kind, bank)
	}
	wired := (kind == Generator || kind == Pairs) && s.chance(0.65) || kind == Bounded && s.chance(0.5)
	if wired {
		s.wire()
	} else {
		s.room(kind)
	}

	x := slices.Clone(s.played)
	addAt(x, 0, s.hum, 1)
	addAt(x, 0, s.noise, 1)
	if !wired {
		s.record(x, kind == Guitar && s.chance(0.8))
	}
	return Scene{scale(x, 0.5/peak(x)), band, s.label(band)}
}

// cast plays the notes of a scene.
func (s *stage) cast(kind Kind, bank Bank) {
	ranges := [...][2]float64{{27, 4500}, {70, 700}, {70, 400}, {26, 70}, {1000, 6000}}
	r := ranges[s.weighted(0.3, 0.3, 0.2, 0.13, 0.07)]
	switch kind {
	case Recorded:
		notes := bank[s.IntN(len(bank))]
		s.perform(s.melody(sampled(notes), notes[0].Hz, notes[len(notes)-1].Hz))
	case Plucked:
		s.perform(s.melody(s.pluck(s.stringed()), r[0], r[1]))
	case Guitar:
		s.tuneGuitar()
	case PianoEnds:
		s.playPianoEnd()
	case Blown:
		s.perform(s.melody(s.blown(), r[0], r[1]))
	case Overblown:
		s.overblow()
	case Pairs:
		s.playPairs()
	case Bagpipe:
		s.pipe()
	case Sung, Spoken:
		s.sing(kind == Spoken)
	case Generator:
		s.generate(20, topHz)
	case Bounded, Nothing:
	}
}

// bound picks a band, plays notes within it, and adds tones outside it that may be far louder.
func (s *stage) bound() spectrum.Band {
	centre := s.spread(40, 6000)
	below, above := s.spread(0.1, 3), s.spread(0.1, 3) // octaves
	if s.chance(0.5) {                                 // as where a tuner listens for one note
		centre, below, above = s.spread(60, 900), s.between(0.2, 0.5), s.between(0.2, 0.5)
	}
	low, high := max(20, centre/math.Exp2(below)), min(7500, centre*math.Exp2(above))
	band := spectrum.Band{Low: float32(0.97 * low), High: float32(1.01 * high)}
	switch s.weighted(2.5, 2.5, 1, 5, 1.5, 1) {
	case 0:
		s.generate(low, high)
	case 1:
		s.perform(s.melody(s.pluck(s.stringed()), low, high))
	case 2:
		s.perform(s.melody(s.blown(), low, high))
	case 3:
		m := s.melody(s.bell(band), low, high)
		m.pace, m.style, m.partnered, m.extras = s.spread(0.8, 4), legato, false, nil
		s.perform(m)
	case 4: // the band holds nothing, but the partials above it point there
		top := float64(4 + s.IntN(8))
		s.perform(s.melody(s.oscillator(func(k float64) float64 { return min(1, k-1, max(0, top+1-k)) / k }), low, high))
	}
	outside := make([]float32, Samples)
	for range s.weighted(5, 3, 2) {
		x, _ := s.steady(min(high*s.spread(1.1, 8), topHz), Hops)
		if s.chance(0.5) {
			x = make([]float32, Samples)
			addPartial(x, constant(Hops, low/s.spread(1.1, 8)), 1, constant(Hops, 0), s.Float64())
		}
		addAt(outside, 0, x, gain(s.between(-10, 45))/rms(x))
	}
	addAt(s.hum, 0, outside, 1)
	return band
}

// wire adds the noise of a cable, which is white, and sometimes louder than the signal.
func (s *stage) wire() {
	db := s.between(-90, -15)
	if s.chance(0.45) {
		db = s.between(-15, 12)
	}
	s.noise = atLevel(s.white(Samples), db)
	if s.chance(0.3) {
		s.addClicks(s.noise, s.between(0, 28))
	}
	if s.chance(0.2) {
		s.drone(s.oneOf(50, 60, s.spread(100, 7000)), s.between(-45, -10))
	}
}

// room adds echo, noise and hum.
func (s *stage) room(kind Kind) {
	if len(s.sources) > 0 && s.chance(0.45) {
		s.reverberate(s.played)
	}
	db := s.oneOf(s.between(-85, -20), s.between(-55, -20))
	if s.chance(0.38) || kind == Guitar && s.chance(0.4) {
		db = s.between(-20, 4)
	}
	s.noise = scale(s.dice.noise(), gain(db))
	if s.chance(0.3) {
		s.reverberate(s.noise)
	}
	addAt(s.noise, 0, s.white(Samples), gain(s.between(-100, -50)))
	if s.chance(0.15) {
		addAt(s.noise, 0, s.rumble(), gain(s.between(-20, 16)))
	}
	if s.chance(0.08) {
		s.addClicks(s.noise, s.between(0, 25))
	}
	if len(s.sources) > 0 && s.chance(0.2) { // a fan whose faint tone is near one of the notes
		near := slices.Max(s.sources[s.IntN(len(s.sources))].pitch)
		s.drone(max(20, near*semitones(s.normal(0, 1.5))), s.between(-32, -15))
	}
	for i := range s.weighted(0.5, 0.33, 0.1, 0.07) {
		hz := s.oneOf(s.oneOf(50, 60, 100, 120), s.spread(60, 1500), s.spread(400, topHz))
		level := min(db+s.between(-25, 5), 3)
		if i == 0 && s.chance(0.5) {
			level = s.between(-12, 3)
		}
		s.drone(hz, level)
	}
}
