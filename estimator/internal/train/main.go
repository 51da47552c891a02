// Command train fits the networks that choose the note, and writes their weights. Run it with scripts/train.
//
// It trains in rounds. In each, the model as it then is listens to new scenes, so that it meets the
// results of its own decisions. Each network is then fitted by itself to the frames of the recent rounds.
package main

import (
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

	"github.com/nift/nift/estimator/internal/model"
	"github.com/nift/nift/estimator/internal/network"
	"github.com/nift/nift/estimator/internal/scene"
)

// A plan says how much to train.
type plan struct {
	seed   uint64
	rounds int
	scenes int // that are heard in a round
	steps  int // of gradient descent in a round
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("train: ")
	p := plan{scenes: 125, steps: 400}
	flag.Uint64Var(&p.seed, "seed", 1, "seed of the scenes and of the first weights")
	flag.IntVar(&p.rounds, "rounds", 450, "rounds of listening and fitting")
	out := flag.String("out", "", "the weights file to write")
	cache := flag.String("cache", "",
		"a file in which to keep the fonts' notes, so that the next run need not render them")
	flag.Parse()
	if err := run(p, *out, *cache, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(p plan, out, cache string, fonts []string) error {
	if out == "" || len(fonts) == 0 || p.rounds < 1 {
		return errors.New("usage: train -out FILE [-seed N] [-rounds N] [-cache FILE] SOUND-FONT [SOUND-FONT ...]")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	bank, err := loadBank(ctx, cache, fonts)
	stop()
	if err != nil {
		return fmt.Errorf("rendering the sound fonts: %w", err)
	}
	began := time.Now()
	committee := train(p, bank, func(round int, loss float64) {
		log.Printf("round %d of %d: loss %.4f, %.0f s", round+1, p.rounds, loss, time.Since(began).Seconds())
	})
	file, err := model.Encode(committee)
	if err != nil {
		return err
	}
	return os.WriteFile(out, file, 0o600)
}

// train returns a fitted committee, and reports the first member's loss in each round.
func train(p plan, bank scene.Bank, report func(round int, loss float64)) *network.Committee {
	const calibrationRounds, mostKept = 6, 150
	random := rand.New(rand.NewPCG(p.seed, 0))
	committee := &network.Committee{}
	var fitters []*fitter
	for _, own := range split(random, model.Members) {
		f := newFitter(own, p.rounds*p.steps)
		fitters = append(fitters, f)
		committee.Members = append(committee.Members, f.network)
	}
	var recent [][]example
	for round := range p.rounds {
		randoms, heard := split(random, p.scenes), make([][]example, p.scenes)
		inParallel(p.scenes, func(i int) { heard[i] = listen(scene.Draw(randoms[i], bank), committee, randoms[i]) })
		// The earlier half of the rounds is dropped, because a model that knew less heard them.
		kept := min(len(recent), 1+round/2, mostKept)
		recent = append(slices.Delete(recent, 0, len(recent)-kept), slices.Concat(heard...))
		var losses [model.Members]float64
		inParallel(model.Members, func(i int) { losses[i] = fitters[i].fit(recent, p.steps) })
		report(round, losses[0])
	}
	calibrate(committee, bank, calibrationRounds*p.scenes, random)
	return committee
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
