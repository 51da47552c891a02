//go:build !purego

// These kernels run Goertzel's recurrence. Each turn of a loop takes two samples,
// so that the registers of s[n-1] and s[n-2] change places twice and nothing is copied.

#include "textflag.h"
#include "neon_arm64.h"

// WINDOWED multiplies the next two samples at x by the window in V28.
// It fills V30 with the first product, and V31 with the second.
#define WINDOWED(x) \
	FMOVD.P 8(x), F29; \
	WIDEN2(29, 29); \
	MUL2(28, 29, 29); \
	VDUP V29.D[0], V30.D2; \
	VDUP V29.D[1], V31.D2

// STEP advances eight lanes by the sample in Vv. The other arguments each name the first of four registers.
// It replaces s[n-2], in older, with s[n] = v - s[n-2] + coef·s[n-1].
#define STEP(v, coef, newer, older) \
	SUB2(older, v, older); \
	SUB2(older+1, v, older+1); \
	SUB2(older+2, v, older+2); \
	SUB2(older+3, v, older+3); \
	ADDMUL2(coef, newer, older); \
	ADDMUL2(coef+1, newer+1, older+1); \
	ADDMUL2(coef+2, newer+2, older+2); \
	ADDMUL2(coef+3, newer+3, older+3)

// The last values are in V0 to V11, and the ones before them in V12 to V23.
#define REST \
	ZERO4(V0, V1, V2, V3); \
	ZERO4(V4, V5, V6, V7); \
	ZERO4(V8, V9, V10, V11); \
	ZERO4(V12, V13, V14, V15); \
	ZERO4(V16, V17, V18, V19); \
	ZERO4(V20, V21, V22, V23)

// func resonateVector(last, before, coef *[16]float64, x []float32, window []float64)
TEXT ·resonateVector(SB), NOSPLIT, $0-72
	MOVD   last+0(FP), R0
	MOVD   before+8(FP), R1
	MOVD   coef+16(FP), R2
	MOVD   x_base+24(FP), R3
	MOVD   x_len+32(FP), R7
	MOVD   window_base+48(FP), R6
	REST
	VLD1.P 64(R2), [V20.D2, V21.D2, V22.D2, V23.D2]
	VLD1   (R2), [V24.D2, V25.D2, V26.D2, V27.D2]

two:
	VLD1.P 16(R6), [V28.D2]
	WINDOWED(R3)
	STEP(30, 20, 0, 12)
	STEP(30, 24, 4, 16)
	STEP(31, 20, 12, 0)
	STEP(31, 24, 16, 4)
	SUBS   $2, R7
	BGT    two

	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	VST1   [V4.D2, V5.D2, V6.D2, V7.D2], (R0)
	VST1.P [V12.D2, V13.D2, V14.D2, V15.D2], 64(R1)
	VST1   [V16.D2, V17.D2, V18.D2, V19.D2], (R1)
	RET

// func resonate3Vector(last, before, coef *float64, a, b, c []float32, window []float64)
TEXT ·resonate3Vector(SB), NOSPLIT, $0-120
	MOVD last+0(FP), R0
	MOVD before+8(FP), R1
	MOVD coef+16(FP), R2
	MOVD a_base+24(FP), R3
	MOVD b_base+48(FP), R4
	MOVD c_base+72(FP), R5
	MOVD window_base+96(FP), R6
	MOVD window_len+104(FP), R7
	REST
	VLD1 (R2), [V24.D2, V25.D2, V26.D2, V27.D2]

two:
	VLD1.P 16(R6), [V28.D2]
	WINDOWED(R3)
	STEP(30, 24, 0, 12)
	STEP(31, 24, 12, 0)
	WINDOWED(R4)
	STEP(30, 24, 4, 16)
	STEP(31, 24, 16, 4)
	WINDOWED(R5)
	STEP(30, 24, 8, 20)
	STEP(31, 24, 20, 8)
	SUBS   $2, R7
	BGT    two

	MOVD   $128, R2 // the bytes from one window's results to the next
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], (R0)(R2)
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], (R0)(R2)
	VST1   [V8.D2, V9.D2, V10.D2, V11.D2], (R0)
	VST1.P [V12.D2, V13.D2, V14.D2, V15.D2], (R1)(R2)
	VST1.P [V16.D2, V17.D2, V18.D2, V19.D2], (R1)(R2)
	VST1   [V20.D2, V21.D2, V22.D2, V23.D2], (R1)
	RET
