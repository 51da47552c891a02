package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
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
	begin("admitAVX2", "func(dst, src []float32, faintest, loudest float32) (unusable uint32)")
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
	begin("halveAVX2", "func(dst, src []float32)")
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

func subtract() {
	begin("subtractAVX2", "func(dst, a, b []float32, scale float32)")
	dst, a, b, scale := base("dst"), base("a"), base("b"), YMM()
	VBROADCASTSS(address("scale", false), scale)
	loop(length("dst"), 8, func(i Register) {
		v := YMM()
		VMOVUPS(a.Idx(i, 4), v)
		VFNMADD231PS(b.Idx(i, 4), scale, v)
		VMOVUPS(v, dst.Idx(i, 4))
	})
	leave()
}

func spread() {
	begin("spreadAVX2", "func(x []float32, origin float32) (sum, squares float32)")
	x, origin, sums, squares := base("x"), YMM(), zeros(2), zeros(2)
	VBROADCASTSS(address("origin", false), origin)
	loop(length("x"), 16, func(i Register) {
		for j := range sums {
			v := YMM()
			VMOVUPS(x.Idx(i, 4).Offset(32*j), v)
			VSUBPS(origin, v, v)
			VADDPS(v, sums[j], sums[j])
			VFMADD231PS(v, v, squares[j])
		}
	})
	VADDPS(sums[1], sums[0], sums[0])
	VADDPS(squares[1], squares[0], squares[0])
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
	begin("dotAVX2", "func(a, b []float32) (sum float64)")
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
	begin("momentsAVX2", "func(a, b, c, d []float32, sign float64) (nn, nd, dd float64)")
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

func differences() {
	const lags = 64
	begin("differencesAVX2", "func(d *[64]float32, x []float32)")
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

func resonate() {
	begin("resonateAVX2", "func(last, before, coef *[16]float64, x []float32, window []float64)")
	x, window, coefs := base("x"), base("window"), array("coef")
	last, before, coef := zeros(4), zeros(4), zeros(4)
	for j, c := range coef {
		VMOVUPD(coefs.Offset(32*j), c)
	}
	// Two samples a turn, so that the two states swap roles without moves.
	loop(length("x"), 2, func(i Register) {
		pair, v := YMM(), YMM()
		VMOVQ(x.Idx(i, 4), pair.AsX())
		VCVTPS2PD(pair.AsX(), pair.AsX())
		VMULPD(window.Idx(i, 8), pair.AsX(), pair.AsX())
		for turn, pick := range []uint64{0x00, 0x55} {
			newer, older := last, before
			if turn == 1 {
				newer, older = before, last
			}
			VPERMPD(Imm(pick), pair, v)
			for j := range coef {
				VSUBPD(older[j], v, older[j])
				VFMADD231PD(coef[j], newer[j], older[j])
			}
		}
	})
	toLast, toBefore := array("last"), array("before")
	for j := range coef {
		VMOVUPD(last[j], toLast.Offset(32*j))
		VMOVUPD(before[j], toBefore.Offset(32*j))
	}
	leave()
}
