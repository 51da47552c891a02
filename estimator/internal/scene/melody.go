package scene

import "math"

// A style says how the notes of a melody follow each other.
type style uint8

const (
	ringing style = iota // each rings on under the next
	legato
	detached
)

// A melody describes notes that each take over from the last.
type melody struct {
	play      instrument
	low, high float64 // Hz
	pace      float64 // seconds from one note to the next, roughly
	style     style
	release   float64                    // seconds
	softestDB float64                    // of a note, where the loudest are at 3
	partnered bool                       // it is played in two parts
	next      func(hz float64) float64   // the note that follows one
	extras    func(n stroke, src source) // adds to a note, unless it is nil
}

// melody returns a melody with the usual choices for an instrument.
func (s *stage) melody(play instrument, low, high float64) melody {
	m := melody{
		play: play, low: low, high: high,
		pace: s.spread(0.2, 6), style: style(s.weighted(4, 3, 3)), release: s.spread(0.005, 0.08), partnered: s.chance(0.03),
		softestDB: s.oneOf(-6, -6, -14),
	}
	if m.style == ringing {
		m.pace = s.spread(0.3, 3)
	}
	m.next = func(hz float64) float64 {
		return hz * semitones(s.oneOf(-19, -12, -12, -7, -5, -5, -4, -3, -2, -2, -1, 0, 1, 2, 2, 3, 4, 5, 5, 7, 12, 12, 19))
	}
	if m.style == ringing && s.chance(0.35) {
		m.next = s.arpeggio(low, high)
		m.pace = s.spread(0.25, 1)
	}
	m.extras = s.intrude
	return m
}

// arpeggio returns steps that go up and down across the strings, mostly by one interval.
// The notes that ring together then have partials in common with a note that nobody played.
func (d dice) arpeggio(low, high float64) func(hz float64) float64 {
	usual, direction := d.oneOf(5, 5, 5, 7, 4), d.oneOf(-1, 1)
	return func(hz float64) float64 {
		step := d.oneOf(usual, usual, usual, 4, 3)
		if next := hz * semitones(direction*step); next < low || next > high || d.chance(0.15) {
			direction = -direction
		}
		return hz * semitones(direction*step)
	}
}

// perform plays a melody to the end of the scene.
func (s *stage) perform(m melody) {
	const shortest = 40 // hops that are left for the last note
	n := stroke{hz: s.spread(m.low, m.high), start: hopsIn(s.maybe(0.7, s.between(0, 1.5))), release: m.release}
	var last source
	for n.start < Hops-shortest {
		gap := hopsIn(max(m.pace, 20/n.hz) * s.spread(0.6, 1.6))
		n.hold = s.hold(m, gap)
		n.db = s.between(m.softestDB, 3)
		if soon := n.start + 25; last.pitch != nil && last.pitch[soon] > 0 { // it must not be lost under the last note
			n.db = max(n.db, last.db[soon]+s.between(-5, 4))
		}
		last = s.play(s.played, lead, m.play, n)
		if m.partnered {
			s.accompany(m, n)
		}
		if m.extras != nil {
			m.extras(n, last)
		}
		n.start += gap
		n.hz = m.next(n.hz)
		if n.hz < m.low || n.hz > m.high || s.chance(0.1) {
			n.hz = s.spread(m.low, m.high)
		}
	}
}

// hold returns the hops for which a note is held, if the next comes after gap.
func (s *stage) hold(m melody, gap int) int {
	switch m.style {
	case detached:
		return int(float64(gap) * s.between(0.4, 0.95))
	case legato:
		return gap
	default:
		return (2 + s.IntN(4)) * gap
	}
}

// accompany plays a second note together with n. Many of the intervals are pure, so that the two share a period.
func (s *stage) accompany(m melody, n stroke) {
	ratio := s.oneOf(3.0/2, 3.0/2, 3.0/2, 4.0/3, 4.0/3, 5.0/4, 6.0/5, 5.0/3, s.between(1.06, 1.3), s.between(1.06, 1.9))
	ratio *= semitones(s.maybe(0.5, s.normal(0, 0.12)))
	if s.chance(0.5) {
		ratio = 1 / ratio
	}
	n.hz = min(n.hz*ratio, topHz)
	n.db -= s.oneOf(s.between(0, 10), s.between(4, 8), s.between(4, 24))
	s.play(s.played, partner, m.play, n)
}

// playPairs plays two notes at a time.
func (s *stage) playPairs() {
	sine := s.oscillator(func(k float64) float64 { return max(0, 2-k) })
	m := s.melody([...]instrument{sine, s.blown(), s.pluck(s.stringed())}[s.weighted(4, 3, 3)], 90, 1200)
	m.pace, m.style, m.partnered = s.spread(0.5, 4), legato+style(s.IntN(2)), true
	s.perform(m)
}

// intrude sometimes adds a weak later note, which must not take over from n.
func (s *stage) intrude(n stroke, src source) {
	at := n.start + hopsIn(s.between(0.12, 1))
	if at >= min(n.start+n.hold, Hops-40) || !s.chance(0.25) {
		return
	}
	play := s.pluck(s.stringed())
	if s.chance(0.3) {
		play = s.steady
	}
	hz := min(max(n.hz*math.Exp2(s.between(-1.2, 1.2)), 30), 4000)
	s.play(s.played, background, play, stroke{hz, src.db[at] - s.between(11, 26), at, 60, 0.15})
}

