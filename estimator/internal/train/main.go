// Command train fits one of nift's models, and writes its weights. Run it with scripts/train.
//
// It trains in rounds. In each, the model as it then is listens to new scenes, so that it meets the
// results of its own decisions. Each network is then fitted by itself to the frames of the recent rounds.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nift/nift/estimator/internal/scene"
	"github.com/nift/nift/internal/dsp/network"
)

// A plan says how much to train.
type plan struct {
	seed   uint64
	rounds int
	scenes int // that are heard in a round
	steps  int // of gradient descent in a round
}

// A subject is a model that can be trained.
type subject struct {
	plan
	members, inputs int
	// listen returns the examples in one new scene.
	listen func(*network.Committee, scene.Bank, *rand.Rand) []example
	// finish returns the weights file of a committee that has been fitted by a plan.
	finish func(*network.Committee, plan, scene.Bank, *rand.Rand) ([]byte, error)
}

var subjects = map[string]subject{"pitch": pitchSubject, "attack": attackSubject}

func main() {
	log.SetFlags(0)
	log.SetPrefix("train: ")
	name := flag.String("model", "pitch", "the model to fit: pitch or attack")
	seed := flag.Uint64("seed", 1, "seed of the scenes and of the first weights")
	rounds := flag.Int("rounds", 0, "rounds of listening and fitting, if not the model's usual number")
	out := flag.String("out", "", "the weights file to write")
	cache := flag.String("cache", "",
		"a file in which to keep the fonts' notes, so that the next run need not render them")
	flag.Parse()
	s := subjects[*name]
	s.seed, s.rounds = *seed, cmp.Or(*rounds, s.rounds)
	if err := run(s, *out, *cache, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(s subject, out, cache string, fonts []string) error {
	if out == "" || len(fonts) == 0 || s.rounds < 1 || s.listen == nil {
		return errors.New("usage: train -out FILE [-model pitch|attack] [-seed N] [-rounds N] [-cache FILE] SOUND-FONTS")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	bank, err := loadBank(ctx, cache, fonts)
	stop()
	if err != nil {
		return fmt.Errorf("rendering the sound fonts: %w", err)
	}
	began := time.Now()
	file, err := train(s, bank, func(round int, loss float64) {
		log.Printf("round %d of %d: loss %.4f, %.0f s", round+1, s.rounds, loss, time.Since(began).Seconds())
	})
	if err != nil {
		return err
	}
	return os.WriteFile(out, file, 0o600)
}

// train returns a weights file, and reports the first member's loss in each round.
func train(s subject, bank scene.Bank, report func(round int, loss float64)) ([]byte, error) {
	const mostKept = 150
	random := rand.New(rand.NewPCG(s.seed, 0))
	committee := &network.Committee{}
	var fitters []*fitter
	for _, own := range split(random, s.members) {
		f := newFitter(own, s.inputs, s.rounds*s.steps)
		fitters = append(fitters, f)
		committee.Members = append(committee.Members, f.network)
	}
	var recent [][]example
	for round := range s.rounds {
		randoms, heard := split(random, s.scenes), make([][]example, s.scenes)
		inParallel(s.scenes, func(i int) { heard[i] = s.listen(committee, bank, randoms[i]) })
		// The earlier half of the rounds is dropped, because a model that knew less heard them.
		kept := min(len(recent), 1+round/2, mostKept)
		recent = append(slices.Delete(recent, 0, len(recent)-kept), slices.Concat(heard...))
		losses := make([]float64, s.members)
		inParallel(s.members, func(i int) { losses[i] = fitters[i].fit(recent, s.steps) })
		report(round, losses[0])
	}
	return s.finish(committee, s.plan, bank, random)
}

// split returns sources of random numbers, one for each task, so that the workers' pace does not matter.
func split(random *rand.Rand, count int) []*rand.Rand {
	randoms := make([]*rand.Rand, count)
	for i := range randoms {
		randoms[i] = rand.New(rand.NewPCG(random.Uint64(), random.Uint64()))
	}
	return randoms
}

// inParallel calls do for each i under count.
func inParallel(count int, do func(i int)) {
	var group sync.WaitGroup
	var taken atomic.Int64
	for range min(count, runtime.GOMAXPROCS(0)) {
		group.Go(func() {
			for i := int(taken.Add(1)) - 1; i < count; i = int(taken.Add(1)) - 1 {
				do(i)
			}
		})
	}
	group.Wait()
}
