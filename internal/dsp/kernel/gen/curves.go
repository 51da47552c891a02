package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/reg"     //nolint:revive // avo is written to read as assembly
)

const lags = 64

func differences() {
	begin("differencesVector", "func(d *[64]float32, x []float32)")
	d, x, count, sums := array("d"), base("x"), length("x"), zeros(lags/8)
	SUBQ(Imm(lags), count)
	loop(count, 1, func(i Register) {
		now := YMM()
		VBROADCASTSS(x.Idx(i, 4).Offset(4*lags), now)
		for j, sum := range sums {
			e := YMM()
			VSUBPS(x.Idx(i, 4).Offset(32*j), now, e)
			VFMADD231PS(e, e, sum)
		}
	})
	// The sums run from the longest lag to the shortest, and d the other way.
	for j, sum := range sums {
		to := d.Offset(32 * (len(sums) - 1 - j))
		VPERMILPS(Imm(0x1b), sum, sum)
		VPERM2F128(Imm(1), sum, sum, sum)
		VADDPS(to, sum, sum)
		VMOVUPS(sum, to)
	}
	leave()
}

func minima() {
	const less, lessOrEqual = 0x11, 0x12 // VCMPPS
	ones := GLOBL("oneToEight", RODATA|NOPTR)
	for i := range 8 {
		DATA(4*i, F32(i+1))
	}
	begin("minimaVector", "func(sums, d *[64]float32, ceiling float32) (found uint64)")
	sums, d, found := array("sums"), array("d"), GP64()
	ceiling, count, eight, seven, carry := YMM(), YMM(), splat(8), splatBits(7), zeros(1)[0]
	VBROADCASTSS(address("ceiling", false), ceiling)
	VMOVUPS(ones, count)
	XORQ(found, found)
	// mark returns a bit for each of the eight values from d[from] that passes.
	mark := func(mask VecVirtual, from int) Register {
		bits := GP64()
		VMOVMSKPS(mask, bits.As32())
		SHLQ(Imm(uint64(from)), bits)
		return bits
	}
	for from := 0; from < lags; from += 8 {
		v, sum, t := YMM(), YMM(), YMM()
		VMOVUPS(d.Offset(4*from), v)
		VPSLLDQ(Imm(4), v, t) // a running sum within each half,
		VADDPS(t, v, sum)
		VPSLLDQ(Imm(8), sum, t)
		VADDPS(t, sum, sum)
		VPERMILPS(Imm(0xff), sum, t) // then across the halves,
		VPERM2F128(Imm(0x08), t, t, t)
		VADDPS(t, sum, sum)
		VADDPS(carry, sum, sum) // then from the values before
		VPERMPS(sum, seven, carry)
		VMOVUPS(sum, sums.Offset(4*from))
		VMULPS(count, v, v)
		VMULPS(ceiling, sum, sum)
		VCMPPS(Imm(less), sum, v, t)
		ORQ(mark(t, from), found)
		VADDPS(eight, count, count)
	}
	// The first and last values have only one neighbour, and are never marked.
	local := GP64()
	XORQ(local, local)
	for start := 1; start < lags; start += 8 {
		from := min(start, lags-9)
		v, left, right := YMM(), YMM(), YMM()
		VMOVUPS(d.Offset(4*from), v)
		VCMPPS(Imm(less), d.Offset(4*from-4), v, left)
		VCMPPS(Imm(lessOrEqual), d.Offset(4*from+4), v, right)
		VANDPS(left, right, right)
		ORQ(mark(right, from), local)
	}
	ANDQ(local, found)
	Store(found, Return("found"))
	leave()
}
