package scene

import "math"

// playPianoEnd plays the lowest or the highest keys of a piano, which are the least like other notes.
func (s *stage) playPianoEnd() {
	m := s.melody(s.hammered(), s.oneOf(1600, 2800), 4400)
	m.pace, m.style = s.spread(0.4, 1.6), legato
	if s.chance(0.27) {
		bass := s.stringed()
		bass.tilt, bass.roughness, bass.corner, bass.evenCut = s.between(-2, 8), s.between(3, 8), s.spread(60, 250), 0
		bass.stiffness, bass.decay, bass.vibrato, bass.mistuning = s.spread(1e-4, 1e-3), s.spread(3, 15), 0, 0
		m = s.melody(s.pluck(bass), 26, 60)
	}
	m.partnered, m.extras = false, nil
	s.perform(m)
}

// hammered returns a piano's top keys. Each has up to three strings that are not quite in tune, and dies
// almost as fast as the hammer's knock, which rings in the soundboard and may be far louder.
func (d dice) hammered() instrument {
	knockDB, knockDecay, soundboard := d.between(4, 26), d.spread(70, 200), d.woody(d.spread(600, 3000))
	return func(hz float64, hops int) ([]float32, []float64) {
		x, pitch := make([]float32, hops*Hop), constant(hops, hz)
		decay, slowAfter := d.spread(50, 150)*hz/3500, d.spread(0.2, 1.5)
		for range 1 + d.IntN(3) {
			detuning, db, fall := semitones(d.normal(0, d.spread(0.01, 0.15))), d.normal(0, 3), d.between(12, 40)
			for k := 1.0; k <= 3; k++ {
				envelope := func(t float64) float64 { return db - fall*(k-1) - decay*math.Sqrt(k)*min(t, 0.4*t+slowAfter) }
				addPartial(x, pitch, detuning*stiffRatio(k, hz*hz/1e9), perHop(hops, envelope), d.Float64())
			}
		}
		fadeIn(x, 0.002)

		knock := d.excerpt(soundboard, min(len(x), Rate))
		for range d.IntN(12) { // its lasting modes, and other strings that it shakes
			mode := constant(len(knock)/Hop, d.between(-18, 2))
			addPartial(knock, constant(len(mode), d.spread(100, 1800)), 1, mode, 0)
		}
		shape(knock, func(t float64) float64 { return gain(-knockDecay * min(t, 0.4*t+slowAfter/2)) })
		fadeIn(knock, d.spread(0.001, 0.02))
		addAt(knock, 0, d.knock(d.spread(0.04, 0.25), 60, 2500, 40), peak(knock)*d.spread(0.2, 2))
		attack := min(len(knock), Rate/10)
		addAt(x, 0, knock, rms(x[:attack])/rms(knock[:attack])*gain(min(knockDB, 14*math.Log2(hz/1200))))
		return x, pitch
	}
}
