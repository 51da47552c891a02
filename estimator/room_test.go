package estimator_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// These tests are of a note among other sounds.

// plucked returns a string's timbre at so many dB, whose upper partials die sooner.
func plucked(db float64) timbre {
	return func(k int, t float64) float64 {
		return dsp.Amplitude(db) * partials(0.1, 0.12, 0.07, 0.04, 0.03, 0.02, 0.01)(k, t) * math.Exp(-t*(0.5+0.2*float64(k)))
	}
}

func TestAStringIsReadWhileItsNeighbourRings(t *testing.T) {
	open := []float64{82.41, 110, 146.83, 196, 246.94, 329.63}
	s := newStudio(rate)
	for i := range open[1:] {
		for _, pair := range [][2]float64{{open[i], open[i+1]}, {open[i+1], open[i]}} {
			old, hz := pair[0], pair[1]*math.Exp2((s.Float64()-0.5)/24)
			k := s.track(t, 256, s.hiss(mix(s.tone(1.3, old, plucked(0)), s.after(0.4, s.tone(0.9, hz, plucked(0)))), 1e-4))
			atMost(t, "seconds to name", hz, k.settles(hz, 50)-0.4, max(0.12, 14/hz)) // low strings are close in Hz
			atMost(t, "cents", hz, k.from(0.9).worst(hz), 0.6)
			atMost(t, "share on neither string",
				hz, k.share(func(r estimator.Reading) bool { return wrong(hz)(r) && wrong(old)(r) }), 4/hz)
		}
	}
}

func TestSteadySoundsNeitherRenameNorMoveANote(t *testing.T) {
	var s studio
	for name, c := range map[string]struct {
		sound func(hz float64) []float64
		cents float64
	}{
		"hum":   {func(float64) []float64 { return s.tone(1.3, 50, partials(0.1, 0.05, 0.03, 0, 0.02)) }, 0.5},
		"whine": {func(float64) []float64 { return s.tone(1.3, 5555, partials(0.08)) }, 0.05},
		"drone": {func(hz float64) []float64 {
			return s.tone(1.3, hz*math.Exp2(-4.0/12), partials(0.07, 0.04, 0.03, 0.02))
		}, 0.3},
		"rumble": {func(float64) []float64 { return ring(s.hiss(s.silence(1.3), 3e-5), 12, 8) }, 0.3},
	} {
		t.Run(name, func(t *testing.T) {
			s = newStudio(rate)
			for _, hz := range []float64{131, 277, 622, 1245} {
				k := s.track(t, 256, mix(c.sound(hz), s.after(0.5, s.tone(0.8, hz, plucked(0)))))
				atMost(t, "seconds to name", hz, k.settles(hz, 50)-0.5, 0.12)
				atMost(t, "cents", hz, k.from(0.95).worst(hz), c.cents)
			}
		})
	}
}

func TestADroneIsMeasuredBeforeAndAfterANote(t *testing.T) {
	s := newStudio(rate)
	k := s.track(t, 256, mix(s.tone(1.8, 60, partials(0.05, 0.02, 0.02)), s.after(0.5, s.tone(0.4, 277, saw))))
	atMost(t, "cents before", 60, track{k.from(0.4).readings[:15], rate}.worst(60), 0.05)
	atMost(t, "cents after", 60, k.from(1.6).worst(60), 0.05)
}

func TestANoteThatHasEndedIsNotHeldOnAnothersPartials(t *testing.T) {
	s := newStudio(rate)
	organ := partials(0.1, 0.05, 0.03, 0.03, 0.02, 0.02, 0.01)
	for _, hz := range s.across(110, 600, 4) {
		for _, ratio := range []float64{0.83, 0.66, 1.54, 2.02} { // each is a little off a simple one
			k := s.track(t, 256, s.hiss(mix(s.tone(1.6, hz, organ), s.after(0.3, s.tone(0.5, ratio*hz, organ))), 1e-4))
			atMost(t, "cents after", hz, k.from(1.3).worst(hz), 0.5)
		}
	}
}

