// Package dsp has the signal processing that several parts of nift share.
package dsp

import "math"

// CentsPerOctave defines the cent.
const CentsPerOctave = 1200

// Cent is one cent as a share of a frequency. It holds for small intervals.
const Cent = math.Ln2 / CentsPerOctave

// Cents returns the size of the interval that has a frequency ratio.
func Cents(ratio float64) float64 { return CentsPerOctave * math.Log2(ratio) }

// Ratio returns the frequency ratio of an interval. It is the inverse of [Cents].
func Ratio(cents float64) float64 { return math.Exp2(cents / CentsPerOctave) }

// Decibels returns a ratio of powers in dB.
func Decibels(power float64) float64 { return 10 * math.Log10(power) }

// Power returns the ratio of powers that is so many dB. It is the inverse of [Decibels].
func Power(db float64) float64 { return math.Pow(10, db/10) }

// Amplitude returns the ratio of amplitudes that is so many dB.
func Amplitude(db float64) float64 { return math.Pow(10, db/20) }

// Square returns x².
func Square(x float64) float64 { return x * x }

// Norm returns |z|², which is the power of a complex tone.
func Norm(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// Phasor returns exp(i·angle).
func Phasor(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}
