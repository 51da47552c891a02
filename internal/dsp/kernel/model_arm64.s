//go:build !purego

// These kernels serve the model that chooses the note. The Go function that calls each has checked its lengths.

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// func resampleVector(dst, src, filters []float32, start, step uint64)
TEXT ·resampleVector(SB), NOSPLIT, $0-88
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD src_base+24(FP), R2
	MOVD filters_base+48(FP), R3
	MOVD filters_len+56(FP), R4
	MOVD start+72(FP), R5
	MOVD step+80(FP), R6
	LSR  $const_phaseBits, R4
	LSL  $2, R4 // the bytes in a filter

output:
	LSR  $32, R5, R7
	ADD  R7<<2, R2, R7 // the first sample
	UBFX $(32-const_phaseBits), R5, $const_phaseBits, R8
	MADD R4, R3, R8, R8 // the filter
	MOVD R4, R9
	ZERO(V16)
	ZERO(V17)

eight:
	VLD1.P 32(R7), [V0.S4, V1.S4]
	VLD1.P 32(R8), [V2.S4, V3.S4]
	VFMLA  V2.S4, V0.S4, V16.S4
	VFMLA  V3.S4, V1.S4, V17.S4
	SUBS   $32, R9
	BGT    eight

	ADD4(17, 16, 16)
	TOTAL4(16)
	FMOVS.P F16, 4(R0)
	ADD     R6, R5
	SUBS    $1, R1
	BGT     output
	RET

// func combineVector(dst, x, matrix []float32)
TEXT ·combineVector(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD x_base+24(FP), R2
	MOVD x_len+32(FP), R3
	MOVD matrix_base+48(FP), R4
	LSL  $2, R1, R5
	SUB  $64, R5 // the bytes from the second load of one row to the first load of the next
	CBZ  R1, done

columns:
	// The sums of 32 columns stay in V16 to V23 while every row is added.
	ADD  $64, R0, R6
	VLD1 (R0), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1 (R6), [V20.S4, V21.S4, V22.S4, V23.S4]
	MOVD R2, R7
	MOVD R3, R8
	MOVD R4, R9

row:
	VLD1R.P 4(R7), [V24.S4]
	VLD1.P  64(R9), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1.P  (R9)(R5), [V4.S4, V5.S4, V6.S4, V7.S4]
	VFMLA   V24.S4, V0.S4, V16.S4
	VFMLA   V24.S4, V1.S4, V17.S4
	VFMLA   V24.S4, V2.S4, V18.S4
	VFMLA   V24.S4, V3.S4, V19.S4
	VFMLA   V24.S4, V4.S4, V20.S4
	VFMLA   V24.S4, V5.S4, V21.S4
	VFMLA   V24.S4, V6.S4, V22.S4
	VFMLA   V24.S4, V7.S4, V23.S4
	SUBS    $1, R8
	BGT     row

	VST1.P [V16.S4, V17.S4, V18.S4, V19.S4], 64(R0)
	VST1.P [V20.S4, V21.S4, V22.S4, V23.S4], 64(R0)
	ADD    $128, R4
	SUBS   $32, R1
	BGT    columns

done:
	RET
