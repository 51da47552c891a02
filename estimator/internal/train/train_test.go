package main

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/nift/nift/estimator/internal/feature"
	"github.com/nift/nift/estimator/internal/scene"
	"github.com/nift/nift/internal/dsp/network"
	"github.com/nift/nift/internal/music/notes/attack"
)

// tone returns a second of partials with these amplitudes, which is said to be at named Hz.
func tone(named, hz float64, amplitudes ...float64) scene.Sample {
	s := scene.Sample{Hz: named, Sound: make([]float32, scene.Rate)}
	for n := range s.Sound {
		for i, a := range amplitudes {
			s.Sound[n] += float32(a * math.Sin(2*math.Pi*float64((i+1)*n)*hz/scene.Rate))
		}
	}
	return s
}

var bank = scene.Bank{{tone(110, 110, 1, 0.5), tone(220, 220, 1, 0.5), tone(440, 440, 1, 0.5)}}

func TestTheGradientIsTheSlopeOfTheLoss(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	f := newFitter(random, feature.Count, 1)
	heard := listen(scene.New(scene.Sung, random, nil), &network.Committee{Members: []*network.Network{f.network}}, random)
	var examples []*example
	for i := range 60 {
		examples = append(examples, &heard[i])
	}
	transpose(f.back[:], f.network.Second, network.Narrow)
	g, probe := newGradient(feature.Count), newGradient(feature.Count)
	g.over(examples, f.network, f.back[:])
	layers := func(n *network.Network) [][]float32 {
		return [][]float32{n.First, n.FirstBias, n.Second, n.SecondBias, n.Last}
	}
	for i, slopes := range layers(g.sum) {
		const step = 1e-3
		j := slices.Index(slopes, slices.Max(slopes))
		lossAt := func(offset float32) float64 {
			weight := &layers(f.network)[i][j]
			*weight += offset
			probe.over(examples, f.network, f.back[:])
			*weight -= offset
			return probe.loss
		}
		if want := (lossAt(step) - lossAt(-step)) / (2 * step); !(math.Abs(float64(slopes[j])/want-1) < 0.05) {
			t.Errorf("layer %d: the gradient is %g, and the loss has a slope of %g", i, slopes[j], want)
		}
	}
}

func TestTrainingLearnsAndIsTheSameFromTheSameSeed(t *testing.T) {
	for name, s := range subjects {
		s.plan = plan{seed: 5, rounds: 3, scenes: 3, steps: 60}
		var losses []float64
		first, err := train(s, bank, func(_ int, loss float64) { losses = append(losses, loss) })
		if err != nil || !(losses[len(losses)-1] < 0.7*losses[0]) {
			t.Errorf("%s: the losses were %v, and the error %v", name, losses, err)
		}
		if again, _ := train(s, bank, func(int, float64) {}); !slices.Equal(first, again) {
			t.Errorf("%s: the same seed gave other weights", name)
		}
	}
}

func TestALapseForcesItsAnswerUntilItEnds(t *testing.T) {
	pitches := []float32{110, 221, 330}
	for _, c := range []struct {
		forced lapse
		want   int // the candidate that wins, or -1 for none
	}{{lapse{2, 220}, 1}, {lapse{2, 0}, -1}, {lapse{0.5, 220}, 0}, {lapse{}, 0}} {
		scores := []float32{9, 0, 0}
		c.forced.force(1, pitches, scores)
		network.Softmax(scores)
		if got := slices.IndexFunc(scores, func(belief float32) bool { return belief > 0.9 }); got != c.want {
			t.Errorf("%+v gave the beliefs %v", c.forced, scores)
		}
	}
}

func TestASampleMustSoundAsItIsNamed(t *testing.T) {
	for name, c := range map[string]struct {
		sample scene.Sample
		want   bool
	}{
		"right": {tone(220, 220, 1, 0.5, 0.3), true}, "no fundamental": {tone(220, 220, 0, 0.5, 0.3), true},
		"an octave up": {tone(220, 440, 1, 0.5), false}, "a twelfth up": {tone(220, 660, 1, 0.5), false},
		"an octave down": {tone(220, 110, 1, 0.5), false},
	} {
		if soundsAsNamed(c.sample) != c.want {
			t.Errorf("%s: want %v", name, c.want)
		}
	}
}

func TestTheCacheGivesBackWhatWasRendered(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cache")
	if err := writeCache(path, []instrument{{bank[0], 2}}); err != nil {
		t.Fatal(err)
	}
	got, err := loadBank(t.Context(), path, nil)
	if err != nil || !reflect.DeepEqual(got, scene.Bank{bank[0], bank[0]}) {
		t.Errorf("got %d instruments, and %v", len(got), err)
	}
}

func TestTheFittedAttackModelPartsNewMelodies(t *testing.T) {
	for _, kind := range []scene.Kind{scene.Plucked, scene.Slurred, scene.Sung} {
		if f := scoreTakes(attack.Fitted(), kind, 6, nil, rand.New(rand.NewPCG(7, 8))); f < 0.8 {
			t.Errorf("the F-measure for %s is %.2f", kind, f)
		}
	}
}

func TestExamplesOfAttacksAreAtTheNotesStarts(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	take := scene.NewTake(scene.Plucked, random, nil)
	near := 0
	for _, e := range listenForAttacks(take, attack.Fitted(), random) {
		if e.none == 0 {
			near++
		}
	}
	if most := attack.NearHops * len(take.Notes); near < most/2 || near > most*3/2 {
		t.Errorf("%d examples are of the starts of %d notes", near, len(take.Notes))
	}
}
