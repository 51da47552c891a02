package estimator_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
)

var (
	saw    = timbre(func(k int, _ float64) float64 { return 0.2 / float64(k) })
	square = timbre(func(k int, _ float64) float64 { return 0.3 * float64(k%2) / float64(k) })
)

// wrong returns a test for readings that name another note than hz.
func wrong(hz float64) func(estimator.Reading) bool {
	return func(r estimator.Reading) bool { return pitched(r) && off(r, hz) > 50 }
}

func TestEveryWaveformReadsToATenthOfACent(t *testing.T) {
	for name, sound := range map[string]timbre{
		"saw": saw, "square": square,
		"pulse":            func(k int, _ float64) float64 { return 0.2 * math.Sin(0.1*math.Pi*float64(k)) / float64(k) },
		"weak fundamental": partials(0.03, 0.3, 0.15, 0.1, 0.06),
		"no fundamental":   partials(0, 0.2, 0.15, 0.1, 0.08, 0.06),
		"1% distortion":    partials(0.5, 0.005, 0.002),
		"0.1% distortion":  partials(0.5, 0.0005, 0.0005),
		"faint":            partials(0.002),
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudio(rate)
			for _, hz := range s.across(40, 2500, 6) {
				atMost(t, "cents", hz, s.track(t, 256, s.tone(0.7, hz, sound)).from(0.5).worst(hz), 0.1)
			}
		})
	}
}

func TestOffsetClippingAndHumDoNotBendTheReading(t *testing.T) {
	for name, spoil := range map[string]func(v, t float64) float64{
		"offset":       func(v, _ float64) float64 { return v + 0.3 },
		"small offset": func(v, _ float64) float64 { return v + 0.003 },
		"clipped":      func(v, _ float64) float64 { return max(-0.9, min(0.9, 4*v)) },
		"hum":          func(v, t float64) float64 { return v + 0.015*math.Sin(2*math.Pi*50*t) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudio(rate)
			for _, hz := range s.across(130, 2500, 6) {
				x := s.tone(0.9, hz, sine)
				for n, v := range x {
					x[n] = spoil(v, float64(n)/rate)
				}
				atMost(t, "cents", hz, s.track(t, 256, x).from(0.6).worst(hz), 0.1)
			}
		})
	}
}

func TestASquareWithHardEdgesIsNotTakenForItsAliases(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(1000, 6000, 8) {
		x := s.tone(0.3, hz, sine)
		for n, v := range x {
			x[n] = math.Copysign(0.4, v)
		}
		k := s.track(t, 256, x).from(0.05)
		atMost(t, "share wrong", hz, k.share(wrong(hz)), 0)
		atMost(t, "share missing", hz, 1-k.share(pitched), 0.05)
	}
}

func TestTheRingingOfALowSquareIsNotTheNote(t *testing.T) {
	s := newStudio(8000)
	for _, hz := range []float64{20, 23.3, 31, 47} {
		x := s.silence(1)
		for k := 1.0; k*hz < 3600; k += 2 {
			for n := range x {
				x[n] += 0.4 / k * math.Sin(2*math.Pi*k*hz*float64(n)/s.rate)
			}
		}
		k := s.track(t, 40, slices.Concat(s.silence(0.1), x))
		atMost(t, "share wrong", hz, k.share(wrong(hz)), 0.01)
		atMost(t, "cents", hz, k.from(0.6).worst(hz), 0.1)
	}
}

func TestARichToneIsNamedInAboutTwoCycles(t *testing.T) {
	s := newStudio(rate)
	var cycles []float64
	for _, hz := range s.across(41, 440, 12) {
		k := s.track(t, 16, slices.Concat(s.silence(0.03), s.tone(0.12, hz, saw)))
		cycles = append(cycles, (k.settles(hz, 5)-0.03)*hz)
		atMost(t, "share wrong", hz, k.share(wrong(hz)), 0)
	}
	slices.Sort(cycles)
	atMost(t, "75th percentile of cycles", 0, cycles[8], 2.2)
}

// formant returns a timbre whose partials of hz are shaped by one resonance.
func formant(hz, centre float64) timbre {
	return func(k int, _ float64) float64 { return 0.1 / (1 + math.Pow(2*math.Log2(float64(k)*hz/centre), 2)) }
}

