package counter

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

var seeds = flag.Int("seeds", 2, "how many of each random scene to count")

const sceneRate = 48000

// A sound is a signal by seconds.
type sound func(t float64) float64

func gainOf(db float64) float64 { return dsp.Amplitude(db) }

func sine(hz, db float64, random *rand.Rand) sound {
	start := random.Float64()
	return func(t float64) float64 { return gainOf(db) * math.Sin(2*math.Pi*wrap(hz*t+start)) }
}

func hiss(db float64, random *rand.Rand) sound {
	return func(float64) float64 { return gainOf(db) * random.NormFloat64() / math.Sqrt2 }
}

func (s sound) between(from, to float64) sound {
	return func(t float64) float64 { return s(t) * (1 - muted(from, to)(t)) }
}

// mix returns the sum of sounds, with its peak at half of full scale.
func mix(seconds float64, sounds ...sound) []float32 {
	out := make([]float32, int(seconds*sceneRate))
	for n := range out {
		sum := 0.0
		for _, s := range sounds {
			sum += s(float64(n) / sceneRate)
		}
		out[n] = float32(sum)
	}
	scale := 0.5 / max(slices.Max(out), -slices.Min(out))
	for n := range out {
		out[n] *= scale
	}
	return out
}

// count counts a channel, and a reference if there is a second, as the program does: guided by trackers.
func count(t *testing.T, config Config, channels ...[]float32) *result {
	t.Helper()
	config.Rate, config.SilenceDB = sceneRate, -80
	if config.Gate == 0 {
		config.Gate = 1
	}
	r := newResult(config)
	var trackers []*estimator.Tracker
	for range channels {
		tracker, err := estimator.New(estimator.Config{Rate: sceneRate, MinHz: config.MinHz, MaxHz: config.MaxHz})
		if err != nil {
			t.Fatal(err)
		}
		trackers = append(trackers, tracker)
	}
	const hop = sceneRate / 200
	for n := 0; n+hop <= len(channels[0]); n += hop {
		for i, write := range []func([]float32, *estimator.Reading, int64){r.Write, r.WriteReference}[:len(channels)] {
			trackers[i].Write(channels[i][n : n+hop])
			write(channels[i][n:n+hop], new(trackers[i].Read()), 0)
		}
	}
	r.Close()
	return r
}

func (r *result) wantNoEvent(t *testing.T) {
	t.Helper()
	if len(r.events) > 0 {
		t.Errorf("the events are %+v", r.events)
	}
}

// wantCount checks that every gate has the true frequency, within its own ± and a share.
func (r *result) wantCount(t *testing.T, gates int, truth func(Gate) float64, ppm float64) {
	t.Helper()
	if len(r.gates) < gates {
		t.Errorf("only %d gates", len(r.gates))
	}
	for _, g := range r.gates {
		hz := truth(g)
		near(t, fmt.Sprintf("the gate to %.2f s (± %.2g)", g.End, g.SigmaHz), g.Hz, hz, min(ppm*1e-6*hz, 5*g.SigmaHz+1e-8*hz))
	}
}

func eachSeed(t *testing.T, name string, test func(*testing.T, *rand.Rand)) {
	t.Helper()
	for seed := range *seeds {
		t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
			t.Parallel()
			test(t, rand.New(rand.NewPCG(uint64(seed), 7)))
		})
	}
}

// unguided counts the sum of sounds with no tracker, turned down so that they do not clip.
func unguided(config Config, rate, seconds float64, sounds ...sound) *result {
	config.Rate, config.SilenceDB = rate, cmp.Or(config.SilenceDB, -60)+unguidedDB
	r := newResult(config)
	r.play(0, seconds, sounds...)
	r.Close()
	return r
}

const unguidedDB = -40

// play gives the counter the sounds between two times, unless it ends the run sooner.
func (r *result) play(from, to float64, sounds ...sound) {
	rate := r.config.Rate
	block := make([]float32, int(rate/200))
	for n := from * rate; n < to*rate && !r.IsOver(); {
		for i := range block {
			sum := 0.0
			for _, s := range sounds {
				sum += s(n / rate)
			}
			block[i], n = float32(sum*gainOf(unguidedDB)), n+1
		}
		r.Write(block, &estimator.Reading{}, 0)
	}
}
