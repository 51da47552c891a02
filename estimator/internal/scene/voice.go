package scene

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// voice returns a singer or a speaker. Each of its notes is a syllable, or a few sung in one breath.
func (d dice) voice(speaking bool) instrument {
	return d.singer(func(hz float64, hops int, jitter float64) []float64 {
		return d.intonation(hz, hops, speaking, jitter)
	}, d.closures)
}

// singer returns a voice that takes each note's pitch from intonation, and then the closing of its mouth from closures.
func (d dice) singer(
	intonation func(hz float64, hops int, jitter float64) []float64, closures func(hops int) []float64,
) instrument {
	tilt, breath, jitter := d.between(4, 16), d.between(-40, -6), d.spread(0.02, 0.45)
	return func(hz float64, hops int) ([]float32, []float64) {
		seconds := float64(hops) * hopSeconds
		x, pitch, phase := make([]float32, hops*Hop), intonation(hz, hops, jitter), d.phases()
		closure, sag := closures(hops), d.normal(-0.8, 1.5)
		for hop := range pitch {
			pitch[hop] *= semitones(sag * closure[hop])
		}
		muffling, drop := d.between(3, 12), d.between(2, 12) // dB an octave, and dB
		creak := d.creak(hops)
		fading := d.maybe(0.4, d.spread(0.05, 0.2)) // seconds in which the voice turns to breath and a bare fundamental
		for i, db := range d.vowels(pitch, min(36, int(6000/hz)), tilt, jitter) {
			for hop := range db {
				db[hop] -= closure[hop] * (drop + muffling*math.Log2(float64(i+1)))
				if left := seconds - float64(hop)*hopSeconds; left < fading && i > 0 {
					db[hop] -= 30 * (1 - left/fading)
				}
			}
			addPartial(x, pitch, float64(i+1), db, phase())
			if creak != nil {
				floats.Add(db, creak)
				addPartial(x, pitch, float64(i)+1.5, db, d.Float64())
			}
		}
		rise, fall, curved := d.spread(0.008, 0.08), d.spread(0.015, 0.15), d.between(1, 2)
		envelope := func(t float64) float64 { return min(1, t/rise) * math.Pow(min(1, max(0, seconds-t)/fall), curved) }
		shape(atLevel(x, 0), envelope)

		// The voice has ended, for a listener, a little before its last trace has.
		for hop := hops - 1; hop > 0 && envelope(float64(hop)*hopSeconds) < 0.08; hop-- {
			pitch = pitch[:hop]
		}

		air, lingering := smooth(d.white(len(x)), d.spread(500, 12000)), d.between(0, 0.7)
		shape(air, func(t float64) float64 { return envelope(t) / math.Pow(envelope(t)+0.03, lingering) })
		addAt(x, 0, air, gain(breath))
		return x, pitch
	}
}

// intonation returns a voice's pitch at each hop.
// It scoops into a note, moves between notes, and falls away at the end.
func (d dice) intonation(hz float64, hops int, speaking bool, jitter float64) []float64 {
	seconds := float64(hops) * hopSeconds
	scoop, scoopSeconds, fall := d.normal(-0.3, 2), d.spread(0.02, 0.1), d.normal(-0.3, 1.7)
	vibrato, vibratoHz := d.maybe(0.5, d.between(0, 0.9)), d.between(4.5, 7)
	unsteadiness := d.between(0.05, 0.4)
	if speaking {
		unsteadiness = d.between(0.5, 2.5)
	}
	drift, roughness := d.wander(seconds, d.between(3, 9), unsteadiness), d.wander(seconds, 90, jitter)
	type slur struct{ at, seconds, semitones float64 }
	var slurs []slur
	for at, gap := d.between(0.1, 0.6), d.between(0.15, 0.8); at < seconds && !speaking; at += gap {
		slurs = append(slurs, slur{at, d.spread(0.012, 0.06), d.normal(0, 2.3)})
	}
	return perHop(hops, func(t float64) float64 {
		bend := scoop*math.Exp(-t/scoopSeconds) + fall*math.Exp((t-seconds)/0.04) + drift(t) + roughness(t)
		for _, s := range slurs {
			bend += s.semitones * (1 + math.Tanh((t-s.at)/s.seconds)) / 2
		}
		return hz * semitones(bend+vibrato*math.Sin(2*math.Pi*vibratoHz*t)*min(1, t/0.3))
	})
}

