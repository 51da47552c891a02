package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // avo is written to read as assembly
	. "github.com/mmcloughlin/avo/reg"     //nolint:revive // avo is written to read as assembly
)

func resonate() {
	begin("resonateVector", "func(last, before, coef *[16]float64, x []float32, window []float64)")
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

func resonate3() {
	const row = 16 * 8 // bytes from one window's results to the next
	begin("resonate3Vector", "func(last, before, coef *float64, a, b, c []float32, window []float64)")
	inputs, window, coefs := []Mem{base("a"), base("b"), base("c")}, base("window"), array("coef")
	last, before := zeros(6), zeros(6)
	// The three windows fill the time that one would spend waiting on its recurrence.
	loop(length("window"), 2, func(i Register) {
		for w, x := range inputs {
			pair, v := YMM(), YMM()
			VMOVQ(x.Idx(i, 4), pair.AsX())
			VCVTPS2PD(pair.AsX(), pair.AsX())
			VMULPD(window.Idx(i, 8), pair.AsX(), pair.AsX())
			newer, older := last[2*w:], before[2*w:]
			for _, pick := range []uint64{0x00, 0x55} {
				VPERMPD(Imm(pick), pair, v)
				for j := range 2 {
					VSUBPD(older[j], v, older[j])
					VFMADD231PD(coefs.Offset(32*j), newer[j], older[j])
				}
				newer, older = older, newer
			}
		}
	})
	toLast, toBefore := array("last"), array("before")
	for j := range last {
		VMOVUPD(last[j], toLast.Offset(row*(j/2)+32*(j%2)))
		VMOVUPD(before[j], toBefore.Offset(row*(j/2)+32*(j%2)))
	}
	leave()
}
