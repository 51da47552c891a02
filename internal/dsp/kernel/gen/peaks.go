package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/reg"     //nolint:revive // avo is written to read as assembly
)

func greatest() {
	begin("greatestVector", "func(x []float32) (most float32)")
	x, most := base("x"), zeros(1)[0]
	loop(length("x"), 8, func(i Register) {
		VMAXPS(x.Idx(i, 4), most, most)
	})
	other := XMM()
	VEXTRACTF128(Imm(1), most, other)
	VMAXPS(most.AsX(), other, other)
	for _, swap := range []uint64{0x4e, 0xb1} { // pairs, then neighbours
		VPERMILPS(Imm(swap), other, most.AsX())
		VMAXPS(most.AsX(), other, other)
	}
	VMOVSS(other, address("most", true))
	leave()
}

func maxima() {
	begin("maximaVector", "func(x []float32, least float32) (found uint64)")
	x, least, found := base("x"), YMM(), GP64()
	VBROADCASTSS(address("least", false), least)
	XORQ(found, found)
	for i := 56; i >= 0; i -= 8 {
		v, rise, fall, bits := load(x.Offset(4*i+4)), YMM(), YMM(), GP64()
		VMAXPS(x.Offset(4*i), least, rise)
		VCMPPS(Imm(notLessOrEqual), rise, v, rise)
		VCMPPS(Imm(notLess), x.Offset(4*i+8), v, fall)
		VANDPS(rise, fall, rise)
		VMOVMSKPS(rise, bits.As32())
		SHLQ(Imm(8), found)
		ORQ(bits, found)
	}
	Store(found, Return("found"))
	leave()
}