// sing plays a singer or a speaker.
func (s *stage) sing(speaking bool) {
	m := s.melody(s.voice(speaking), 75, 800)
	m.pace, m.style, m.release, m.softestDB, m.partnered = s.spread(0.25, 1.8), detached, 0.001, -12, false
	if speaking {
		m.high, m.pace = 300, s.spread(0.15, 0.4)
	}
	m.next = func(hz float64) float64 { return hz * semitones(s.normal(0, 3)) }
	m.extras = func(n stroke, _ source) {
		if s.chance(0.6) {
			hiss := s.consonant()
			addAt(s.played, max(0, n.start*Hop-len(hiss)*4/5), hiss, gain(n.db-s.between(3, 28)))
		}
	}
	s.tailDB = 12
	s.perform(m)
}

// tuneGuitar plucks a guitar's open strings, and lets each ring. The others ring in sympathy, and outlast it.
func (s *stage) tuneGuitar() {
	open := []float64{82.41, 110, 146.83, 196, 246.94, 329.63}
	for i := range open {
		open[i] *= semitones(s.normal(0, 0.2))
	}
	guitar := s.stringed()
	guitar.tilt, guitar.corner, guitar.evenCut = s.between(3, 16), s.spread(70, 250), 0
	guitar.stiffness, guitar.decay, guitar.vibrato, guitar.mistuning = s.spread(1e-5, 2e-4), s.spread(4, 22), 0, 0
	guitar.oddCut = s.maybe(0.22, s.between(8, 24))
	sympathetic := guitar
	sympathetic.tilt, sympathetic.decay, sympathetic.attack = s.between(6, 18), s.spread(2, 6), 0.03

	m := s.melody(s.pluck(guitar), 78, 345)
	m.pace, m.style, m.partnered = s.spread(1.5, 7), legato, false
	if s.chance(0.5) {
		m.pace, m.style = s.spread(0.35, 1.8), ringing
	}
	m.next = func(float64) float64 { return s.oneOf(open...) }
	if s.chance(0.4) { // one string after another
		last, direction := s.IntN(len(open)), 1+(len(open)-2)*s.IntN(2)
		m.next = func(float64) float64 {
			last = (last + direction) % len(open)
			return open[last]
		}
	}
	m.extras = func(n stroke, _ source) {
		for _, hz := range open {
			if math.Abs(math.Log2(hz/n.hz)) > 0.15 && s.chance(0.25) {
				s.play(s.played, background, s.pluck(sympathetic), stroke{hz, n.db - s.between(15, 35), n.start, n.hold, n.release})
			}
		}
	}
	s.perform(m)
}

// pipe plays a chanter over its drones. Its scale is just, so that many of its notes are near their harmonics.
func (s *stage) pipe() {
	tonic := s.spread(200, 600)
	for i, octaves := range []float64{1, 2} {
		if i == 0 || s.chance(0.6) {
			s.drone(tonic/math.Exp2(octaves), s.between(-16, -4))
		}
	}
	m := s.melody(s.blown(), 0.85*tonic, 2.05*tonic)
	m.pace, m.style, m.release, m.partnered = s.spread(0.15, 2), legato, 0.005, false
	m.next = func(float64) float64 {
		return tonic * s.oneOf(7.0/8, 1, 9.0/8, 5.0/4, 4.0/3, 3.0/2, 5.0/3, 7.0/4, 2) * semitones(s.normal(0, 0.08))
	}
	s.perform(m)
}

// overblow slurs notes up an octave or a twelfth. The overtone's own partials go straight on, and the others stop.
func (s *stage) overblow() {
	for start := hopsIn(s.between(0, 0.5)); start < Hops-500; {
		hz, order := s.spread(80, 700), 2+s.IntN(2)
		db := s.partialLevels(timbre{tilt: s.between(4, 9), roughness: 3, body: s.equalizer(2, 10), corner: 50}, hz)
		part := func(overtone bool) instrument {
			return func(named float64, hops int) ([]float32, []float64) {
				x, pitch := make([]float32, hops*Hop), constant(hops, hz)
				for i, level := range db {
					if overtone == ((i+1)%order == 0) {
						addPartial(x, pitch, float64(i+1), constant(hops, level), s.Float64())
					}
				}
				return x, constant(hops, named)
			}
		}
		low, high := hopsIn(s.between(0.3, 1)), hopsIn(s.between(0.3, 1))
		s.play(s.played, lead, part(true), stroke{float64(order) * hz, s.between(-8, 0), start, low + high, 0.01})
		s.play(s.played, lead, part(false), stroke{hz, 0, start, low, s.spread(0.002, 0.03)})
		if s.chance(0.5) { // the old note rings on faintly, and the player's finger knocks
			s.play(s.played, background, part(false), stroke{hz, s.between(-42, -22), start, low + high, 0.01})
			addAt(s.played, (start+low)*Hop, s.tick(), s.between(0, 6))
		}
		start += low + high + hopsIn(s.between(0.05, 0.3))
	}
}

// generate plays a signal generator, whose tones start and stop at once.
func (s *stage) generate(low, high float64) {
	m := s.melody(s.generator(), low, high)
	m.pace, m.style, m.release, m.partnered = s.spread(0.2, 8), legato+style(s.weighted(1, 2)), 1e-4, false
	m.extras = nil
	s.tailDB = 0
	s.perform(m)
}
