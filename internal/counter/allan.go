package counter

import (
	"math"

	"github.com/nift/nift/internal/dsp"
)

const (
	// Octaves of τ reach from 1 ms gates to 25 days.
	Octaves = 32
	// mostOverlaps is the most terms that start within one τ. More would overlap too much to add confidence.
	mostOverlaps = 1024
)

// An AllanPoint is the overlapping Allan deviation at one averaging time.
type AllanPoint struct {
	Tau   float64 // seconds
	Value float64 // fractional frequency
	Terms int64   // second differences behind it
}

// An allanSum gathers the overlapping Allan variance for τ of m gates:
//
//	σ²(τ) = ⟨(x[i+2m] − 2x[i+m] + x[i])²⟩ / 2m²
//
// where x is the running sum of the gates' frequencies (NIST SP 1065).
type allanSum struct {
	m, stride int64     // it takes every stride-th x
	ring      []float64 // the last 2m/stride + 1 of those
	squares   float64
	terms     int64
}

func newAllanSum(m int64) allanSum {
	stride := max(1, m/mostOverlaps)
	return allanSum{m: m, stride: stride, ring: make([]float64, 2*m/stride+1)}
}

// add takes x after n gates of an unbroken series.
func (a *allanSum) add(n int64, x float64) {
	if n%a.stride != 0 {
		return
	}
	i, size := n/a.stride, int64(len(a.ring))
	a.ring[i%size] = x
	if i >= size-1 {
		a.squares += dsp.Square(x - 2*a.ring[(i-size/2)%size] + a.ring[(i+1)%size])
		a.terms++
	}
}

func (a *allanSum) deviation() float64 {
	return math.Sqrt(a.squares/float64(2*a.terms)) / float64(a.m)
}

// allan gathers the Allan deviation at every octave, in fixed memory. No term
// spans a gate that has no frequency.
type allan struct {
	sums     [Octaves]allanSum
	n        int64   // gates in the series
	first, x float64 // its first frequency, and the sum of the rest less that
}

func newAllan() allan {
	var a allan
	for i := range a.sums {
		a.sums[i] = newAllanSum(1 << i)
	}
	return a
}

func (a *allan) add(hz float64) {
	if a.n == 0 {
		a.first, a.x = hz, 0
		for i := range a.sums {
			a.sums[i].add(0, 0)
		}
	}
	a.n, a.x = a.n+1, a.x+(hz-a.first)
	for i := range a.sums {
		a.sums[i].add(a.n, a.x)
	}
}

// interrupt ends the series.
func (a *allan) interrupt() { a.n = 0 }

func (a *allan) reset() {
	a.interrupt()
	for i := range a.sums {
		a.sums[i].squares, a.sums[i].terms = 0, 0
	}
}

// points fills into with the octaves that have a value, and returns how many.
func (a *allan) points(into *[Octaves]AllanPoint, gate, meanHz float64) int {
	for i := range a.sums {
		s := &a.sums[i]
		if s.terms == 0 || meanHz == 0 {
			return i
		}
		into[i] = AllanPoint{Tau: gate * float64(s.m), Value: s.deviation() / math.Abs(meanHz), Terms: s.terms}
	}
	return Octaves
}
