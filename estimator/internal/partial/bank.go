// Package partial measures a note of any timbre whose period is roughly known.
// It isolates the partials as complex tones, and applies the signed and peak
// formulas to each.
package partial

import (
	"math"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/dsp/kernel"
)

// A frame holds each partial's complex amplitude at one instant.
type frame [kernel.Lanes]complex128

// A bank isolates partials. Its window is a rectangle of a whole number of
// periods, smoothed by a taper, so that it passes one partial and has a null at
// every other and at DC. With a taper as long as the rectangle it is a Hann window.
type bank struct {
	level     int
	alpha     float64
	taper     float64
	body      float64
	stretch   [Most]float64
	stretched bool
	count     int // partials safely under half the rate
	window    []float64
	coef      [kernel.Lanes]float64
	// A partial's amplitude at the window's centre is newer·s[n] − older·s[n−1],
	// from the last two values of its resonator.
	newer, older frame
}

func newBank(longest int) bank { return bank{window: make([]float64, 0, longest+2)} }

// tune sets the level, the fundamental in radians a full-rate sample, and the
// lengths of the rectangle and the taper in samples of that level. Unless
// stretch is nil, it is as in [Plan].
func (b *bank) tune(level int, alpha, body, taper float64, stretch *[Most]float64) {
	// Stretched partials are not at the window's nulls, so its length need not be exact.
	const slack = 0.01
	if stretch == nil || math.Abs(body-b.body) > slack*body || math.Abs(taper-b.taper) > slack*taper {
		b.shape(body, taper)
	}
	b.level, b.alpha, b.stretched = level, alpha, stretch != nil
	if b.stretched {
		b.stretch = *stretch
	}
	alpha *= float64(int(1) << level)
	middle := float64(len(b.window)-1) / 2

	// An overtone needs room for the window's main lobe between it and its
	// image. The pyramid leaves aliases in the upper half of a coarser level.
	top := math.Pi - 2*math.Pi/body
	if level > 0 {
		top = math.Pi / 2
	}
	b.count = max(1, min(kernel.Lanes, int(top/alpha)))
	back, centre := dsp.Phasor(-alpha), dsp.Phasor(-alpha*middle)
	backK, centreK := back, centre
	for k := range b.count {
		step, newer := backK, centreK
		if sharp := alpha * float64(k+1) * b.stretch[k]; b.stretched && sharp != 0 {
			step, newer = step*dsp.Phasor(-sharp), newer*dsp.Phasor(-sharp*middle)
		}
		b.coef[k], b.newer[k], b.older[k] = 2*real(step), newer, newer*step
		backK, centreK = backK*back, centreK*centre
	}
}

// shape makes the window, outwards from the centre: flat, then a raised cosine by recurrence.
func (b *bank) shape(body, taper float64) {
	half := int(math.Ceil((body + taper - 1) / 2))
	b.body, b.taper, b.window = body, taper, b.window[:2*half]
	lower, upper := b.window[:half], b.window[half:]
	flat := (body - taper) / 2
	start := max(0, int(math.Ceil(flat-0.5)))
	for i := range upper[:start] {
		upper[i], lower[half-1-i] = 1, 1
	}
	step := math.Pi / taper
	angle := (float64(start) + 0.5 - flat) * step
	now, before, twice := math.Cos(angle)/2, math.Cos(angle-step)/2, 2*math.Cos(step)
	// The even and odd samples each have a recurrence, so that neither waits for the other.
	next, after, double := twice*now-before, before, twice*twice-2
	before = twice*before - now
	for i := start; i < half; i += 2 {
		j := min(i+1, half-1)
		upper[j], lower[half-1-j] = 0.5+next, 0.5+next
		upper[i], lower[half-1-i] = 0.5+now, 0.5+now
		now, before, next, after = double*now-before, now, double*next-after, next
	}
}

// tuned reports whether the bank is within slack of alpha, and has this stretch.
func (b *bank) tuned(alpha, slack float64, stretch *[Most]float64) bool {
	return math.Abs(b.alpha-alpha) <= slack && b.stretched == (stretch != nil) && (stretch == nil || b.stretch == *stretch)
}

// variance returns that of a sinusoid that has this power in a frame.
func (b *bank) variance(power float64) float64 { return 2 * power / (b.body * b.body) }

// isolate fills z from the first len(b.window) samples of x.
func (b *bank) isolate(z *frame, x []float32) {
	var last, before [kernel.Lanes]float64
	kernel.Resonate(&last, &before, &b.coef, x[:len(b.window)], b.window)
	b.read(z, &last, &before, b.count)
}

// isolate3 fills three frames, m samples apart, with at least the first wanted
// partials, and returns how many.
func (b *bank) isolate3(z *[3]frame, x []float32, m, wanted int) int {
	const half = kernel.Lanes / 2
	var last, before [3][kernel.Lanes]float64
	count := min(b.count, half)
	kernel.Resonate3(&last, &before, &b.coef, 0, x, m, b.window)
	if min(wanted, b.count) > half {
		count = b.count
		kernel.Resonate3(&last, &before, &b.coef, 1, x, m, b.window)
	}
	for i := range z {
		b.read(&z[i], &last[i], &before[i], count)
	}
	return count
}

func (b *bank) read(z *frame, last, before *[kernel.Lanes]float64, count int) {
	for k := range min(count, kernel.Lanes) {
		n, o := b.newer[k], b.older[k]
		z[k] = complex(real(n)*last[k]-real(o)*before[k], imag(n)*last[k]-imag(o)*before[k])
	}
	clear(z[count:])
}
