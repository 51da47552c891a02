package note

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/estimator/internal/period"
	sig "github.com/nift/nift/internal/dev/signaltest"
)

func TestMain(m *testing.M) { sig.Main(m) }

func TestTheBandsCoverAnyBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.OneOf(rapid.Float64Range(100, 1e6), rapid.Float64Range(14000, 17000)).Draw(t, "rate")
		within := func(low, high float64, name string) float64 {
			return min(high, low*math.Pow(high/low, rapid.Float64Range(0, 1).Draw(t, name)))
		}
		b := Bounds{Rate: rate, MinHz: within(1, 0.499*rate, "lowest")}
		b.MaxHz = within(1.001*b.MinHz, rate/2, "highest")
		hz, covered := within(b.MinHz, b.MaxHz, "hz"), false
		for _, one := range b.bands() {
			covered = covered || hz >= one.lowHz && hz <= one.highHz*(1+1e-9)
			low, high := one.lowHz*one.speed, one.highHz*one.speed
			if low >= high || low < 19 || high > 1.001*float64(frame.Range.High) {
				t.Fatalf("%+v: the model cannot hear %+v", b, one)
			}
		}
		if !covered {
			t.Fatalf("%+v: %g Hz is in none of %+v", b, hz, b.bands())
		}
	})
}

// A moment is a selector's note at one time.
type moment struct {
	partial.Note
	at, hz  float64
	crowded bool
	fast    bool
}

// selectIn returns the notes that a selector holds in s, after each hop, with a follower measuring them.
func selectIn(s sig.Signal, seconds float64) (moments []moment) {
	history := sig.History()
	selector, follower := New(history, Bounds{sig.Rate, 20, sig.Rate / 2}), partial.NewFollower(history, sig.Rate)
	s.Feed(history, seconds, func(t, power float64) {
		selector.Update(power, period.Repeat{}, follower.Status())
		m := moment{Note: *selector.Note(), at: t, crowded: selector.surveyor.crowded, fast: selector.surveyor.motion.fast()}
		if m.Found() {
			m.hz = sig.Rate / m.Period
			follower.Measure(selector.Note())
		} else {
			follower.Reset()
		}
		moments = append(moments, m)
	})
	return moments
}

// from returns the moments after a time.
func from(moments []moment, seconds float64) []moment { return moments[int(seconds*sig.Rate/sig.Hop):] }

// holds reports whether all the moments have one note, within half a semitone of hz.
func holds(moments []moment, hz float64) bool {
	for _, m := range moments {
		if sig.Cents(m.hz, hz) > 50 || m.Since != moments[0].Since {
			return false
		}
	}
	return true
}

func TestACleanWaveGoesRoundTheModelUnlessTheModelKnowsBetter(t *testing.T) {
	fading := func(t float64) float64 { return sig.String(110, 0, 0.1, 0, 0.1)(t) * math.Exp(-5*t) }
	for name, c := range map[string]struct {
		sound    sig.Signal
		from, hz float64
	}{
		"at once":                  {sig.Note(440, 0.2), 0.007, 440},
		"a note on hum's harmonic": {sig.Mix(sig.Note(60, 0.1), sig.Note(780, 0.1).During(0.3, 1)), 0.4, 780},
	} {
		if !holds(from(selectIn(c.sound, 0.75), c.from), c.hz) {
			t.Errorf("%s: %g Hz is not held from %g s", name, c.hz, c.from)
		}
	}
	for _, m := range from(selectIn(sig.Mix(fading, sig.Note(220, 0.1)), 0.6), 0.1) {
		if sig.Cents(m.hz, 110) > 50 {
			t.Fatalf("as the odd partials die, %g Hz is held at %g s", m.hz, m.at)
		}
	}
	for _, m := range from(selectIn(sig.Mix(sig.Note(311, 0.3).During(0, 0.3), sig.Note(60, 0.003)), 0.7), 0.35) {
		if m.Found() {
			t.Fatalf("the hum that a note had covered is held at %g s", m.at)
		}
	}
}

func TestAGlideIsOneNoteAndAStepIsTwo(t *testing.T) {
	note := sig.Note(150, 0.2)
	glide := sig.Mix(func(t float64) float64 { return note((math.Exp(2*t) - 1) / 2) }, sig.Noise(0.03))
	moments := from(selectIn(glide, 0.5), 0.1)
	for _, m := range moments {
		if m.Since != moments[0].Since || !m.fast || m.Rough || sig.Cents(m.hz, 150*math.Exp(2*m.at)) > 60 {
			t.Fatalf("in a glide: %+v", m)
		}
	}
	moments = selectIn(sig.Mix(note.During(0, 0.3), sig.Note(200, 0.2).During(0.3, 1), sig.Noise(0.03)), 0.5)
	if last := from(moments, 0.4); !holds(last, 200) || math.Abs(float64(last[0].Since)/sig.Rate-0.3) > 0.03 {
		t.Errorf("after a step: %+v", last[0])
	}
}

func TestThePlanAllowsForNeighboursAndNotForTheNotesOwnSmear(t *testing.T) {
	note := sig.Note(330, 0.1)
	vibrato := func(t float64) float64 { return note(t + 0.001*math.Sin(2*math.Pi*5.5*t)) }
	for name, c := range map[string]struct {
		sound         sig.Signal
		crowded, fast bool
		skip          uint32
	}{
		"alone":                      {note.During(0.3, 2), false, false, 0},
		"vibrato":                    {vibrato, false, true, 0},
		"a neighbour that beats":     {sig.Mix(sig.Sine(330, 0.2), sig.Sine(285, 0.1)), true, false, 0},
		"a whine under a partial":    {sig.Mix(note.During(0.3, 2), sig.Sine(1324, 0.05)), false, false, 1 << 3},
		"a whine beside a faint one": {sig.Mix(note.During(0.3, 2), sig.Sine(2030, 0.08)), true, false, 0},
	} {
		moments := selectIn(sig.Mix(c.sound, sig.Noise(0.01)), 0.9)
		m := moments[len(moments)-1]
		if sig.Cents(m.hz, 330) > 80 || m.crowded != c.crowded || m.fast != c.fast || m.Plan.Steady.Skip&0x3f != c.skip {
			t.Errorf("%s: %+v", name, m)
		}
	}
}