func TestInstrumentsAreNamedThroughTheirNoise(t *testing.T) {
	for _, c := range []struct {
		name      string
		low, high float64
		sound     func(hz float64) timbre
		noise     float64
	}{
		{"tuba: fundamental 25 dB down", 29, 110, func(hz float64) timbre { return formant(hz, 250) }, 0.002},
		{"bassoon", 58, 300, func(hz float64) timbre { return formant(hz, 500) }, 0.002},
		{"oboe", 233, 900, func(hz float64) timbre { return formant(hz, 1200) }, 0.002},
		{"clarinet: odd partials", 73, 1500, func(float64) timbre { return square }, 0.005},
		{"flute: breath", 262, 2100, func(float64) timbre { return partials(0.3, 0.1, 0.03) }, 0.04},
		{"violin's top octave: bow noise", 1760, 3520, func(float64) timbre { return saw }, 0.03},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newStudio(44100)
			for _, hz := range s.across(c.low, c.high, 4) {
				vibrato := func(t float64) float64 { return hz * math.Exp2(math.Sin(2*math.Pi*5.5*t)/80) }
				k := s.track(t, 128, s.hiss(slices.Concat(s.silence(0.05), s.play(0.4, vibrato, c.sound(hz))), c.noise))
				atMost(t, "share wrong", hz, k.share(wrong(hz)), 0.02)
				atMost(t, "cycles or ms to lock", hz, (k.settles(hz, 50)-0.05)*min(hz, 200), 4)
			}
		})
	}
}

func TestAThumpUnderTheAttackIsNotTheNote(t *testing.T) {
	s := newStudio(rate)
	for _, multiple := range []float64{3, 5, 6, 9} {
		hz := 98 * multiple
		x := mix(s.tone(0.4, hz, partials(0.15, 0.12, 0.05, 0.03)),
			s.tone(0.4, 98, func(k int, t float64) float64 { return partials(0.2)(k, t) * math.Exp(-t/0.05) }))
		k := s.track(t, 128, slices.Concat(s.silence(0.05), x))
		atMost(t, "share wrong", hz, k.share(wrong(hz)), 0.06)
		atMost(t, "seconds to lock", hz, k.settles(hz, 50)-0.05, 0.12)
	}
}

func TestAPluckedStringKeepsItsOctaveAsItDies(t *testing.T) {
	pluck := func(k int, t float64) float64 { // the odd partials end 30 dB under the even ones
		return partials(0.3, 0.3, 0.1, 0.08)(k, t) * math.Exp(-t*(1+2*float64(k%2)))
	}
	s := newStudio(16000)
	for _, hz := range s.across(80, 400, 4) {
		atMost(t, "cents", hz, s.track(t, 80, s.hiss(s.tone(1.75, hz, pluck), 0.0005)).from(0.08).worst(hz), 10)
	}
}

func TestAPlayedLeapOfAnOctaveIsFollowed(t *testing.T) {
	fading := func(k int, t float64) float64 { return saw(k, t) * math.Exp(-2*t) }
	softer := func(k int, t float64) float64 { return saw(k, t) * math.Exp(-1.2) }
	s := newStudio(rate)
	for _, leap := range [][2]float64{{220, 440}, {440, 220}, {147, 441}, {660, 220}} {
		k := s.track(t, 128, slices.Concat(s.tone(0.6, leap[0], fading), s.tone(0.2, leap[1], softer)))
		atMost(t, "seconds", leap[1], k.settles(leap[1], 5)-0.6, 0.05)
	}
}

func TestASoftNoteAfterALoudOneIsNamedButTheHumBetweenIsNot(t *testing.T) {
	soft := func(k int, t float64) float64 { return saw(k, t) / 70 }
	s := newStudio(rate)
	loud := s.tone(0.3, 220, saw)
	for name, c := range inOrder(map[string]struct {
		x      []float64
		hz, by float64
	}{
		"turned down":     {slices.Concat(loud, s.tone(0.5, 220, soft)), 220, 0.55},
		"after a pause":   {slices.Concat(loud, s.silence(0.3), s.tone(0.2, 311, soft)), 311, 0.63},
		"after some time": {slices.Concat(loud, s.silence(2), s.tone(0.2, 311, soft)), 311, 2.33},
	}) {
		atMost(t, name+": seconds", c.hz, s.track(t, 128, c.x).settles(c.hz, 5), c.by)
	}
	atMost(t, "share pitched",
		60, s.track(t, 128, slices.Concat(loud, s.tone(0.8, 60, soft))).from(0.32).share(pitched), 0)
}

