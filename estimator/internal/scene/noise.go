package scene

import (
	"math"
	"slices"
)

// knock returns a burst of noise and a few damped, unrelated modes between two frequencies. Its peak is 1.
func (d dice) knock(seconds, lowHz, highHz float64, modes int) []float32 {
	hops := hopsIn(min(1.5, 6*seconds)) + 2
	corner, decay := highHz*d.spread(0.1, 2), seconds*d.between(0.2, 1)
	x := smooth(smooth(d.white(hops*Hop), corner), corner)
	shape(x, func(t float64) float64 { return math.Exp(-t / decay) })
	atLevel(x, d.between(-10, 12))
	for range d.IntN(modes) {
		hz, db := d.spread(lowHz, highHz), d.between(-6, 12)
		dbPerSecond := 8.7 / min(seconds, 60/hz) / d.between(0.2, 1)
		addPartial(x, constant(hops, hz), 1, perHop(hops, func(t float64) float64 { return db - dbPerSecond*t }), 0)
	}
	return scale(x, 1/peak(x))
}

// thud returns one mode that soon dies, as when a pluck shakes a guitar's body. Its peak is 1.
func (d dice) thud(hz float64) []float32 {
	hops, dbPerSecond := hopsIn(0.5), d.spread(130, 400)
	x := make([]float32, hops*Hop)
	addPartial(x, constant(hops, hz), 1, perHop(hops, func(t float64) float64 { return -dbPerSecond * t }), 0)
	return x
}

// woody returns noise as a wooden body passes it: with many resonances, and ever less above a corner. Its power is 1.
func (d dice) woody(corner float64) []float32 {
	modes, slope := d.equalizer(d.between(3, 8), int(d.spread(40, 300))), d.between(8, 20)
	return atLevel(equalize(d.white(Samples), func(hz float64) float64 {
		return modes(hz) - slope*math.Log2(max(1, hz/corner, 90/hz))
	}), 0)
}

// excerpt returns a copy of n samples from anywhere in x.
func (d dice) excerpt(x []float32, n int) []float32 { return slices.Clone(x[d.IntN(len(x)-n+1):][:n]) }

func constant(hops int, v float64) []float64 { return perHop(hops, func(float64) float64 { return v }) }

// noise returns hiss, wind or surf; drops and crackles; or a clock. Its power is 1.
func (d dice) noise() []float32 {
	x, steepest := d.white(Samples), 7.0
	if d.chance(0.15) {
		x = d.woody(d.spread(200, 3000))
	}
	switch d.weighted(0.3, 0.24, 0.23, 0.23) {
	case 1:
		swell := d.wander(Seconds, d.spread(0.5, 30), d.between(2, 8))
		if d.chance(0.6) {
			d.addBubbles(x)
		}
		shape(x, func(t float64) float64 { return gain(swell(t)) })
	case 2:
		d.addDrops(scale(x, d.spread(0.001, 0.2)))
		steepest = 3
	case 3:
		d.addTicks(scale(x, d.spread(0.001, 0.2)))
		steepest = 3
	}
	slope, corner := d.between(-1, steepest), d.spread(20, 300)
	broad, fine := d.equalizer(d.between(0, 6), 10), d.equalizer(d.between(0, 5), int(d.spread(20, 200)))
	resonance := d.resonance()
	return atLevel(equalize(x, func(hz float64) float64 {
		return broad(hz) + fine(hz) + resonance(hz) - slope*math.Log2(max(hz, corner))
	}), 0)
}

// resonance returns a curve from Hz to dB that may have a hump, as in the gurgle of water or the howl of wind.
func (d dice) resonance() curve {
	centre, db := d.spread(70, 2500), d.maybe(0.45, d.between(5, 20))
	if d.chance(0.12) { // or in hiss, or dither that is shaped
		centre, db = d.between(2500, 8000), d.between(10, 50)
	}
	width := max(20, centre*d.spread(0.05, 0.4))
	return func(hz float64) float64 { return db / (1 + (hz-centre)*(hz-centre)/(width*width)) }
}

