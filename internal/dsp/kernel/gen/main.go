// Command gen writes the AVX2 and FMA kernels. It is a module of its own, so
// that nift's users do not depend on avo.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/reg"     //nolint:revive // avo is written to read as assembly
)

func main() {
	ConstraintExpr("!purego")
	admit()
	halve()
	spread()
	dot()
	moments()
	differences()
	minima()
	resonate()
	resonate3()
	taper()
	rotate()
	for run := 1; run <= 8; run *= 2 {
		butterflies(run)
	}
	unfold()
	greater()
	excess()
	greatest()
	maxima()
	decibels()
	mean()
	approach()
	summits()
	ramp()
	resample()
	mismatch()
	sieve()
	combine()
	clamp()
	Generate()
}

// base loads the address of a slice parameter.
func base(name string) Mem { return Mem{Base: Load(Param(name).Base(), GP64())} }

// array loads the address in a pointer parameter.
func array(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

// loop runs body for i = 0, step, 2·step, … under count, which is positive.
func loop(count Register, step uint64, body func(i Register)) {
	i := GP64()
	XORQ(i, i)
	Label("loop")
	body(i)
	ADDQ(Imm(step), i)
	CMPQ(i, count)
	JLT(LabelRef("loop"))
}

func length(name string) Register { return Load(Param(name).Len(), GP64()) }

func zeros(n int) []VecVirtual {
	regs := make([]VecVirtual, n)
	for i := range regs {
		regs[i] = YMM()
		VXORPS(regs[i], regs[i], regs[i])
	}
	return regs
}

func splatBits(bits uint32) VecVirtual {
	r, v := GP32(), YMM()
	MOVL(U32(bits), r)
	VMOVD(r, v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

func splat(f float32) VecVirtual { return splatBits(math.Float32bits(f)) }

// address returns where a parameter or result lies, so that it can be moved
// with a VEX instruction: avo's Load and Store would mix in legacy SSE ones.
func address(name string, result bool) Mem {
	component := Param
	if result {
		component = Return
	}
	basic, err := component(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// sum32 returns a register whose first element is the sum of v's.
func sum32(v VecVirtual) VecVirtual {
	sum, other := XMM(), XMM()
	VEXTRACTF128(Imm(1), v, sum)
	VADDPS(v.AsX(), sum, sum)
	VMOVHLPS(sum, sum, other)
	VADDPS(other, sum, sum)
	VMOVSHDUP(sum, other)
	VADDSS(other, sum, sum)
	return sum
}

func returnSum32(v VecVirtual, name string) { VMOVSS(sum32(v), address(name, true)) }

func returnSum64(v VecVirtual, name string) {
	high := XMM()
	VEXTRACTF128(Imm(1), v, high)
	VADDPD(v.AsX(), high, high)
	VHADDPD(high, high, high)
	VMOVSD(high, address(name, true))
}

func leave() {
	VZEROUPPER()
	RET()
}

func begin(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}
