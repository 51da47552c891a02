package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/reg"     //nolint:revive // avo is written to read as assembly
)

// broadcast loads a float32 parameter into every lane.
func broadcast(name string) VecVirtual {
	v := YMM()
	VBROADCASTSS(address(name, false), v)
	return v
}

// limit keeps v between low and high.
func limit(v, low, high VecVirtual) {
	VMAXPS(low, v, v)
	VMINPS(high, v, v)
}

func decibels() {
	begin("decibelsVector", "func(dst, power []float32, floor float32)")
	dst, power, floor := base("dst"), base("power"), broadcast("floor")
	fractionBits, bias := splatBits(1<<23-1), splatBits(127<<23)
	scale, one, bow, perOctave := splat(0x1p-23), splat(1), splat(0.346), splat(3.0103)
	loop(length("dst"), 8, func(i Register) {
		v, mantissa, rest := YMM(), YMM(), YMM()
		VMAXPS(power.Idx(i, 4), floor, v)
		VPAND(fractionBits, v, mantissa)
		VCVTDQ2PS(mantissa, mantissa)
		VMULPS(scale, mantissa, mantissa)
		VSUBPS(mantissa, one, rest)
		VMULPS(bow, mantissa, mantissa)
		VPSUBD(bias, v, v)
		VCVTDQ2PS(v, v)
		VMULPS(scale, v, v)
		VFMADD231PS(mantissa, rest, v)
		VMULPS(perOctave, v, v)
		VMOVUPS(v, dst.Idx(i, 4))
	})
	leave()
}

func mean() {
	const taps = 5
	begin("meanVector", "func(dst, x []float32, stride int)")
	dst, stride, share := base("dst"), Load(Param("stride"), GP64()), splat(1.0/taps)
	from := []Mem{base("x")}
	for len(from) < taps {
		next := GP64()
		LEAQ(from[len(from)-1].Idx(stride, 4), next)
		from = append(from, Mem{Base: next})
	}
	loop(length("dst"), 8, func(i Register) {
		sum := load(from[0].Idx(i, 4))
		for _, x := range from[1:] {
			VADDPS(x.Idx(i, 4), sum, sum)
		}
		VMULPS(share, sum, sum)
		VMOVUPS(sum, dst.Idx(i, 4))
	})
	leave()
}

func approach() {
	begin("approachVector", "func(dst, x []float32, floor, share float32)")
	dst, x, floor, share := base("dst"), base("x"), broadcast("floor"), broadcast("share")
	loop(length("dst"), 8, func(i Register) {
		from, way := YMM(), load(x.Idx(i, 4))
		VMAXPS(dst.Idx(i, 4), floor, from)
		VSUBPS(from, way, way)
		VFMADD231PS(share, way, from)
		VMOVUPS(from, dst.Idx(i, 4))
	})
	leave()
}

func summits() {
	begin("summitsVector", "func(dst, x []float32, bottom, most float32)")
	dst, x, bottom, most, zero := base("dst"), base("x"), broadcast("bottom"), broadcast("most"), zeros(1)[0]
	loop(length("dst"), 8, func(i Register) {
		v, rise, fall := load(x.Idx(i, 4).Offset(4)), YMM(), YMM()
		VCMPPS(Imm(notLessOrEqual), x.Idx(i, 4), v, rise)
		VCMPPS(Imm(notLess), x.Idx(i, 4).Offset(8), v, fall)
		VANDPS(rise, fall, rise)
		VSUBPS(bottom, v, v)
		limit(v, zero, most)
		VANDPS(rise, v, v)
		VMOVUPS(v, dst.Idx(i, 4))
	})
	leave()
}

func ramp() {
	begin("rampVector", "func(dst, a, b []float32, slope float32)")
	dst, a, b, slope, zero, one := base("dst"), base("a"), base("b"), broadcast("slope"), zeros(1)[0], splat(1)
	loop(length("dst"), 8, func(i Register) {
		v := load(a.Idx(i, 4))
		VSUBPS(b.Idx(i, 4), v, v)
		VMULPS(slope, v, v)
		limit(v, zero, one)
		VMULPS(dst.Idx(i, 4), v, v)
		VMOVUPS(v, dst.Idx(i, 4))
	})
	leave()
}
