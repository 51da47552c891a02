package scene

import (
	"math"
	"slices"
)

// This file has the ways in which the notes of a take run into each other.

// A turn is a change of note within one stroke.
type turn struct {
	at, seconds float64 // its middle, and the time constant of its glide
	semitones   float64
}

// turns returns the changes of note in a stroke of so many hops, about pace seconds apart.
// The note is the same again with a chance of same. They stay within a fifth or so of the first.
func (p *player) turns(hops int, pace, same float64, glide func() float64) (turns []turn) {
	const shortest = 0.08 // seconds
	height := 0.0
	for at := max(shortest, pace*p.spread(0.5, 2)); at < float64(hops)*hopSeconds-1.5*shortest; {
		step := max(-7, min(p.step(same), 7))
		if math.Abs(height+step) > 7 {
			step = -step
		}
		turns = append(turns, turn{at, min(glide(), pace/6), step})
		p.slurs = append(p.slurs, at)
		height += step
		at += max(shortest, pace*p.spread(0.5, 2))
	}
	return turns
}

// bendAt returns the semitones that some turns have added by a time.
func bendAt(turns []turn, t float64) (bend float64) {
	for _, one := range turns {
		bend += one.semitones * (1 + math.Tanh((t-one.at)/one.seconds)) / 2
	}
	return bend
}

// slur makes a melody legato. Either its notes lose their attacks, or each is bent into several.
func (p *player) slur(m *melody) {
	play := m.play
	if p.chance(0.4) {
		m.style, m.release = legato, p.spread(0.006, 0.04)
		m.next = func(hz float64) float64 { return hz * semitones(p.step(0.05)) }
		m.play = func(hz float64, hops int) ([]float32, []float64) {
			skipped := hopsIn(p.between(0.1, 0.4))
			x, pitch := play(hz, hops+skipped)
			fadeIn(x[skipped*Hop:], p.spread(0.008, 0.06))
			return x[skipped*Hop:], pitch[skipped:]
		}
		return
	}
	pace := min(m.pace, 0.6)
	m.pace = pace * p.between(1.5, 5)
	m.style = legato + style(p.IntN(2))
	m.play = func(hz float64, hops int) ([]float32, []float64) {
		x, pitch := play(hz, min(Hops, hops*3/2))
		turns := p.turns(hops-hopsIn(5*m.release), pace, 0, func() float64 { return p.spread(0.002, 0.025) })
		x, pitch = warp(x, pitch, hops, func(t float64) float64 { return semitones(bendAt(turns, t)) })
		for _, one := range turns {
			dip, change, seconds := p.maybe(0.6, p.between(0, 12)), p.normal(0, 2), p.spread(0.008, 0.03)
			shape(x, func(t float64) float64 {
				away := (t - one.at) / seconds
				return gain(change*(1+math.Tanh(away))/2 - dip*math.Exp(-away*away))
			})
			addAt(x, int(one.at*Rate), p.tick(), p.maybe(0.3, rms(x)*gain(p.between(-25, -5))))
		}
		return x, pitch
	}
}

// bow makes each note of a melody swell slowly. Until its string speaks, the bow may scrape, the body may ring at a pitch
// of its own, or the note may sound its octave.
func (p *player) bow(m *melody) {
	play, bodyHz := m.play, p.spread(90, 480)
	m.style, m.release, m.softestDB, m.pace = legato, p.spread(0.004, 0.03), -14, p.spread(0.25, 0.8)
	m.next = func(hz float64) float64 {
		return hz * semitones(p.oneOf(p.step(0.25), p.step(0.25), -12, 12, math.Round(p.between(-24, 24))))
	}
	m.play = func(hz float64, hops int) ([]float32, []float64) {
		skipped := hopsIn(p.maybe(0.6, p.between(0.1, 0.4)))
		x, pitch := play(hz, hops+skipped)
		x, pitch = x[skipped*Hop:], pitch[skipped:]
		size, speaks, softDB := rms(x), p.spread(0.02, 0.16), p.between(-20, -2)
		if p.chance(0.2) { // half a period later, only the even partials are in phase
			echo := slices.Clone(x)
			shape(echo, func(t float64) float64 { return math.Exp(-math.Pow(t/speaks, 4)) })
			addAt(x, int(Rate/hz/2), echo, 1)
		}
		shape(x, func(t float64) float64 { return gain(softDB * math.Exp(-t/speaks)) })
		scrape := make([]float32, len(x))
		addPartial(scrape, constant(len(pitch), bodyHz*p.between(0.98, 1.02)), 1, constant(len(pitch), 0), 0)
		atLevel(scrape, p.oneOf(-60, p.between(-15, 0)))
		addAt(scrape, 0, atLevel(smooth(p.white(len(x)), p.spread(300, 4000)), p.between(-35, -8)), 1)
		shape(scrape, func(t float64) float64 { return math.Exp(-math.Pow(t/speaks, 2)) })
		addAt(x, 0, scrape, size)
		fadeIn(x, p.spread(0.005, 0.05))
		return x, pitch
	}
}