func TestAFarWeakerNoteDoesNotTakeOver(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(100, 1000, 4) {
		k := s.track(t, 256, mix(s.tone(0.9, hz, plucked(0)), s.after(0.4, s.tone(0.5, 1.26*hz, plucked(-22)))))
		atMost(t, "share over 15 cents off",
			hz, k.from(0.05).share(func(r estimator.Reading) bool { return pitched(r) && off(r, hz) > 15 }), 0)
		atMost(t, "share missing", hz, 1-k.from(0.05).share(pitched), 0.1)
		atMost(t, "cents once it has been seen", hz, k.from(0.8).worst(hz), 0.5)
	}
}

func TestOfTwoNotesTogetherTheStrongerIsReadAndNotTheirCommonPeriod(t *testing.T) {
	s := newStudio(rate)
	for _, ratio := range []float64{3.0 / 2, 4.0 / 3, 5.0 / 4, 3.0 / 4, 2.0 / 3} {
		for _, hz := range []float64{196, 523} {
			for _, sounds := range [][2]timbre{{plucked(0), plucked(-6)}, {partials(0.3), partials(0.15)}} {
				k := s.track(t, 256, s.after(0.05, mix(s.tone(0.6, hz, sounds[0]), s.tone(0.6, ratio*hz, sounds[1]))))
				atMost(t, "share under both notes after 50 ms",
					hz*ratio, k.from(0.1).share(func(r estimator.Reading) bool { return pitched(r) && r.Hz < 0.6*hz }), 0)
				atMost(t, "cents from the stronger", hz*ratio, k.from(0.45).worst(hz), 0.2)
			}
		}
	}
}

func TestAMelodyIsFollowedThroughAnEcho(t *testing.T) {
	const each = 0.4
	melody := []float64{262, 330, 294, 392, 349, 262}
	s := newStudio(16000)
	dry := s.play(each*float64(len(melody)), func(t float64) float64 { return melody[min(int(t/each), len(melody)-1)] },
		saw)
	wet := slices.Clone(dry)
	for range 200 { // reflections that fall by 60 dB in 1.5 s, and are as loud together as the sound
		delay := 0.01 + s.Float64()
		gain := 0.2 * s.NormFloat64() * math.Pow(10, -2*delay)
		for n, v := range dry[:len(dry)-int(delay*s.rate)] {
			wet[n+int(delay*s.rate)] += gain * v
		}
	}
	k := s.track(t, 80, wet)
	atMost(t, "share not on the note from 0.15 s", 0, k.share(func(r estimator.Reading) bool {
		i := min(int(k.time(r)/each), len(melody)-1)
		return k.time(r)-each*float64(i) > 0.15 && off(r, melody[i]) > 50
	}), 0.02)
}

func TestTheBoundsSelectATone(t *testing.T) {
	s := newStudio(rate)
	for name, c := range inOrder(map[string]struct {
		x                  []float64
		min, max, hz, cent float64
	}{
		"the lower of two":    {mix(s.tone(1, 60, partials(0.3)), s.tone(1, 3100, partials(0.3))), 0, 100, 60, 0.1},
		"40 dB under another": {mix(s.tone(1, 3333, partials(0.005)), s.tone(1, 1000, sine)), 3000, 3600, 3333, 0.05},
		"under hum":           {mix(s.tone(1, 441, partials(0.05)), s.tone(1, 50, sine)), 350, 550, 441, 0.05},
		"under a whine":       {mix(s.tone(1, 440, partials(0.2)), s.tone(1, 3100, partials(0.4))), 350, 550, 440, 0.05},
		"6 dB under noise":    {s.hiss(s.tone(1, 1000, partials(0.1)), 0.14), 900, 1100, 1000, 0.5},
		"no fundamental":      {s.tone(1, 110, partials(0, 0.2, 0.15, 0.1, 0.08)), 87, 139, 110, 0.05},
	}) {
		atMost(t, name+": cents", c.hz,
			run(t, estimator.Config{Rate: rate, MinHz: c.min, MaxHz: c.max}, 256, s.record(c.x)).from(0.6).worst(c.hz), c.cent)
	}
}

