package model

import (
	_ "embed" // for the weights
	"encoding/binary"
	"fmt"
	"math"
	"sync"

	"github.com/nift/nift/estimator/internal/network"
)

// Members is the number of networks in the committee.
const Members = 2

// unit is what 1 is stored as.
const unit = 4096

// weightsFile is written by scripts/train. It holds little-endian int16 numbers:
// each network's weights, the committee's slope and offset, and the [Fingerprint] of the features.
//
//go:embed weights.bin
var weightsFile []byte

// Fitted returns the committee that is built into the program. It must not be changed.
var Fitted = sync.OnceValue(func() *network.Committee {
	numbers, c := decode(weightsFile), &network.Committee{}
	for range Members {
		c.Members = append(c.Members, network.Of(numbers[:network.Size]))
		numbers = numbers[network.Size:]
	}
	c.Slope, c.Offset = numbers[0], numbers[1]
	return c
})

// Encode returns the contents of a weights file for a committee that was fitted to the present features.
func Encode(c *network.Committee) (file []byte, err error) {
	var numbers []float32
	for _, n := range c.Members {
		numbers = append(numbers, n.All...)
	}
	numbers = append(numbers, c.Slope, c.Offset)
	fingerprint := Fingerprint()
	for _, v := range append(numbers, fingerprint[:]...) {
		stored := math.Round(float64(v) * unit)
		if !(math.Abs(stored) <= math.MaxInt16) {
			return nil, fmt.Errorf("a weight of %g is too great to store: train with more weight decay", v)
		}
		file = binary.LittleEndian.AppendUint16(file, uint16(int16(stored)))
	}
	return file, nil
}

func decode(file []byte) []float32 {
	numbers := make([]float32, len(file)/2)
	for i := range numbers {
		numbers[i] = float32(int16(binary.LittleEndian.Uint16(file[2*i:]))) / unit
	}
	return numbers
}
