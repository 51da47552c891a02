// Go's assembler lacks most of NEON's arithmetic on floats, so these macros encode it.
// Their arguments are register numbers in Go's order: SUB4(m, n, d) sets Vd to Vn - Vm.

#define NEON(code, m, n, d) WORD $((code) | (m)<<16 | (n)<<5 | (d))

// These work on four float32s.
#define ADD4(m, n, d) NEON(0x4E20D400, m, n, d)
#define SUB4(m, n, d) NEON(0x4EA0D400, m, n, d)
#define MUL4(m, n, d) NEON(0x6E20DC00, m, n, d)

// These set all the bits of each element of Vd where |Vn| >= |Vm|, or |Vn| > |Vm|.
#define ABSGE4(m, n, d) NEON(0x6E20EC00, m, n, d)
#define ABSGT4(m, n, d) NEON(0x6EA0EC00, m, n, d)

// CLEAR sets Vd to Vn without the bits of Vm.
#define CLEAR(m, n, d) NEON(0x4E601C00, m, n, d)

// TOTAL4 puts the sum of the four elements of Vn in its first, by adding pairs twice.
#define TOTAL4(n) NEON(0x6E20D400, n, n, n); NEON(0x6E20D400, n, n, n)

// These work on two float64s. WIDEN2 makes them from the first two float32s of Vn.
#define SUB2(m, n, d) NEON(0x4EE0D400, m, n, d)
#define MUL2(m, n, d) NEON(0x6E60DC00, m, n, d)
#define WIDEN2(n, d) NEON(0x0E617800, 0, n, d)

// ADDMUL2 adds Vm times Vn to Vd. Go has this one, but not with numbers for its registers.
#define ADDMUL2(m, n, d) NEON(0x4E60CC00, m, n, d)

#define ZERO(v) VEOR v.B16, v.B16, v.B16
#define ZERO4(a, b, c, d) ZERO(a); ZERO(b); ZERO(c); ZERO(d)