func TestNoiseSeldomUnseatsASettledReading(t *testing.T) {
	s := newStudio(rate)
	x := s.record(s.hiss(s.tone(60, 1000, partials(0.1)), 0.17))
	k := run(t, estimator.Config{Rate: rate, MinHz: 900, MaxHz: 1100}, 240, x).from(0.5)
	atMost(t, "share over half a cent off",
		1000, k.share(func(r estimator.Reading) bool { return off(r, 1000) > 0.5 }), 0.005)
}

func TestEveryKeyOfAPianoIsNamed(t *testing.T) {
	s := newStudio(44100)
	for key := 21; key <= 108; key += 3 {
		hz := 440 * math.Exp2(float64(key-69)/12)
		stiffness := math.Exp(-0.09*float64(key)-6.2) + math.Exp(0.09*float64(key)-13.6) // an upright's
		x := s.silence(0.6)
		for k := 1.0; k <= 16 && k*hz < 9000; k++ {
			size := 0.15 / k * min(1, (k*hz/100)*(k*hz/100)) // the soundboard is weak in the bass
			x = mix(x, s.tone(0.6, k*hz*math.Sqrt((1+stiffness*k*k)/(1+stiffness)), func(n int, t float64) float64 {
				return partials(size)(n, t) * math.Exp(-t*(1+k*hz/1000))
			}))
		}
		k := s.track(t, 256, s.hiss(s.after(0.05, x), 1e-4))
		atMost(t, "seconds to name", hz, k.settles(hz, 50)-0.05, 0.17)
		atMost(t, "share wrong", hz, k.share(wrong(hz)), 0.02)
	}
}

func TestSigmaIsTrueOnRichWavesAndBesideASpur(t *testing.T) {
	var s studio
	for name, sound := range map[string]func(hz float64) []float64{
		"saw":    func(hz float64) []float64 { return s.tone(0.8, hz, saw) },
		"square": func(hz float64) []float64 { return s.tone(0.8, hz, square) },
		"spur":   func(hz float64) []float64 { return mix(s.tone(0.8, hz, sine), s.tone(0.8, 7*hz+20, partials(0.25))) },
	} {
		var scores []float64
		s = newStudio(rate)
		for _, hz := range s.across(100, 1000, 8) {
			for _, r := range s.track(t, 256, s.hiss(sound(hz), 0.003)).from(0.1).readings {
				scores = append(scores, math.Abs(r.Hz-hz)/r.SigmaHz)
			}
		}
		slices.Sort(scores)
		if usual := scores[len(scores)*68/100]; usual < 0.1 || usual > 2 {
			t.Errorf("%s: 68%% of errors are within %.2f σ", name, usual)
		}
	}
}

func TestANoteThatStopsInNoiseIsSoonGone(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(80, 800, 10) {
		k := s.track(t, 128, s.hiss(mix(s.tone(0.4, hz, saw), s.silence(1)), 0.1))
		atMost(t, "share missing before", hz, 1-track{k.from(0.3).readings[:30], rate}.share(pitched), 0)
		atMost(t, "share pitched 40 ms after", hz, k.from(0.44).share(pitched), 0)
	}
}

func TestASteadyToneBesideASineNeverMovesIt(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(430, 450, 4) {
		for _, other := range []float64{7*hz + 15, 7*hz + 25, hz / 1.124} {
			k := s.track(t, 240, mix(s.tone(2.5, hz, sine), s.tone(2.5, other, partials(0.25))))
			atMost(t, "cents beside the tone", other, k.from(0.5).worst(hz), 0.1)
		}
	}
}

func TestVibratoIsNotTakenForOtherSounds(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(400, 1500, 10) {
		vibrato := func(t float64) float64 { return hz * math.Exp2(math.Sin(2*math.Pi*5.9*t)/20) }
		atMost(t, "cents",
			hz, s.track(t, 128, s.play(1.5, vibrato, partials(0.4, 0.15, 0.08, 0.05))).from(0.2).lag(vibrato), 9)
	}
}
