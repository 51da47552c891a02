package scene

import (
	"math"
	"slices"

	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/internal/dsp/spectrum"
)

// This file has the sounds of machines: hum, drones, whines and signal generators.

// steady plays hum, a drone or a whine.
func (d dice) steady(hz float64, hops int) ([]float32, []float64) {
	seconds := float64(hops) * hopSeconds
	count := int(d.spread(1, 20))
	if hz < 65 && hz > 45 {
		count += 3
	}
	db := make([]float64, max(1, min(count, int(topHz/hz))))
	tilt, roughness, evenCut := d.between(0, 10), d.between(0, 7), d.maybe(0.2, 30)
	for i := range db {
		db[i] = d.normal(-tilt*math.Log2(float64(i+1)), roughness) - evenCut*float64(i%2)
	}
	db[0] = max(db[0], slices.Max(db)-12)
	if len(db) > 4 && evenCut == 0 && d.chance(0.1) {
		db[0] -= 60
	}
	drift, swayDB := d.wander(seconds, 3, d.maybe(0.4, d.spread(0.001, 0.006))), d.maybe(0.3, d.between(0, 3))
	x, pitch := make([]float32, hops*Hop), perHop(hops, func(t float64) float64 { return hz * (1 + drift(t)) })
	for i, level := range db {
		sway := d.wander(seconds, 5, swayDB)
		addPartial(x, pitch, float64(i+1), perHop(hops, func(t float64) float64 { return level + sway(t) }), d.Float64())
	}
	return x, pitch
}

// A wave gives the amplitude of partial k of a generator's signal.
type wave func(k float64) float64

func (d dice) wave() wave {
	duty, distortion := d.between(0.03, 0.4), gain(d.between(-70, -20))
	first, count, tilt := d.maybe(0.55, gain(d.between(-28, 0))), float64(6+d.IntN(7)), d.between(0, 2)
	return [...]wave{
		func(k float64) float64 { return max(0, 2-k) },
		func(k float64) float64 { return max(2-k, distortion*max(0, 5-k)/3) },
		func(k float64) float64 { return 1 / k },
		func(k float64) float64 { return math.Mod(k, 2) / k },
		func(k float64) float64 { return math.Mod(k, 2) / (k * k) },
		func(k float64) float64 { return math.Abs(math.Sin(math.Pi*duty*k)) / k },
		func(k float64) float64 { return min(1, max(first, k-1), max(0, count-k)) / math.Pow(max(k, 2), tilt) },
	}[d.weighted(6, 1, 2, 2, 1, 1, 5)]
}

// oscillator returns a steady source of a wave.
func (d dice) oscillator(sound wave) instrument {
	return d.modulated(sound, func(float64) float64 { return 0 })
}

// modulated returns a source of a wave whose pitch is bent by a curve, from seconds to semitones.
func (d dice) modulated(sound wave, bend curve) instrument {
	phase := d.phases()
	return func(hz float64, hops int) ([]float32, []float64) {
		x, pitch := make([]float32, hops*Hop), perHop(hops, func(t float64) float64 { return hz * semitones(bend(t)) })
		for k := 1.0; k <= 60 && k*hz < topHz; k++ {
			amplitude := sound(k)
			if k == 1 && 3*hz > float64(frame.Range.High) { // a missing fundamental needs two partials to show it
				amplitude = max(amplitude, sound(2))
			}
			if amplitude > 0 {
				addPartial(x, pitch, k, constant(hops, 2*decibels(amplitude)), phase())
			}
		}
		return x, pitch
	}
}

// naive returns a square or a saw that is made without band-limiting, so that its partials alias.
func (d dice) naive() instrument {
	step := d.oneOf(1, 2)
	return func(hz float64, hops int) ([]float32, []float64) {
		samples := d.oneOf(Rate, 44100, 48000) / hz // in a period
		if d.chance(0.5) {                          // the aliases then lie on the harmonics of a lower note
			parts := d.oneOf(2, 2, 3, 4)
			samples = math.Round(samples*parts)/parts + d.normal(0, 0.001)
		}
		x, pitch := make([]float32, hops*Hop), constant(hops, hz)
		for k := 1.0; k <= 60; k += step {
			if ratio := math.Abs(math.Remainder(k, samples)); ratio > 0.01 {
				addPartial(x, pitch, ratio, constant(hops, -2*decibels(k)), 0)
			}
		}
		return x, pitch
	}
}

// generator returns a signal generator.
func (d dice) generator() instrument {
	sweep, vibrato, vibratoHz := d.maybe(0.1, d.normal(0, 8)), d.maybe(0.1, d.between(0.1, 1)), d.between(3, 8)
	if d.chance(0.18) {
		return d.naive()
	}
	return d.modulated(d.wave(), func(t float64) float64 {
		return sweep*min(t, 1.5) + vibrato*math.Sin(2*math.Pi*vibratoHz*t)
	})
}

// bell returns a bell or a drum that has one partial within a band, which is its pitch there, and others outside it.
func (d dice) bell(band spectrum.Band) instrument {
	order := d.oneOf(0, 0, 2, 2, 3) // of that partial, if they are nearly harmonic
	decay, mistuning := d.maybe(0.8, d.spread(3, 50)), d.maybe(0.7, 0.3)
	return func(hz float64, hops int) ([]float32, []float64) {
		x, pitch := make([]float32, hops*Hop), constant(hops, hz)
		add := func(ratio, db, dbPerSecond float64) {
			addPartial(x, pitch, ratio, perHop(hops, func(t float64) float64 { return db - dbPerSecond*t }), d.Float64())
		}
		add(1, 0, decay*d.spread(0.7, 2))
		size := peak(x)
		for range d.weighted(3, 3, 2, 2) { // the mode may be split, as on a drumhead of uneven tension
			add(semitones(d.normal(0, 0.25)), d.between(-12, 0), decay*d.spread(0.7, 2))
		}
		if d.chance(0.4) { // a kettledrum's lowest mode is loud, and soon gone
			add(d.between(0.6, 0.92), d.between(-6, 10), d.spread(60, 200))
		}
		for k := 1.0; k <= 9; k++ {
			ratio := d.spread(0.3, 5)
			if order > 0 {
				ratio = k / order * semitones(d.normal(0, mistuning))
			}
			if other := float32(ratio * hz); other < 0.95*band.Low || other > 1.05*band.High {
				add(ratio, d.normal(-3, 8), decay*d.spread(0.3, 2))
			}
		}
		addAt(x, 0, d.knock(d.spread(0.02, 0.4), hz/2, d.oneOf(2*hz, 3000), 30), size*gain(d.between(-20, 12)))
		return x, pitch
	}
}
