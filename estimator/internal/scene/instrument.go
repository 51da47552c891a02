package scene

import (
	"math"
	"slices"
)

// An instrument plays a note at about hz for so many hops. It returns the samples, and the pitch at each hop.
type instrument func(hz float64, hops int) (x []float32, pitch []float64)

// A timbre is how the partials of a synthetic instrument compare.
type timbre struct {
	tilt      float64 // dB an octave
	roughness float64 // dB from one partial to the next, at random
	body      curve   // from Hz to dB
	evenCut   float64 // dB, as on a clarinet
	oddCut    float64 // dB, for notes under 140 Hz, as where a small microphone hears a low string
	highest   int     // partial, or 0 for no limit
	corner    float64 // Hz under which it radiates little
}

func (d dice) timbre() timbre {
	return timbre{
		tilt: d.between(0, 14), roughness: d.between(1, 7), body: d.equalizer(d.between(0, 7), 30),
		evenCut: d.maybe(0.12, d.between(0, 25)), corner: d.spread(30, 900),
		oddCut: d.maybe(0.08, d.between(8, 24)), highest: int(d.maybe(0.15, d.between(3, 9))),
	}
}

// partialLevels returns the level of each partial of a note, in dB under the strongest.
func (d dice) partialLevels(t timbre, hz float64) []float64 {
	most := 36
	if hz < 60 {
		most = 56
	}
	if t.highest > 0 && hz > 60 {
		most = t.highest
	}
	db := make([]float64, max(1, min(most, int(topHz/hz))))
	towering, by := d.IntN(3), 0.0 // partial 2, partial 3, or all the even ones
	if hz < 400 {
		by = d.maybe(0.2, d.between(5, 22))
	}
	for i := range db {
		k, even := float64(i+1), i%2 == 1
		db[i] = d.normal(t.body(k*hz), t.roughness) - t.tilt*min(1, hz/80)*math.Log2(k)
		db[i] -= decibels(1 + math.Pow(t.corner/(k*hz), 4))
		if even {
			db[i] -= t.evenCut
		} else if hz < 140 && t.evenCut == 0 {
			db[i] -= t.oddCut
		}
		if towering == 2 && even || towering < 2 && i == towering+1 {
			db[i] += by
		}
	}
	top := slices.Max(db)
	for i := range db {
		db[i] -= top
	}
	// The higher the note, the less weak a real instrument's fundamental can be.
	db[0] = max(db[0], through([]float64{-50, -50, -28, -15})(math.Log2(hz/60)))
	if len(db) > 2 && t.oddCut > 0 {
		db[2] = max(db[2], -28)
	}
	if len(db) > 4 && t.tilt < 9 && d.chance(0.06) {
		db[0] -= 60
	}
	return db
}

// contour returns the pitch of a played note at each hop. vibrato and unsteadiness are in semitones.
func (d dice) contour(hz float64, hops int, vibrato, unsteadiness float64) []float64 {
	vibratoHz, start, settling := d.between(4, 7), d.between(-0.2, 0.4), d.spread(0.02, 0.2)
	drift := d.wander(float64(hops)*hopSeconds, 8, unsteadiness)
	slide, slideAt, slideSeconds := d.maybe(0.1, d.between(-4, 4)), d.between(0.1, 1), d.spread(0.03, 0.5)
	if d.gentle {
		slide, slideSeconds = slide/2, 0.12+slideSeconds/2
	}
	return perHop(hops, func(t float64) float64 {
		bend := vibrato*math.Sin(2*math.Pi*vibratoHz*t)*min(1, t/0.3) + start*math.Exp(-t/settling) + drift(t)
		return hz * semitones(bend+slide*min(max((t-slideAt)/slideSeconds, 0), 1))
	})
}

// phases returns a source of starting phases, which are sometimes all the same.
func (d dice) phases() func() float64 {
	if d.chance(0.3) {
		return func() float64 { return 0 }
	}
	return d.Float64
}

// stiffRatio returns partial k's frequency over the first's, for a string of inharmonicity b.
func stiffRatio(k, b float64) float64 { return k * math.Sqrt((1+b*k*k)/(1+b)) }

func fadeIn(x []float32, seconds float64) {
	n := min(len(x), int(seconds*Rate))
	for i := range n {
		x[i] *= float32(i) / float32(n)
	}
}

// A stringed describes an instrument whose notes are plucked or struck, and then die away.
type stringed struct {
	timbre
	stiffness float64 // the inharmonicity at 200 Hz
	decay     float64 // dB a second at 200 Hz
	thump     float64 // dB of the body's knock, against the note's peak
	bodyHz    float64 // the lowest mode of the body, or 0 if it does not ring
	vibrato   float64 // semitones
	mistuning float64 // semitones by which an overtone may be off, as on a handpan
	attack    float64 // seconds
}

func (d dice) stringed() stringed {
	s := stringed{
		timbre: d.timbre(), stiffness: d.spread(2e-5, 1e-3), decay: d.spread(2, 30), thump: d.between(-25, 0),
		vibrato: d.maybe(0.1, d.between(0, 0.6)), attack: d.spread(0.001, 0.008), bodyHz: d.maybe(0.3, d.spread(80, 260)),
	}
	if d.chance(0.06) {
		s.tilt, s.corner, s.mistuning = d.between(6, 18), d.spread(30, 400), d.between(0.1, 0.4)
	}
	return s
}

