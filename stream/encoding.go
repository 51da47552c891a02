package stream

import (
	"fmt"
	"math"
)

// An Encoding is a way to store one sample.
type Encoding int

// The encodings: signed integers and IEEE floating point, all little-endian.
const (
	PCM16 Encoding = iota
	PCM24
	PCM32
	Float32
)

// String names the encoding for people.
func (e Encoding) String() string {
	switch e {
	case PCM16, PCM24, PCM32:
		return fmt.Sprintf("%d-bit", 8*e.size())
	case Float32:
		return "32-bit float"
	}
	return fmt.Sprintf("Encoding(%d)", int(e))
}

// size returns the bytes a sample, or 0 for an unknown encoding.
func (e Encoding) size() int {
	switch e {
	case PCM16:
		return 2
	case PCM24:
		return 3
	case PCM32, Float32:
		return 4
	}
	return 0
}

// encode appends src to dst. Integers are rounded without dither, clip at full
// scale, and store NaN as 0.
func (e Encoding) encode(dst []byte, src []float32) []byte {
	size := e.size()
	full := math.Ldexp(1, 8*size-1)
	for _, x := range src {
		var bits uint32
		switch {
		case e == Float32:
			bits = math.Float32bits(x)
		case !math.IsNaN(float64(x)):
			bits = uint32(int32(max(-full, min(full-1, math.Round(float64(x)*full)))))
		}
		for i := range size {
			dst = append(dst, byte(bits>>(8*i)))
		}
	}
	return dst
}
