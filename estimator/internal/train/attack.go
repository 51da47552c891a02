package main

import (
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/estimator/internal/scene"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/network"
	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/music/notes/attack"
)

// attackSubject is the model that finds where notes begin.
var attackSubject = subject{
	plan: plan{rounds: 80, scenes: 100, steps: 500}, members: attack.Members, inputs: attack.Inputs,
	listen: func(c *network.Committee, bank scene.Bank, random *rand.Rand) []example {
		return listenForAttacks(scene.DrawTake(random, bank), c, random)
	},
	finish: func(c *network.Committee, p plan, bank scene.Bank, random *rand.Rand) ([]byte, error) {
		for _, kind := range scene.TakeKinds[:len(scene.TakeKinds)-1] {
			log.Printf("F-measure on new takes, %s: %.3f", kind, scoreTakes(c, kind, p.scenes/2, bank, random))
		}
		return c.Encode()
	},
}

// trackTake calls each with every hop of a take, and the tracker's reading after it.
func trackTake(take scene.Take, each func([]float32, *estimator.Reading)) {
	tracker, _ := estimator.New(estimator.Config{Rate: scene.Rate}) // the rate is a valid one
	for samples := range slices.Chunk(take.Sound, attack.HopSamples) {
		tracker.Write(samples)
		r := tracker.Read()
		each(samples, &r)
	}
}

// listenForAttacks returns some moments of a take. It keeps those near an attack, and a few to stand for the rest.
func listenForAttacks(take scene.Take, c *network.Committee, random *rand.Rand) (examples []example) {
	const hopSeconds, soonShare, leastShare = 0.005, 0.25, 0.04
	ear := attack.NewEar(scene.Rate)
	var hidden network.Hidden
	trackTake(take, func(samples []float32, r *estimator.Reading) {
		ear.Write(samples, r)
		back := attack.Hindsight
		if random.Float64() < soonShare {
			back = attack.Soon
		}
		if !ear.MayHaveBegun(back) {
			return
		}
		credit := float32(0)
		for _, n := range take.Notes {
			if math.Abs(ear.Back(back).At-n.Start) <= attack.NearHops*hopSeconds/2 {
				credit = 1
			}
		}
		row := ear.Describe(back)
		belief := []float32{c.Members[0].Score(row, &hidden)}
		network.Softmax(belief)
		if kept := min(1, leastShare+credit+8*belief[0]); random.Float32() < kept {
			examples = append(examples, example{[]option{newOption(row, credit)}, 1 - credit, 1 / kept})
		}
	})
	return examples
}

// scoreTakes returns the F-measure of the rows for so many takes of a kind. A row is right if it
// is within 50 ms and 50 cents of a note.
func scoreTakes(c *network.Committee, kind scene.Kind, count int, bank scene.Bank, random *rand.Rand) float64 {
	randoms, hits, all := split(random, count), make([]float64, count), make([]float64, count)
	inParallel(count, func(i int) {
		take := scene.NewTake(kind, randoms[i], bank)
		left := take.Notes
		all[i] = float64(len(left))
		s := notes.NewWith(c, scene.Rate, func(kind notes.Kind, row *notes.Note) error {
			if kind == notes.Ended {
				all[i]++
				if j := slices.IndexFunc(left, func(n scene.Note) bool {
					return math.Abs(n.Start-row.Start) < 0.05 && math.Abs(dsp.Cents(n.Hz/row.Hz)) < rightCents
				}); j >= 0 {
					hits[i]++
					left = left[j+1:]
				}
			}
			return nil
		})
		trackTake(take, func(samples []float32, r *estimator.Reading) { _ = s.Write(samples, r) })
		_ = s.Close() // the listener has no error
	})
	return 2 * floats.Sum(hits) / floats.Sum(all)
}
