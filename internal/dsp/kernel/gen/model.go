package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/reg"     //nolint:revive // avo is written to read as assembly
)

func resample() {
	const phaseBits = 7
	begin("resampleVector", "func(dst, src, filters []float32, start, step uint64)")
	dst, src, filters, taps := base("dst"), base("src"), base("filters"), fraction("filters", phaseBits)
	at, step := Load(Param("start"), GP64()), Load(Param("step"), GP64())
	loop(length("dst"), 1, func(i Register) {
		x, filter, j, sum := GP64(), GP64(), GP64(), zeros(1)[0]
		MOVQ(at, x)
		SHRQ(Imm(32), x)
		LEAQ(src.Idx(x, 4), x)
		MOVQ(at, filter)
		SHLQ(Imm(32), filter)
		SHRQ(Imm(64-phaseBits), filter)
		IMULQ(taps, filter)
		LEAQ(filters.Idx(filter, 4), filter)
		XORQ(j, j)
		Label("taps")
		VFMADD231PS(Mem{Base: x}.Idx(j, 4), load(Mem{Base: filter}.Idx(j, 4)), sum)
		ADDQ(Imm(8), j)
		CMPQ(j, taps)
		JLT(LabelRef("taps"))
		VMOVSS(sum32(sum), dst.Idx(i, 4))
		ADDQ(step, at)
	})
	leave()
}

func mismatch() {
	begin("mismatchVector", "func(a, b []float32, fraction float32) (apart, powerA, powerB float32)")
	a, b, share, sums := base("a"), base("b"), broadcast("fraction"), zeros(3)
	loop(length("a"), 8, func(i Register) {
		u, v, way := load(a.Idx(i, 4)), load(b.Idx(i, 4)), load(b.Idx(i, 4).Offset(4))
		VSUBPS(v, way, way)
		VFMADD231PS(share, way, v)
		VFMADD231PS(u, u, sums[1])
		VFMADD231PS(v, v, sums[2])
		VSUBPS(v, u, u)
		VFMADD231PS(u, u, sums[0])
	})
	for j, name := range []string{"apart", "powerA", "powerB"} {
		returnSum32(sums[j], name)
	}
	leave()
}

func sieve() {
	const nearest = 8 // VROUNDPS, without raising the inexact flag
	begin("sieveAVX2", "func(sums *float32, hz, weight *[16]float32, inverse, stiffness, perSlope, perReach float32)")
	out, hz, weight, sums := array("sums"), array("hz"), array("weight"), zeros(4)
	inverse, stiffness := broadcast("inverse"), broadcast("stiffness")
	perSlope, perReach, one, zero := broadcast("perSlope"), broadcast("perReach"), splat(1), zeros(1)[0]
	ratios := []VecVirtual{YMM(), YMM()}
	for half, ratio := range ratios {
		VMULPS(hz.Offset(32*half), inverse, ratio)
	}
	VPTEST(stiffness, stiffness)
	JEQ(LabelRef("harmonic"))
	for _, ratio := range ratios {
		stretch := YMM()
		VMULPS(ratio, ratio, stretch)
		VFMADD213PS(one, stiffness, stretch)
		VSQRTPS(stretch, stretch)
		VDIVPS(stretch, ratio, ratio)
	}
	Label("harmonic")
	for half, ratio := range ratios {
		k, perK, w, t := YMM(), YMM(), YMM(), YMM()
		VROUNDPS(Imm(nearest), ratio, k)
		VMAXPS(one, k, k)
		VDIVPS(k, one, perK)

		VSUBPS(k, ratio, w)
		VSUBPS(ratio, k, t)
		VMAXPS(t, w, w)
		VMULPS(perSlope, perK, t)
		VMAXPS(perReach, t, t)
		VFNMADD213PS(one, t, w)
		VMAXPS(zero, w, w)
		VMULPS(weight.Offset(32*half), w, w)
		VADDPS(w, sums[0], sums[0])

		VCVTPS2DQ(k, t) // spread the lowest bit of k over its lane
		VPSLLD(Imm(31), t, t)
		VPSRAD(Imm(31), t, t)
		VANDPS(w, t, t)
		VADDPS(t, sums[1], sums[1])

		VSQRTPS(perK, t)
		VMULPS(t, w, w)
		VADDPS(w, sums[2], sums[2])
		VMULPS(perK, ratio, ratio)
		VFMADD231PS(w, ratio, sums[3])
	}
	VHADDPS(sums[1], sums[0], sums[0])
	VHADDPS(sums[3], sums[2], sums[2])
	VHADDPS(sums[2], sums[0], sums[0])
	high := XMM()
	VEXTRACTF128(Imm(1), sums[0], high)
	VADDPS(sums[0].AsX(), high, high)
	VMOVUPS(high, out)
	leave()
}

// combine takes 32 columns at a time, and two rows at a time so that the sums do not wait for each other.
func combine() {
	const vectors = 4
	begin("combineVector", "func(dst, x, matrix []float32)")
	dst, x, matrix, width, rows := base("dst"), base("x"), base("matrix"), length("dst"), length("x")
	loop(width, 8*vectors, func(column Register) {
		sums, row, i := zeros(2*vectors), GP64(), GP64()
		LEAQ(matrix.Idx(column, 4), row)
		XORQ(i, i)
		Label("rows")
		for pair := range 2 {
			v := YMM()
			VBROADCASTSS(x.Idx(i, 4).Offset(4*pair), v)
			for j := range vectors {
				VFMADD231PS(Mem{Base: row}.Offset(32*j), v, sums[vectors*pair+j])
			}
			LEAQ(Mem{Base: row}.Idx(width, 4), row)
		}
		ADDQ(Imm(2), i)
		CMPQ(i, rows)
		JLT(LabelRef("rows"))
		for j, sum := range sums[:vectors] {
			to := dst.Idx(column, 4).Offset(32 * j)
			VADDPS(sums[vectors+j], sum, sum)
			VADDPS(to, sum, sum)
			VMOVUPS(sum, to)
		}
	})
	leave()
}

func clamp() {
	begin("clampVector", "func(x []float32, low, high float32)")
	x, low, high := base("x"), broadcast("low"), broadcast("high")
	loop(length("x"), 8, func(i Register) {
		v := load(x.Idx(i, 4))
		limit(v, low, high)
		VMOVUPS(v, x.Idx(i, 4))
	})
	leave()
}
