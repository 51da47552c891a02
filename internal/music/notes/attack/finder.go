// Package attack finds where notes begin, with a fitted network. It looks at the spectrum and the pitch on both sides
// of each moment, so it places a start better than anything that must answer at once.
package attack

import (
	_ "embed"
	"sync"

	"github.com/nift/nift/internal/dsp/network"
)

// Members is the number of networks in the committee.
const Members = 2

// weightsFile is written by scripts/train.
//
//go:embed weights.bin
var weightsFile []byte

// Fitted returns the committee that is built into the program. It must not be changed.
var Fitted = sync.OnceValue(func() *network.Committee {
	c, _ := network.Decode(weightsFile, Members, Inputs)
	return c
})

// NearHops is the number of hops that the network is taught to count as one attack's.
const NearHops = 3

const (
	// An attack is believed once the beliefs around it add up to likely, as a probability.
	likely = 0.42
	// Two attacks are at least apartHops apart.
	apartHops = 11
)

// A Finder picks attacks from the network's belief in each moment.
//
// A soft attack spreads that belief over many hops, so it is their sum that counts.
type Finder struct {
	committee *network.Committee
	horizon   int // hops
	reach     int // hops each way over which beliefs are summed
	hidden    network.Hidden
	beliefs   [2*wideReach + 2]float32 // from the newest backwards
	since     int                      // hops since the last attack
}

const narrowReach, wideReach = 2, 7

// NewFinder returns a finder that waits for a horizon: [Soon] or [Hindsight].
func NewFinder(c *network.Committee, horizon int) *Finder {
	f := &Finder{committee: c, horizon: horizon, reach: wideReach, since: apartHops}
	if horizon == Soon {
		f.reach = narrowReach
	}
	return f
}

// Delay returns how many hops back the moment is that Next answers for.
func (f *Finder) Delay() int { return f.horizon + f.reach + 1 }

// Next is called after each of an ear's hops. It says whether a note began at the moment that is Delay hops back.
func (f *Finder) Next(e *Ear) bool {
	copy(f.beliefs[1:], f.beliefs[:])
	f.beliefs[0] = 0
	if e.MayHaveBegun(f.horizon) {
		f.beliefs[0] = f.committee.Score(e.Describe(f.horizon), &f.hidden)
		network.Softmax(f.beliefs[:1])
	}
	f.since++
	// The attack is at the centre of the beliefs, which is where their moment about the middle one turns negative.
	var mass, moment float32
	for i, belief := range f.beliefs[:2*f.reach+2] {
		mass += belief
		moment += belief * (float32(f.reach-i) + 0.5)
	}
	if mass < likely*NearHops || moment > 0 || f.since < apartHops {
		return false
	}
	f.since = 0
	clear(f.beliefs[:])
	return true
}

// MayHaveBegun says whether there has been any pitch since the moment that is so many hops back.
func (e *Ear) MayHaveBegun(back int) bool { return e.Back(0).past.pitchedAt > e.Back(back).At }
