package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nift/nift/estimator/internal/candidate"
	"github.com/nift/nift/estimator/internal/feature"
	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/estimator/internal/model"
	"github.com/nift/nift/estimator/internal/scene"
	"github.com/nift/nift/internal/dsp/network"
	"github.com/nift/nift/internal/dsp/pyramid"
	"github.com/nift/nift/internal/dsp/resample"
)

// pitchSubject is the model that chooses the note.
var pitchSubject = subject{
	plan: plan{rounds: 450, scenes: 125, steps: 400}, members: model.Members, inputs: feature.Count,
	listen: func(c *network.Committee, bank scene.Bank, random *rand.Rand) []example {
		return listen(scene.Draw(random, bank), c, random)
	},
	finish: func(c *network.Committee, p plan, bank scene.Bank, random *rand.Rand) ([]byte, error) {
		const calibrationRounds = 6
		calibrate(c, bank, calibrationRounds*p.scenes, random)
		return model.Encode(c)
	},
}

// rightCents is how far a candidate may be from the truth, and be right.
const rightCents = 50

// lenient are the thresholds during training. They show doubtful notes too, so that the confidence is fitted to those.
var lenient = model.Thresholds{Show: 0.7, Keep: 0.25}

// newListener returns a listener for a scene, and the pyramid to which its sound is to be written.
func newListener(s scene.Scene, c *network.Committee) (*pyramid.Pyramid, *model.Listener) {
	_, keep := resample.Lookback(1)
	source := pyramid.New([]int{keep})
	return source, model.NewListener(frame.New(source, 1, s.Band), c, lenient)
}

// listen runs the model through a scene as a tracker would, and returns some of its frames.
func listen(s scene.Scene, c *network.Committee, random *rand.Rand) (examples []example) {
	const (
		settledSeconds = 0.15 // after which the formulas may confirm a note
		levelSamples   = frame.Rate / 40
	)
	source, l := newListener(s, c)

	// Trackers are read at different intervals, and the formulas cannot confirm every note.
	block, confirms := 20+random.IntN(77), random.IntN(2) == 0
	// Half of the scenes have lapses. They begin most often at an onset, where the frames are closest.
	lapsesPerFrame := 0.003 * float32(random.IntN(2))
	var forced lapse
	// Under a threshold a tracker sleeps, so the model often hears a note with nothing before it.
	silence, asleep := math.Pow(10, -4.5-3*random.Float64()), true
	heard := 0
	for samples := range slices.Chunk(s.Sound, block) {
		source.Write(samples)
		heard += len(samples)
		if source.Power(levelSamples) < silence {
			asleep = true
			continue
		}
		if asleep {
			asleep, forced = false, lapse{}
			l.Restart(len(samples))
		}
		if !l.Due(confirms && l.Choice.Age > settledSeconds) {
			continue
		}
		pitches, rows := l.Describe()
		scores := l.Score(rows)
		// A frame that stands for longer matters more.
		if len(rows) > 0 && random.Float32() < 0.25+25*l.Gap {
			label := s.At(heard)
			if p := interest(pitches, scores, label); random.Float32() < p {
				examples = append(examples, newExample(pitches, rows, label, 1/p))
			}
		}
		if random.Float32() < lapsesPerFrame {
			forced = newLapse(l.Time, pitches, random)
		}
		forced.force(l.Time, pitches, scores)
		l.Decide(scores)
	}
	return examples
}

// interest returns the chance of keeping a frame.
// Most are easy, so only a few of those are kept, to stand for the rest.
func interest(pitches, scores []float32, label scene.Label) float32 {
	const least = 0.12
	var copied [candidate.Most]float32
	beliefs := append(copied[:0], scores...)
	earned := label.None * network.Softmax(beliefs)
	for i, belief := range beliefs {
		earned += credit(label.Cents(pitches[i])) * belief
	}
	return min(1, least+4*(1-earned))
}

func newExample(pitches []float32, rows []feature.Row, label scene.Label, weight float32) example {
	e := example{make([]option, len(rows)), 1, weight}
	for i := range rows {
		e.candidates[i] = newOption(rows[i][:], credit(label.Cents(pitches[i])))
		if e.candidates[i].credit > 0 { // where no candidate is near, "no pitch" is the best that can be done
			e.none = label.None
		}
	}
	return e
}

// credit returns what a candidate earns that is so many cents from the truth.
// One that trails a fast glide is still of use, since the formulas catch up from it.
func credit(cents float64) float32 {
	switch {
	case cents < rightCents:
		return 1
	case cents < 130:
		return 0.5
	}
	return 0
}
