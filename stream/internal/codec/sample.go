package codec

import (
	"encoding/binary"
	"math"
)

// A Sample is a way to store one sample in a fixed number of bytes.
type Sample struct {
	size int
	// decode fills dst from the start of src.
	decode func(dst []float32, src []byte)
}

// The ways that headerless sound may be stored, all little-endian.
var (
	U8    = Sample{1, byTable(func(b byte) int { return (int(b) - 128) << 8 })}
	S16LE = Sample{2, decodeS16LE}
	S24LE = Sample{3, decodeS24LE}
	S32LE = Sample{4, decodeS32LE}
	F32LE = Sample{4, decodeF32LE}
)

// The telephone codes of ITU-T G.711: a sign, 3 bits of exponent, 4 of mantissa.
var (
	muLaw = Sample{1, byTable(func(b byte) int {
		const bias = 0x84
		b = ^b
		return (1 - 2*int(b>>7)) * ((int(b&15)<<3+bias)<<(b>>4&7) - bias)
	})}
	aLaw = Sample{1, byTable(func(b byte) int {
		b ^= 0x55
		x := int(b&15)<<4 + 8
		if exponent := b >> 4 & 7; exponent > 0 {
			x = (x + 0x100) << (exponent - 1)
		}
		return (2*int(b>>7) - 1) * x
	})}
)

// maxSampleSize is the bytes of the widest sample.
const maxSampleSize = 8

// byTable decodes bytes, given the 16-bit value of each.
func byTable(value func(byte) int) func([]float32, []byte) {
	var table [256]float32
	for b := range table {
		table[b] = float32(value(byte(b))) / (1 << 15)
	}
	return func(dst []float32, src []byte) {
		for i, b := range src[:len(dst)] {
			dst[i] = table[b]
		}
	}
}

// signed is an integer of 1 to 8 bytes. Narrower samples fill its high bits.
func signed(size int, order binary.ByteOrder) Sample {
	first, step := 0, 1 // from the most significant byte
	if order == binary.LittleEndian {
		for _, s := range []Sample{S16LE, S24LE, S32LE} {
			if s.size == size {
				return s
			}
		}
		first, step = size-1, -1
	}
	return Sample{size, func(dst []float32, src []byte) {
		for i := range dst {
			var x int64
			for j := range size {
				x = x<<8 | int64(src[i*size+first+j*step])
			}
			dst[i] = float32(x<<(64-8*size)) / (1 << 63)
		}
	}}
}

// float is an IEEE number of 4 or 8 bytes.
func float(size int, order binary.ByteOrder) Sample {
	if size == F32LE.size && order == binary.LittleEndian {
		return F32LE
	}
	return Sample{size, func(dst []float32, src []byte) {
		for i := range dst {
			if size == 4 {
				dst[i] = math.Float32frombits(order.Uint32(src[4*i:]))
			} else {
				dst[i] = float32(math.Float64frombits(order.Uint64(src[8*i:])))
			}
		}
	}}
}

// decodeS16LE is unrolled, with no bounds checks, as most files come through it.
func decodeS16LE(dst []float32, src []byte) {
	for len(dst) >= 8 && len(src) >= 16 {
		dst[0], dst[1] = s16(src[0:2]), s16(src[2:4])
		dst[2], dst[3] = s16(src[4:6]), s16(src[6:8])
		dst[4], dst[5] = s16(src[8:10]), s16(src[10:12])
		dst[6], dst[7] = s16(src[12:14]), s16(src[14:16])
		dst, src = dst[8:], src[16:]
	}
	for i := range dst {
		dst[i] = s16(src[2*i:])
	}
}

// s16 converts exactly, and faster than a conversion instruction. The last bit
// of a float32 from 256 to 512 is worth 2⁻¹⁵, so the sample in offset binary,
// taken as the mantissa of 256, gives 257 plus its value.
func s16(b []byte) float32 {
	const bitsOf256, sign = 0x43800000, 0x8000
	return math.Float32frombits(uint32(binary.LittleEndian.Uint16(b))^(bitsOf256|sign)) - 257
}

func decodeS24LE(dst []float32, src []byte) {
	for i := range dst {
		b := src[3*i : 3*i+3]
		dst[i] = float32(int32(b[0])<<8|int32(b[1])<<16|int32(b[2])<<24) / (1 << 31)
	}
}

func decodeS32LE(dst []float32, src []byte) {
	for i := range dst {
		dst[i] = float32(int32(binary.LittleEndian.Uint32(src[4*i:]))) / (1 << 31)
	}
}

func decodeF32LE(dst []float32, src []byte) {
	for i := range dst {
		dst[i] = math.Float32frombits(binary.LittleEndian.Uint32(src[4*i:]))
	}
}
