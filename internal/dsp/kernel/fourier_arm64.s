//go:build !purego

// These kernels are stages of the FFT. Each turn of a loop does four butterflies.
// A stage writes runs of sums and of turned differences by turns, and the kernels differ in the length of a run.

#include "textflag.h"
#include "neon_arm64.h"

// POINT takes dst in R0, src in R2, twiddle in R6 and the length of src in R8. It sets
//
//	R0, R1  to the real and imaginary parts of dst,
//	R2, R3  to those of the first half of src,
//	R4, R5  to those of its second half,
//	R6, R7  to those of the twiddles, and
//	R8      to the number of butterflies.
#define POINT \
	ADD R8<<1, R0, R1; \
	ADD R8<<1, R2, R3; \
	ADD R8, R2, R4; \
	ADD R8, R3, R5; \
	ADD R8, R6, R7; \
	LSR $2, R8

// BUTTERFLIES takes the twiddles in V16 and V17. It leaves the real parts of the sums in V0 and
// of the turned differences in V1, and their imaginary parts in V2 and V3.
#define BUTTERFLIES \
	VLD1.P 16(R2), [V0.S4]; \
	VLD1.P 16(R3), [V2.S4]; \
	VLD1.P 16(R4), [V4.S4]; \
	VLD1.P 16(R5), [V5.S4]; \
	SUB4(4, 0, 6); \
	SUB4(5, 2, 7); \
	ADD4(4, 0, 0); \
	ADD4(5, 2, 2); \
	MUL4(16, 6, 1); \
	MUL4(17, 6, 3); \
	VFMLS V17.S4, V7.S4, V1.S4; \
	VFMLA V16.S4, V7.S4, V3.S4

// func butterflies1Vector(dst, src, twiddle []float32, run int)
TEXT ·butterflies1Vector(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R2
	MOVD src_len+32(FP), R8
	MOVD twiddle_base+48(FP), R6
	POINT

four:
	VLD1.P 16(R6), [V16.S4]
	VLD1.P 16(R7), [V17.S4]
	BUTTERFLIES
	VST2.P [V0.S4, V1.S4], 32(R0)
	VST2.P [V2.S4, V3.S4], 32(R1)
	SUBS   $4, R8
	BGT    four
	RET

// func butterflies2Vector(dst, src, twiddle []float32, run int)
TEXT ·butterflies2Vector(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R2
	MOVD src_len+32(FP), R8
	MOVD twiddle_base+48(FP), R6
	POINT

four:
	VLD1.P 16(R6), [V16.S4]
	VLD1.P 16(R7), [V17.S4]
	VTRN1  V16.S4, V16.S4, V16.S4 // Twiddles 0 and 2 each serve two butterflies.
	VTRN1  V17.S4, V17.S4, V17.S4
	BUTTERFLIES
	VST2.P [V0.D2, V1.D2], 32(R0)
	VST2.P [V2.D2, V3.D2], 32(R1)
	SUBS   $4, R8
	BGT    four
	RET

// func butterflies4Vector(dst, src, twiddle []float32, run int)
TEXT ·butterflies4Vector(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R2
	MOVD src_len+32(FP), R8
	MOVD twiddle_base+48(FP), R6
	MOVD run+72(FP), R9
	POINT
	LSL  $2, R9, R10 // the bytes in a run

nextRun:
	VLD1R.P (R6)(R10), [V16.S4]
	VLD1R.P (R7)(R10), [V17.S4]
	ADD     R10, R0, R11 // The differences go one run after the sums.
	ADD     R10, R1, R12
	MOVD    R9, R13

four:
	BUTTERFLIES
	VST1.P [V0.S4], 16(R0)
	VST1.P [V2.S4], 16(R1)
	VST1.P [V1.S4], 16(R11)
	VST1.P [V3.S4], 16(R12)
	SUBS   $4, R13
	BGT    four

	MOVD R11, R0
	MOVD R12, R1
	SUBS R9, R8
	BGT  nextRun
	RET
