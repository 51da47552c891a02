package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/reg"     //nolint:revive // avo is written to read as assembly
)

const (
	lowHalves, highHalves = 0x20, 0x31 // VPERM2F128
	backwards             = 0x1b       // VPERMILPS
)

func load(from Mem) VecVirtual {
	v := YMM()
	VMOVUPS(from, v)
	return v
}

// split returns the addresses of both halves of a slice parameter.
func split(name string, half Register) (low, high Mem) {
	low = base(name)
	second := GP64()
	LEAQ(low.Idx(half, 4), second)
	return low, Mem{Base: second}
}

// fraction returns the length of a slice parameter over 2^shift.
func fraction(name string, shift uint64) Register {
	n := length(name)
	SHRQ(Imm(shift), n)
	return n
}

// interleave stores a and b in turn, run elements at a time: 1, 2 or 4.
func interleave(a, b VecVirtual, run int, to Mem) {
	low, high, first, second := a, b, YMM(), YMM()
	switch run {
	case 1:
		low, high = YMM(), YMM()
		VUNPCKLPS(b, a, low)
		VUNPCKHPS(b, a, high)
	case 2:
		low, high = YMM(), YMM()
		VUNPCKLPD(b, a, low)
		VUNPCKHPD(b, a, high)
	}
	VPERM2F128(Imm(lowHalves), high, low, first)
	VPERM2F128(Imm(highHalves), high, low, second)
	VMOVUPS(first, to)
	VMOVUPS(second, to.Offset(32))
}

// multiply returns the complex product (a + ib)(c + id).
func multiply(a, b, c, d VecVirtual) (re, im VecVirtual) {
	re, im = YMM(), YMM()
	VMULPS(a, c, re)
	VMULPS(a, d, im)
	VFNMADD231PS(b, d, re)
	VFMADD231PS(b, c, im)
	return re, im
}

func taper() {
	begin("taperVector", "func(dst, x, window []float32, origin float32)")
	dst, x, window, origin := base("dst"), base("x"), base("window"), YMM()
	VBROADCASTSS(address("origin", false), origin)
	loop(length("dst"), 8, func(i Register) {
		v := load(x.Idx(i, 4))
		VSUBPS(origin, v, v)
		VMULPS(window.Idx(i, 4), v, v)
		VMOVUPS(v, dst.Idx(i, 4))
	})
	leave()
}

func rotate() {
	begin("rotateVector", "func(z, by []float32)")
	n := fraction("z", 1)
	zRe, zIm := split("z", n)
	byRe, byIm := split("by", n)
	loop(n, 8, func(i Register) {
		re, im := multiply(load(zRe.Idx(i, 4)), load(zIm.Idx(i, 4)), load(byRe.Idx(i, 4)), load(byIm.Idx(i, 4)))
		VMOVUPS(re, zRe.Idx(i, 4))
		VMOVUPS(im, zIm.Idx(i, 4))
	})
	leave()
}

// butterflies writes the stage for a run of 1, 2 or 4, or with 8 for any longer one.
func butterflies(run int) {
	begin(fmt.Sprintf("butterflies%dVector", run), "func(dst, src, twiddle []float32, run int)")
	n, half := fraction("src", 1), fraction("src", 2)
	dstRe, dstIm := split("dst", n)
	aRe, aIm := split("src", n)
	wRe, wIm := split("twiddle", half)
	step, mask := Load(Param("run"), GP64()), n
	MOVQ(step, mask)
	NEGQ(mask)
	loop(half, 8, func(i Register) {
		at := GP64()
		LEAQ(Mem{Base: i}.Idx(half, 1), at)
		var sum, difference, w [2]VecVirtual
		for part, from := range []Mem{aRe, aIm} {
			a, b := load(from.Idx(i, 4)), load(from.Idx(at, 4))
			sum[part], difference[part], w[part] = YMM(), YMM(), YMM()
			VADDPS(b, a, sum[part])
			VSUBPS(b, a, difference[part])
		}
		MOVQ(i, at)
		ANDQ(mask, at)
		for part, from := range []Mem{wRe, wIm} {
			switch from := from.Idx(at, 4); run {
			case 1:
				VMOVUPS(from, w[part])
			case 2:
				VMOVSLDUP(from, w[part])
			case 4:
				VPERMILPS(Imm(0), from, w[part])
			default:
				VBROADCASTSS(from, w[part])
			}
		}
		re, im := multiply(difference[0], difference[1], w[0], w[1])
		if run < 8 {
			interleave(sum[0], re, run, dstRe.Idx(i, 8))
			interleave(sum[1], im, run, dstIm.Idx(i, 8))
			return
		}
		ADDQ(i, at)
		VMOVUPS(sum[0], dstRe.Idx(at, 4))
		VMOVUPS(sum[1], dstIm.Idx(at, 4))
		ADDQ(step, at)
		VMOVUPS(re, dstRe.Idx(at, 4))
		VMOVUPS(im, dstIm.Idx(at, 4))
	})
	leave()
}

func unfold() {
	begin("unfoldVector", "func(dst, z []float32)")
	dst, mirror := base("dst"), fraction("z", 1)
	re, im := split("z", mirror)
	power := func(at Register) VecVirtual {
		a, b := load(re.Idx(at, 4)), load(im.Idx(at, 4))
		VMULPS(a, a, a)
		VFMADD231PS(b, b, a)
		return a
	}
	loop(fraction("dst", 1), 8, func(i Register) {
		SUBQ(Imm(8), mirror)
		odd := power(mirror)
		VPERMILPS(Imm(backwards), odd, odd)
		VPERM2F128(Imm(1), odd, odd, odd)
		interleave(power(i), odd, 1, dst.Idx(i, 8))
	})
	leave()
}

func greater() {
	begin("greaterVector", "func(dst, x []float32)")
	dst, x := base("dst"), base("x")
	loop(length("dst"), 8, func(i Register) {
		v := load(dst.Idx(i, 4))
		VMAXPS(x.Idx(i, 4), v, v)
		VMOVUPS(v, dst.Idx(i, 4))
	})
	leave()
}

func excess() {
	begin("excessVector", "func(a, b []float32, scale float32) (over, total float32)")
	a, b, scale, sums := base("a"), base("b"), YMM(), zeros(3)
	VBROADCASTSS(address("scale", false), scale)
	loop(length("a"), 8, func(i Register) {
		v := load(a.Idx(i, 4))
		VADDPS(v, sums[1], sums[1])
		VFNMADD231PS(b.Idx(i, 4), scale, v)
		VMAXPS(sums[2], v, v)
		VADDPS(v, sums[0], sums[0])
	})
	returnSum32(sums[0], "over")
	returnSum32(sums[1], "total")
	leave()
}