// closures returns how far the mouth is closed at each hop, from 0 to 1. The voice sounds on through an m, a b or a v.
func (d dice) closures(hops int) []float64 {
	closed := make([]float64, hops)
	for at := d.IntN(150); at < hops; at += 40 + d.IntN(250) {
		length := hopsIn(d.spread(0.04, 0.16))
		for i := range min(length, hops-at) {
			closed[at+i] = min(1, 1.5*math.Pow(math.Sin(math.Pi*float64(i)/float64(length)), 2))
		}
	}
	return closed
}

// creak returns the level at each hop of the sound between a voice's partials, in dB against theirs, or nil.
// It is there where every other period is different, as may happen when a note begins or ends.
func (d dice) creak(hops int) []float64 {
	if d.chance(0.8) {
		return nil
	}
	at, seconds, db := d.oneOf(0, float64(hops)*hopSeconds), d.spread(0.03, 0.15), d.between(-16, -3)
	return perHop(hops, func(t float64) float64 {
		away := (t - at) / seconds
		return max(silentDB, db-10*(away*away))
	})
}

// vowels returns the level at each hop of so many partials, as four moving formants shape them.
func (d dice) vowels(pitch []float64, count int, tilt, jitter float64) [][]float64 {
	hops := len(pitch)
	seconds := float64(hops) * hopSeconds
	var centres [4][]float64
	var widths [4]float64
	for i, hz := range [...]float64{480, 1400, 2600, 3500} {
		move := d.wander(seconds, 4, min(0.35, 350/hz))
		centres[i] = perHop(hops, func(t float64) float64 { return hz * math.Exp(move(t)) })
		widths[i] = d.between(70, 200) / hz
	}
	powers, total := make([][]float64, count), make([]float64, hops)
	for i := range powers {
		k := float64(i + 1)
		source := math.Pow(gain(d.normal(-tilt*math.Log2(k), 2)), 2)
		powers[i] = make([]float64, hops)
		for hop := range hops {
			power := source
			for j, centre := range centres {
				r := k * pitch[hop] / centre[hop]
				lift := 1 + r*r*r*r // takes out most of a resonance's fall above its centre
				power *= math.Sqrt(lift*math.Sqrt(lift)) / ((1-r*r)*(1-r*r) + r*r*widths[j]*widths[j])
			}
			powers[i][hop] = power
			total[hop] += power
		}
	}
	swell, shimmer := d.wander(seconds, 7, d.between(1, 6)), d.wander(seconds, 100, 4*jitter)
	for hop := range hops {
		t := float64(hop) * hopSeconds
		shift := swell(t) + shimmer(t) - 0.7*decibels(total[hop]) // formants move the loudness only a little
		for _, p := range powers {
			p[hop] = decibels(p[hop]) + shift
		}
	}
	return powers
}

// consonant returns a hiss or a breath. Its power is about 1.
func (d dice) consonant() []float32 {
	seconds := d.spread(0.02, 0.2)
	colour := d.white(int(d.spread(4, 60)))
	source := d.white(int(seconds*Rate) + len(colour))
	x := make([]float32, int(seconds*Rate))
	for i, tap := range colour {
		addAt(x, 0, source[i:], float64(tap))
	}
	shape(atLevel(x, 0), func(t float64) float64 { return math.Pow(math.Sin(math.Pi*t/seconds), 2) })
	return x
}
