package network

import (
	"encoding/binary"
	"fmt"
	"math"
)

// A weights file holds little-endian int16 numbers, in which unit stands for 1.
const unit = 4096

// Encode returns a weights file. It has each member's weights, the slope and offset, and then some extra numbers.
func (c *Committee) Encode(extra ...float32) (file []byte, err error) {
	var numbers []float32
	for _, n := range c.Members {
		numbers = append(numbers, n.All...)
	}
	for _, v := range append(append(numbers, c.Slope, c.Offset), extra...) {
		stored := math.Round(float64(v) * unit)
		if !(math.Abs(stored) <= math.MaxInt16) {
			return nil, fmt.Errorf("a weight of %g is too great to store: train with more weight decay", v)
		}
		file = binary.LittleEndian.AppendUint16(file, uint16(int16(stored)))
	}
	return file, nil
}

// Decode reads a weights file of so many members, which have so many inputs.
func Decode(file []byte, members, inputs int) (c *Committee, extra []float32) {
	numbers := make([]float32, len(file)/2)
	for i := range numbers {
		numbers[i] = float32(int16(binary.LittleEndian.Uint16(file[2*i:]))) / unit
	}
	c = &Committee{}
	for range members {
		c.Members = append(c.Members, Of(numbers[:Size(inputs)]))
		numbers = numbers[Size(inputs):]
	}
	c.Slope, c.Offset = numbers[0], numbers[1]
	return c, numbers[2:]
}
