//go:build !purego

// These kernels pass over samples. The Go function that calls each has checked its lengths.

#include "textflag.h"
#include "neon_arm64.h"

// func admitVector(dst, src []float32, faintest, loudest float32) (unusable uint32)
TEXT ·admitVector(SB), NOSPLIT, $0-60
	MOVD  dst_base+0(FP), R0
	MOVD  src_base+24(FP), R1
	MOVD  src_len+32(FP), R2
	MOVWU faintest+48(FP), R3
	MOVWU loudest+52(FP), R4
	VDUP  R3, V16.S4
	VDUP  R4, V17.S4
	VMOVI $255, V18.B16 // An element stays set while its samples are usable. A NaN fails every comparison.

eight:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	ABSGE4(0, 17, 2)
	ABSGE4(1, 17, 3)
	ABSGT4(0, 16, 4)
	ABSGT4(1, 16, 5)
	VAND   V2.B16, V3.B16, V2.B16
	VAND   V2.B16, V18.B16, V18.B16
	CLEAR(4, 0, 0)
	CLEAR(5, 1, 1)
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   $8, R2
	BGT    eight

	VMOV V18.D[0], R0
	VMOV V18.D[1], R1
	AND  R1, R0
	AND  R0>>32, R0, R0
	MVNW R0, R0
	MOVW R0, unusable+56(FP)
	RET

// func halveVector(dst, src []float32)
TEXT ·halveVector(SB), NOSPLIT, $0-48
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R6
	MOVD src_base+24(FP), R1
	ADD  $8, R1, R2
	ADD  $16, R1, R3
	ADD  $20, R1, R4 // Tap 6 is the odd element from tap 5, since a load from tap 6 would read past the end.

	FMOVS $0.5, F16
	FMOVS $0.28125, F17 // 9/32
	FMOVS $0.03125, F18 // 1/32
	VDUP  V16.S[0], V16.S4
	VDUP  V17.S[0], V17.S4
	VDUP  V18.S[0], V18.S4

four:
	// Each load parts the even samples from the odd. Vk then holds tap k of four outputs.
	VLD2.P 32(R1), [V0.S4, V1.S4]
	VLD2.P 32(R2), [V2.S4, V3.S4]
	VLD2.P 32(R3), [V4.S4, V5.S4]
	VLD2.P 32(R4), [V5.S4, V6.S4]
	MUL4(16, 3, 3)
	ADD4(4, 2, 2)
	ADD4(6, 0, 0)
	VFMLA  V17.S4, V2.S4, V3.S4
	VFMLS  V18.S4, V0.S4, V3.S4
	VST1.P [V3.S4], 16(R0)
	SUBS   $4, R6
	BGT    four
	RET

// func spreadVector(x []float32, origin float32) (sum, squares float32)
TEXT ·spreadVector(SB), NOSPLIT, $0-40
	MOVD  x_base+0(FP), R0
	MOVD  x_len+8(FP), R1
	MOVWU origin+24(FP), R2
	VDUP  R2, V4.S4
	ZERO4(V16, V17, V18, V19) // the sums
	ZERO4(V20, V21, V22, V23) // the sums of squares

sixteen:
	VLD1.P 64(R0), [V0.S4, V1.S4, V2.S4, V3.S4]
	SUB4(4, 0, 0)
	SUB4(4, 1, 1)
	SUB4(4, 2, 2)
	SUB4(4, 3, 3)
	ADD4(0, 16, 16)
	ADD4(1, 17, 17)
	ADD4(2, 18, 18)
	ADD4(3, 19, 19)
	VFMLA  V0.S4, V0.S4, V20.S4
	VFMLA  V1.S4, V1.S4, V21.S4
	VFMLA  V2.S4, V2.S4, V22.S4
	VFMLA  V3.S4, V3.S4, V23.S4
	SUBS   $16, R1
	BGT    sixteen

	ADD4(17, 16, 16)
	ADD4(19, 18, 18)
	ADD4(18, 16, 16)
	TOTAL4(16)
	FMOVS F16, sum+32(FP)
	ADD4(21, 20, 20)
	ADD4(23, 22, 22)
	ADD4(22, 20, 20)
	TOTAL4(20)
	FMOVS F20, squares+36(FP)
	RET