// warp plays a note at a speed that varies with time, for up to so many hops.
func warp(x []float32, pitch []float64, hops int, speed curve) (y []float32, warped []float64) {
	for at := 0.0; len(warped) < hops; {
		step := speed(float64(len(warped)) * hopSeconds)
		if int(at+Hop*step)+1 >= len(x) {
			break
		}
		warped = append(warped, step*pitch[int(at)/Hop])
		for range Hop {
			i := int(at)
			y = append(y, x[i]+(x[i+1]-x[i])*float32(at-float64(i)))
			at += step
		}
	}
	return y, warped
}

// beating returns an instrument whose notes waver in loudness: each is a pair of nearly equal ones, or has a tremolo.
func (d dice) beating(play instrument) instrument {
	tremolo := d.maybe(0.25, d.between(0.1, 0.7))
	return func(hz float64, hops int) ([]float32, []float64) {
		x, pitch := play(hz, min(Hops, hops*21/20+2))
		rate := d.spread(0.5, 9)
		if tremolo > 0 {
			shape(x, func(t float64) float64 { return 1 + tremolo*math.Sin(2*math.Pi*rate*t) })
		} else {
			other, _ := warp(x, pitch, hops, func(float64) float64 { return 1 + min(rate/hz, 0.02) })
			addAt(x, d.IntN(int(Rate/hz)), other, gain(-d.spread(0.3, 10)))
		}
		hops = min(hops, len(pitch))
		return x[:hops*Hop], pitch[:hops]
	}
}

// song returns a singer, each of whose strokes is one breath. A note begins with a new syllable or a new pitch.
func (p *player) song() instrument {
	pace := p.spread(0.17, 0.8)
	var closed []float64
	intonation := func(hz float64, hops int, jitter float64) []float64 {
		turns := p.turns(hops, pace, 0.25, func() float64 { return p.spread(0.012, 0.08) })
		closed = p.syllables(turns, hops)
		seconds := float64(hops) * hopSeconds
		scoop, scoopSeconds, fall := p.normal(-0.5, 1.5), p.spread(0.02, 0.1), p.normal(-0.3, 1.7)
		vibrato, vibratoHz := p.maybe(0.5, p.between(0, 0.9)), p.between(4.5, 7)
		drift, roughness := p.wander(seconds, p.between(3, 9), p.between(0.05, 0.3)), p.wander(seconds, 90, jitter/2)
		overshoot := p.between(0, 0.3)
		return perHop(hops, func(t float64) float64 {
			bend := scoop*math.Exp(-t/scoopSeconds) + fall*math.Exp((t-seconds)/0.04) + drift(t) + roughness(t)
			bend += (1+overshoot)*bendAt(turns, t) - overshoot*bendAt(turns, t-0.09)
			return hz * semitones(bend+vibrato*math.Sin(2*math.Pi*vibratoHz*t)*min(1, t/0.3))
		})
	}
	return p.singer(intonation, func(int) []float64 { return closed })
}

// syllables returns how far the mouth is closed at each hop. It closes for a consonant just before most of the turns,
// whose glides it moves into that. It may also close at the end, which begins no note.
func (d dice) syllables(turns []turn, hops int) []float64 {
	closed := make([]float64, hops)
	consonant := func(from, seconds, depth float64) {
		for i, length := 0, hopsIn(seconds); i < length; i++ {
			if hop := hopsIn(from) + i; hop >= 0 && hop < hops {
				closed[hop] = depth * min(1, 1.5*math.Pow(math.Sin(math.Pi*float64(i)/float64(length)), 2))
			}
		}
	}
	for i := range turns {
		if one := &turns[i]; one.semitones == 0 || d.chance(0.55) {
			seconds := d.spread(0.04, 0.16)
			consonant(one.at-seconds*d.between(0.6, 0.9), seconds, d.oneOf(1, 1, d.between(0.6, 3)))
			one.at -= seconds * d.between(0, 0.3)
		}
	}
	if seconds := d.spread(0.1, 0.4); d.chance(0.3) {
		consonant(float64(hops)*hopSeconds-seconds/2, seconds, 1)
	}
	return closed
}
