package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/reg"     //nolint:revive // avo is written to read as assembly
)

// Each kernel needs a positive multiple of its step; kernel.go does the rest.

const (
	notLess         = 0x15 // VCMPPS: true for NaN too
	notLessOrEqual  = 0x16
	evenOfEach      = 0x88 // VSHUFPS: elements 0 and 2 of both sources
	oddOfEach       = 0xdd
	swapMiddlePairs = 0xd8 // VPERMPD: undoes the lane order that VSHUFPS leaves
)

func admit() {
	begin("admitVector", "func(dst, src []float32, faintest, loudest float32) (unusable uint32)")
	dst, src := base("dst"), base("src")
	low, high, magnitude, bad := YMM(), YMM(), splatBits(0x7fffffff), zeros(1)[0]
	VBROADCASTSS(address("faintest", false), low)
	VBROADCASTSS(address("loudest", false), high)
	loop(length("src"), 8, func(i Register) {
		v, size, mask := YMM(), YMM(), YMM()
		VMOVUPS(src.Idx(i, 4), v)
		VANDPS(magnitude, v, size)
		VCMPPS(Imm(notLessOrEqual), high, size, mask)
		VORPS(mask, bad, bad)
		VCMPPS(Imm(notLess), low, size, mask)
		VANDPS(mask, v, v)
		VMOVUPS(v, dst.Idx(i, 4))
	})
	bits := GP32()
	VMOVMSKPS(bad, bits)
	Store(bits, Return("unusable"))
	leave()
}

func halve() {
	begin("halveVector", "func(dst, src []float32)")
	dst, src := base("dst"), base("src")
	middle, near, far := splat(0.5), splat(9.0/32), splat(-1.0/32)
	loop(length("dst"), 8, func(i Register) {
		// tap gathers src[2j+offset] for eight j. The last tap is loaded from
		// one sample earlier, so that nothing past it is read.
		tap := func(offset int) VecVirtual {
			pick := uint64(evenOfEach)
			if offset == 6 {
				offset, pick = 5, oddOfEach
			}
			v := YMM()
			VMOVUPS(src.Idx(i, 8).Offset(4*offset), v)
			VSHUFPS(Imm(pick), src.Idx(i, 8).Offset(4*offset+32), v, v)
			return v
		}
		sum, inner, outer := tap(3), tap(2), tap(0)
		VADDPS(tap(4), inner, inner)
		VADDPS(tap(6), outer, outer)
		VMULPS(middle, sum, sum)
		VFMADD231PS(near, inner, sum)
		VFMADD231PS(far, outer, sum)
		VPERMPD(Imm(swapMiddlePairs), sum, sum)
		VMOVUPS(sum, dst.Idx(i, 4))
	})
	leave()
}

func spread() {
	begin("spreadVector", "func(x []float32, origin float32) (sum, squares float32)")
	x, origin, sums, squares := base("x"), YMM(), zeros(4), zeros(4)
	VBROADCASTSS(address("origin", false), origin)
	loop(length("x"), 32, func(i Register) {
		for j := range sums {
			v := YMM()
			VMOVUPS(x.Idx(i, 4).Offset(32*j), v)
			VSUBPS(origin, v, v)
			VADDPS(v, sums[j], sums[j])
			VFMADD231PS(v, v, squares[j])
		}
	})
	for _, parts := range [][]VecVirtual{sums, squares} {
		VADDPS(parts[1], parts[0], parts[0])
		VADDPS(parts[3], parts[2], parts[2])
		VADDPS(parts[2], parts[0], parts[0])
	}
	returnSum32(sums[0], "sum")
	returnSum32(squares[0], "squares")
	leave()
}

// widen loads four float32 as float64.
func widen(from Mem) VecVirtual {
	v := YMM()
	VCVTPS2PD(from, v)
	return v
}

func dot() {
	begin("dotVector", "func(a, b []float32) (sum float64)")
	a, b, sums := base("a"), base("b"), zeros(2)
	loop(length("a"), 8, func(i Register) {
		for j, sum := range sums {
			VFMADD231PD(widen(a.Idx(i, 4).Offset(16*j)), widen(b.Idx(i, 4).Offset(16*j)), sum)
		}
	})
	VADDPD(sums[1], sums[0], sums[0])
	returnSum64(sums[0], "sum")
	leave()
}

func moments() {
	begin("momentsVector", "func(a, b, c, d []float32, sign float64) (nn, nd, dd float64)")
	a, b, c, d := base("a"), base("b"), base("c"), base("d")
	sign, sums := YMM(), zeros(3)
	VBROADCASTSD(address("sign", false), sign)
	loop(length("a"), 4, func(i Register) {
		num, den := widen(a.Idx(i, 4)), widen(c.Idx(i, 4))
		VFMADD231PD(widen(b.Idx(i, 4)), sign, num)
		VFMADD231PD(widen(d.Idx(i, 4)), sign, den)
		VFMADD231PD(num, num, sums[0])
		VFMADD231PD(num, den, sums[1])
		VFMADD231PD(den, den, sums[2])
	})
	for j, name := range []string{"nn", "nd", "dd"} {
		returnSum64(sums[j], name)
	}
	leave()
}