func TestThereAreNoSpikesBetweenNotes(t *testing.T) {
	melody := []float64{196, 247, 220, 330, 294, 147, 165, 392}
	s := newStudio(rate)
	x := s.play(0.15*float64(len(melody)), func(t float64) float64 { return melody[min(int(t/0.15), len(melody)-1)] },
		partials(0.3, 0.2, 0.1, 0.05))
	k := s.track(t, 128, s.hiss(x, 0.001))
	for _, r := range k.readings {
		i := int((k.time(r) - 0.05) / 0.15)
		from, to := melody[i], melody[min(i+1, len(melody)-1)]
		if pitched(r) && (r.Hz < 0.97*min(from, to) || r.Hz > 1.03*max(from, to)) {
			t.Errorf("%.1f Hz at %.3f s, between %g and %g", r.Hz, k.time(r), from, to)
		}
	}
	atMost(t, "share missing", 0, 1-k.share(pitched), 0.15)
}

// lag returns the RMS distance in cents from a moving pitch.
func (k track) lag(hz func(float64) float64) float64 {
	sum := 0.0
	for _, r := range k.readings {
		sum += math.Pow(off(r, hz(k.time(r))), 2)
	}
	return math.Sqrt(sum / float64(len(k.readings)))
}

func TestAMovingPitchIsFollowedClosely(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(350, 700, 3) {
		sweep := func(t float64) float64 { return hz * math.Exp2(t) }
		atMost(t, "sweep, cents", hz, s.track(t, 64, s.play(0.4, sweep, sine)).from(0.1).lag(sweep), 1.2)
		vibrato := func(t float64) float64 { return hz * math.Exp2(math.Sin(2*math.Pi*6*t)/24) }
		atMost(t, "vibrato, cents",
			hz, s.track(t, 64, s.play(0.6, vibrato, partials(0.4, 0.15, 0.08))).from(0.2).lag(vibrato), 7)
	}
	for _, hz := range s.across(110, 250, 3) { // as in speech: an octave in a third of a second
		glide := func(t float64) float64 { return hz * math.Exp2(3*t) }
		atMost(t, "glide, cents",
			hz, s.track(t, 128, s.hiss(s.play(0.3, glide, formant(hz, 600)), 0.002)).from(0.05).lag(glide), 50)
	}
}

func TestALeapToAnOvertoneIsFollowedThoughNoPartialIsNew(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(100, 600, 4) {
		for _, order := range []int{2, 3} {
			// The overtone's own partials go straight on, and the others stop.
			x := s.tone(1.2, hz*float64(order), func(k int, t float64) float64 { return saw(k*order, t) })
			rest := s.tone(0.6, hz, func(k int, t float64) float64 { return saw(k, t) * float64(min(1, k%order)) })
			k := s.track(t, 240, s.hiss(mix(x, rest), 0.002))
			atMost(t, "seconds to follow", hz, k.settles(hz*float64(order), 5)-0.6, 0.25)
		}
	}
}

func TestALeapIsFollowedOverTheOldNotesFaintRinging(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(220, 600, 5) {
		even := s.tone(1.2, hz, partials(0, 0.05, 0, 0.1, 0, 0.04))
		odd := s.tone(1.2, hz, partials(0.15, 0, 0.08, 0, 0.05, 0, 0.06))
		for n := int(0.6 * rate); n < len(odd); n++ {
			odd[n] *= 0.01
		}
		knock, other := s.after(0.6, s.hiss(s.silence(0.02), 0.2)), s.tone(1.2, 1.37*hz, partials(0.04))
		k := s.track(t, 240, s.hiss(mix(even, odd, knock, other), 0.002))
		soon := track{k.from(0.75).readings[:40], rate} // later on, the faint partials can win it back
		atMost(t, "share not on the new note",
			hz, 1-soon.share(func(r estimator.Reading) bool { return off(r, 2*hz) < 20 }), 0.5)
	}
}