// pluck returns the instrument that s describes.
func (d dice) pluck(s stringed) instrument {
	return func(hz float64, hops int) ([]float32, []float64) {
		x, pitch, phase := make([]float32, hops*Hop), d.contour(hz, hops, s.vibrato, 0), d.phases()
		stiffness := s.stiffness * math.Pow(max(1, hz/200), 1.2)
		decay := d.decays(s.decay, hz, hops)
		for i, db := range d.partialLevels(s.timbre, hz) {
			k := float64(i + 1)
			ratio := stiffRatio(k, stiffness) * semitones(d.normal(0, s.mistuning)*min(1, k-1))
			addPartial(x, pitch, ratio, decay(k, db), phase())
		}
		fadeIn(x, s.attack)
		size := peak(x)
		if d.chance(0.7) {
			addAt(x, 0, d.knock(d.spread(0.005, 0.12), 70, d.spread(300, 3000), 16), size*gain(s.thump))
		}
		if s.bodyHz > 0 {
			addAt(x, 0, d.thud(s.bodyHz), size*gain(s.thump))
		}
		if hz > 1000 && d.chance(0.8) { // a piano's top keys are mostly hammer
			knock := d.knock(d.spread(0.03, 0.25), 60, d.spread(500, 2500), 40)
			addAt(x, 0, knock, size*gain(d.between(0, 8+8*math.Log2(hz/1000))))
		}
		return x, pitch
	}
}

// decays returns a function that gives the level at each hop of partial k, which starts at db.
// Upper partials die sooner, all die more slowly after a while, and those of a pair of strings beat.
func (d dice) decays(dbPerSecond, hz float64, hops int) func(k, db float64) []float64 {
	if hz > 1500 {
		dbPerSecond += d.between(0, 25)
	}
	dbPerSecond *= math.Sqrt(hz/200) * d.spread(0.35, 1.3)
	dullHz, slowAfter := d.spread(700, 9000), d.spread(0.2, 3)
	swayHz, swayDB := d.spread(1, 10), d.between(0, 3.5)
	beatHz := d.maybe(0.4, d.spread(0.1, 2)*math.Sqrt(hz/300))
	oddHaste := 1 + d.maybe(0.17, d.between(0.5, 4)) // what is left may then look like the octave
	lowHaste := d.maybe(0.2, d.between(1, 6))        // or like a high partial alone
	return func(k, db float64) []float64 {
		rate := dbPerSecond * d.spread(0.5, 2) * (1 + math.Pow((k-0.7)*hz/dullHz, 1.5))
		rate *= 1 + lowHaste/k
		if int(k)%2 == 1 {
			rate *= oddHaste
		}
		sway, second := d.wander(float64(hops)*hopSeconds, swayHz, swayDB), d.between(0.3, 1)
		return perHop(hops, func(t float64) float64 {
			level := db - rate*min(t, 0.3*t+slowAfter)
			if level < -110 {
				return silentDB
			}
			if beatHz > 0 {
				level += decibels(1 + second*second + 2*second*math.Cos(2*math.Pi*beatHz*k*t))
			}
			return level + sway(t)
		})
	}
}

// blown returns a wind, brass or bowed instrument.
func (d dice) blown() instrument {
	sound, vibrato, attack := d.timbre(), d.maybe(0.5, d.between(0, 0.6)), d.spread(0.005, 0.12)
	scrape, scrapeDB := smooth(d.white(Samples), 3000), d.between(-50, -15)
	if d.chance(0.4) { // a bow's noise rings in the body, and may bury a high note's fundamental
		scrape, scrapeDB = d.woody(d.spread(200, 1500)), d.between(-22, 0)
	}
	return func(hz float64, hops int) ([]float32, []float64) {
		x, pitch, phase := make([]float32, hops*Hop), d.contour(hz, hops, vibrato, d.between(0, 0.06)), d.phases()
		swayHz, swayDB, late := d.spread(1, 10), d.between(0, 3.5), d.between(0, 15)
		fading := perHop(hops, func(t float64) float64 { return math.Exp(-t / attack) })
		for i, db := range d.partialLevels(sound, hz) {
			k := float64(i + 1)
			envelope := perHop(hops, d.wander(float64(hops)*hopSeconds, swayHz, swayDB))
			delay := late * math.Log2(k) // upper partials speak late
			for hop := range envelope {
				envelope[hop] += db - delay*fading[hop]
			}
			addPartial(x, pitch, k, envelope, phase())
		}
		addAt(x, 0, d.excerpt(scrape, len(x)), rms(x)/rms(scrape)*gain(scrapeDB-max(0, 6*math.Log2(400/hz))))
		fadeIn(x, attack)
		if d.chance(0.2) {
			addAt(x, 0, d.knock(d.spread(0.005, 0.12), 70, d.spread(300, 3000), 16), peak(x)*gain(d.between(-25, 0)))
		}
		return x, pitch
	}
}

// A Sample is one recorded note, at [Rate].
type Sample struct {
	Hz    float64
	Sound []float32
}

// A Bank has the notes of several recorded instruments, each from its lowest note to its highest.
type Bank [][]Sample

// sampled returns an instrument that plays the nearest of some recorded notes.
func sampled(notes []Sample) instrument {
	return func(hz float64, hops int) ([]float32, []float64) {
		note := slices.MinFunc(notes, func(a, b Sample) int {
			return int(1e6 * (math.Abs(math.Log(a.Hz/hz)) - math.Abs(math.Log(b.Hz/hz))))
		})
		hops = min(hops, len(note.Sound)/Hop)
		x, end := slices.Clone(note.Sound[:hops*Hop]), float64(len(note.Sound))/Rate
		shape(x, func(t float64) float64 { return min(1, (end-t)/0.05) })
		return x, constant(hops, note.Hz)
	}
}