// tick returns a drop, a crackle or a clock's tick. Small metal parts may ring on faintly after it.
func (d dice) tick() []float32 {
	x := d.knock(d.spread(0.001, 0.05), d.spread(80, 2500), 7000, 9)
	if d.chance(0.5) {
		return x
	}
	hops := hopsIn(0.4)
	ring := make([]float32, hops*Hop)
	for range 1 + d.IntN(6) {
		db, dbPerSecond := d.between(-38, -10), d.spread(150, 450)
		addPartial(ring, constant(hops, d.spread(2300, 5500)), 1,
			perHop(hops, func(t float64) float64 { return db - dbPerSecond*t }), 0)
	}
	addAt(ring, 0, x, 1)
	return ring
}

func (d dice) addDrops(x []float32) {
	var drops [12][]float32
	for i := range drops {
		drops[i] = d.tick()
	}
	for i := range int(d.spread(5, 800)) {
		addAt(x, d.IntN(len(x)), drops[i%len(drops)], gain(d.normal(0, 7)))
	}
}

// addBubbles adds the blips of water. Each rings for a few cycles, and rises as it dies.
func (d dice) addBubbles(x []float32) {
	const hops = 40
	for range int(d.spread(10, 300)) {
		hz, db := d.spread(200, 1500), d.normal(-3, 6)
		seconds, rise := d.between(3, 10)/hz, d.between(0, 1.5)
		pitch := perHop(hops, func(t float64) float64 { return hz * semitones(rise*min(t/seconds, 5)) })
		level := perHop(hops, func(t float64) float64 { return db - 8.7*math.Abs(t/seconds-0.5) })
		addPartial(x[d.IntN(len(x)-hops*Hop):], pitch, 1, level, 0)
	}
}

func (d dice) addTicks(x []float32) {
	ticks, gap := [2][]float32{d.tick(), d.tick()}, int(d.spread(0.2, 1)*Rate)
	for i, at := 0, d.IntN(Rate); at < len(x); i, at = i+1, at+gap {
		addAt(x, at, ticks[i%2], gain(d.normal(0, 1)))
	}
}

// addClicks adds bursts of a few milliseconds, as from a bad cable or a tap on the stand.
func (d dice) addClicks(x []float32, db float64) {
	length := int(d.spread(1, 160))
	for range 2 + d.IntN(14) {
		addAt(x, d.IntN(len(x)), d.white(length), gain(db+d.normal(0, 3)))
	}
}

// rumble returns noise that is mostly under 60 Hz. Its power is 1.
func (d dice) rumble() []float32 {
	corner, order := d.spread(12, 60), d.between(2, 5)
	return atLevel(equalize(d.white(Samples), func(hz float64) float64 {
		return -2 * decibels(1+math.Pow(hz/corner, order))
	}), 0)
}

// reverberate adds the echo of a room or a hall to x.
func (d dice) reverberate(x []float32) {
	seconds, direct := d.spread(0.15, 2), d.between(0.002, 0.02)
	echo := smooth(d.white(int(seconds*Rate)), d.spread(1500, 12000))
	shape(echo, func(t float64) float64 { return gain(-60 * t / seconds) })
	clear(echo[:int(direct*Rate)])
	perSample := -decibels(float64(len(echo)))
	atLevel(echo, perSample+d.between(-18, 8))
	echo[0] = 1
	convolve(x, atLevel(echo, perSample))
}

// record passes x through a microphone. A small one, as in a phone or a laptop, has little bass.
func (d dice) record(x []float32, small bool) {
	colour, top := d.equalizer(d.between(0, 4), 12), float64(Rate)
	if d.chance(0.12) { // a low sample rate, or a codec
		top = d.oneOf(3700, 5100, d.between(3000, 7000))
	}
	equalize(x, func(hz float64) float64 { return colour(hz) - min(90, max(0, hz-top)/10) })
	switch {
	case small:
		for range 1 + d.IntN(2) {
			highPass(x, d.spread(50, 220))
		}
	case d.chance(0.45):
		highPass(x, d.spread(20, 350))
	}
}
