package model

import (
	_ "embed" // for the weights
	"sync"

	"github.com/nift/nift/estimator/internal/feature"
	"github.com/nift/nift/internal/dsp/network"
)

// Members is the number of networks in the committee.
const Members = 2

// weightsFile is written by scripts/train. It ends with the [Fingerprint] of the features.
//
//go:embed weights.bin
var weightsFile []byte

// Fitted returns the committee that is built into the program. It must not be changed.
var Fitted = sync.OnceValue(func() *network.Committee {
	c, _ := network.Decode(weightsFile, Members, feature.Count)
	return c
})

// Encode returns the contents of a weights file for a committee that was fitted to the present features.
func Encode(c *network.Committee) ([]byte, error) {
	fingerprint := Fingerprint()
	return c.Encode(fingerprint[:]...)
}
