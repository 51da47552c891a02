// Command train fits the networks that choose the note, and writes their weights. Run it with scripts/train.
//
// It trains each by itself, in rounds. In each, the model as it then is listens to new scenes, so that it meets the
// results of its own decisions. The network is then fitted to the frames of the recent rounds.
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
	flag.Uint64Var(&p.seed, "seed", 1, "seed of the first network; each of the others has the next")
	flag.IntVar(&p.rounds, "rounds", 330, "rounds of listening and fitting")
	out := flag.String("out", "", "the weights file to write")
	cache := flag.String("cache", "", "a file in which to keep the fonts' notes, so that the next run need not render them")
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
	var committee network.Committee
	for member := range model.Members {
		committee = append(committee, train(p, bank, func(round int, loss float64) {
			log.Printf("network %d, round %d of %d: loss %.4f, %.0f s", member+1, round+1, p.rounds, loss, time.Since(began).Seconds())
		}))
		p.seed++
	}
	file, err := model.Encode(committee)
	if err != nil {
		return err
	}
	return os.WriteFile(out, file, 0o600)
}

// train returns a fitted network, and reports the mean loss of each round.
func train(p plan, bank scene.Bank, report func(round int, loss float64)) *network.Network {
	const calibrationRounds = 6
	random := rand.New(rand.NewPCG(p.seed, 0))
	fitter := newFitter(random, p.rounds*p.steps)
	var recent [][]example
	for round := range p.rounds {
		randoms, heard := split(random, p.scenes), make([][]example, p.scenes)
		inParallel(p.scenes, func(i int) { heard[i] = listen(scene.Draw(randoms[i], bank), fitter.network, randoms[i]) })
		// The earlier half of the rounds is dropped, because a network that knew less heard them.
		kept := min(len(recent), 1+round/2)
		recent = append(recent[len(recent)-kept:], slices.Concat(heard...))
		loss := 0.0
		for range p.steps {
			loss += fitter.step(recent, random)
		}
		report(round, loss/float64(p.steps))
	}
	calibrate(fitter.network, bank, calibrationRounds*p.scenes, random)
	return fitter.network
}

// split returns sources of random numbers, one for each scene, so that the workers' pace does not matter.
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
