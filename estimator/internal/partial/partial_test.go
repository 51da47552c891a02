package partial

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator/internal/estimate"
	sig "github.com/nift/nift/internal/dev/signaltest"
	"github.com/nift/nift/internal/dsp"
)

func TestMain(m *testing.M) { sig.Main(m) }

// follow returns a follower's readings of note in s.
func follow(s sig.Signal, seconds float64, note *Note) (readings []estimate.Estimate) {
	history := sig.History()
	f := NewFollower(history, sig.Rate)
	s.Feed(history, seconds, func(_, _ float64) { readings = append(readings, f.Measure(note)) })
	return readings
}

// worst returns how many cents the readings from a time on are from hz.
func worst(readings []estimate.Estimate, from, hz float64) (cents float64) {
	for _, e := range readings[int(from*sig.Rate/sig.Hop):] {
		cents = max(cents, sig.Cents(sig.Hz(e.Alpha), hz))
	}
	return cents
}

func TestARoughPeriodIsEnoughToMeasureANote(t *testing.T) {
	for _, hz := range sig.Across(40, 3000, 9) {
		readings := follow(sig.Note(hz, 0.2), 0.6, &Note{Period: 1.003 * sig.Rate / hz})
		if early, late := worst(readings, 3/hz+0.01, hz), worst(readings, 0.5, hz); early > 1 || late > 0.001 {
			t.Errorf("%.1f Hz: %g cents off after three periods, and %g after 0.5 s", hz, early, late)
		}
	}
}

// peaks returns the spectrum of sig.Note.
func peaks(hz float64) (list []Peak) {
	const amplitude = 0.2
	for k := 1.0; k <= 6; k++ {
		list = append(list, Peak{Hz: k * hz, Power: amplitude * amplitude / (2 * k * k), Floor: 1e-9, Bin: 6})
	}
	return list
}

func TestAPlanKeepsAnotherNoteOut(t *testing.T) {
	const hz, other = 329.6, 246.2 // the third partial is 4 Hz from the other's fourth
	var alone, plan Plan
	alone.Fit(&Surroundings{Partials: peaks(hz), Longest: 0.17, TopHz: 20000}, 0.17)
	if alone.Quick != (Window{}) {
		t.Errorf("a note alone has the window %+v", alone.Quick)
	}
	around := &Surroundings{Partials: peaks(hz), Others: peaks(other), Longest: 0.17, TopHz: 20000}
	if got := plan.Fit(around, 0.17); sig.Cents(got, hz) > 1e-6 || plan.Steady.Skip != 1<<2 {
		t.Errorf("%g Hz, with the window %+v", got, plan.Steady)
	}
	s := sig.Mix(sig.Note(hz, 0.2), sig.Note(other, 0.2))
	with := worst(follow(s, 0.8, &Note{Period: sig.Rate / hz, Rough: true, Plan: plan}), 0.4, hz)
	without := worst(follow(s, 0.8, &Note{Period: sig.Rate / hz, Rough: true}), 0.4, hz)
	if with > 0.02 || without < 10*with {
		t.Errorf("%g cents off with the plan, and %g without", with, without)
	}
}

func TestSigmaCountsAPartialThatIsOutOfTune(t *testing.T) {
	const hz = 440
	readings := follow(sig.Mix(sig.Sine(hz, 0.3), sig.Sine(3100, 0.15)), 0.6, &Note{Period: sig.Rate / hz})
	if e := readings[len(readings)-1]; !e.Valid() || math.Abs(sig.Hz(e.Alpha)-hz) > 3*sig.Hz(e.Sigma) {
		t.Errorf("%g ± %g Hz", sig.Hz(e.Alpha), sig.Hz(e.Sigma))
	}
}

func TestTheWindowIsARectangleWithRaisedCosineEnds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		body := rapid.Float64Range(leastHop, 1000).Draw(t, "body")
		taper, b := rapid.Float64Range(1, body).Draw(t, "taper"), newBank(2000)
		b.shape(body, taper)
		for i, got := range b.window {
			past := max(0, math.Abs(float64(i)-float64(len(b.window)-1)/2)-(body-taper)/2)
			if want := (1 + math.Cos(math.Pi*past/taper)) / 2; math.Abs(got-want) > 1e-9 {
				t.Fatalf("sample %d is %g, want %g", i, got, want)
			}
		}
	})
}

func TestAReadingThatIsNotNearTheNoteIsWithheld(t *testing.T) {
	const hz = 440
	for _, c := range []struct {
		named float64
		shown bool
	}{{1.015 * hz, true}, {1.06 * hz, false}} {
		readings := follow(sig.Sine(hz, 0.2), 0.2, &Note{Period: sig.Rate / c.named, Rough: true})
		if got := readings[len(readings)-1].Valid(); got != c.shown {
			t.Errorf("named %g Hz: shown is %v", c.named, got)
		}
	}
	readings := follow(sig.Sine(hz, 0.2), 0.2, &Note{
		Period: sig.Rate / (1.05 * hz), Other: sig.Rate / (0.99 * hz), Rough: true,
	})
	if cents := worst(readings, 0.1, hz); cents > 0.1 {
		t.Errorf("between the note's two periods: %g cents off", cents)
	}
}

func TestAReadingDoesNotDependOnWhenTheNoteWasNamed(t *testing.T) {
	const hz = 220
	drifting := func(t float64) float64 { return sig.Note(hz, 0.2)(t + 0.0015*t*t) } // by 5 cents a second
	early := follow(drifting, 0.9, &Note{Period: sig.Rate / hz, Depth: 0.01})
	late := follow(drifting, 0.9, &Note{Period: sig.Rate / hz, Depth: 0.01, Since: 0.017 * sig.Rate})
	var apart []float64
	for i := len(early) / 2; i < len(early); i++ {
		apart = append(apart, sig.Cents(early[i].Alpha, late[i].Alpha))
	}
	slices.Sort(apart)
	if median := apart[len(apart)/2]; median > 0.001 {
		t.Errorf("they are %g cents apart", median)
	}
}

// A bank that stayed on a stray reading could let in the very sound that caused it.
func TestTheBankGoesBackToTheNoteOnceAReadingStrays(t *testing.T) {
	const hz = 148.0
	history, note := sig.History(), &Note{Period: sig.Rate / hz, Rough: true}
	f := NewFollower(history, sig.Rate)
	creeping := func(t float64) float64 { return sig.Note(hz, 0.2)(t + 0.04*t*t) }
	var near, strayed float64
	sig.Signal(creeping).Feed(history, 0.4, func(_, _ float64) {
		f.Measure(note)
		strayed = sig.Hz(f.guide(note).alpha)
		if f.Status() > Lost {
			near = strayed
		}
	})
	if sig.Cents(near, hz) < 30 || sig.Cents(strayed, hz) > 1e-6 {
		t.Errorf("the bank was tuned to %g Hz, and then to %g", near, strayed)
	}
}

func TestALongerWindowIsTriedWhereTheShortOneStrays(t *testing.T) {
	const hz = 300
	readings := follow(sig.Mix(sig.Sine(hz, 0.2), sig.Sine(1.45*hz, 0.3)), 0.15, &Note{
		Period: sig.Rate / hz, Rough: true, Mixed: true,
	})
	shown := slices.DeleteFunc(slices.Clone(readings[20:]), func(e estimate.Estimate) bool { return !e.Valid() })
	if len(shown) < len(readings)-20 || worst(readings, 0.06, hz) > 41 {
		t.Errorf("%d of %d readings, up to %g cents off", len(shown), len(readings)-20, worst(readings, 0.06, hz))
	}
}

func TestAClickIsBridgedButAStoppedNoteIsNot(t *testing.T) {
	const hz, at = 440, 0.5
	note := &Note{Period: sig.Rate / hz}
	cents := worst(follow(sig.Mix(sig.Sine(hz, 0.05), sig.Noise(3).During(at, at+0.015)), 0.6, note), 0.4, hz)
	if cents > 40 {
		t.Errorf("through a click: %g cents off", cents)
	}
	// What is left is at the very same pitch, so only its fall can tell.
	readings := follow(sig.Mix(sig.Sine(hz, 0.2).During(0, at), sig.Sine(hz, 0.002)), at+0.025, note)
	if last := readings[len(readings)-1]; last.Valid() {
		t.Errorf("after the note: %+v", last)
	}
}

func TestAPeakThatIsFarOutOfTuneIsNotPlannedFor(t *testing.T) {
	for name, c := range map[string]struct {
		cents, topHz float64
		skipped      bool
	}{
		"a stiff string's": {20, 20000, false}, "too sharp": {60, 20000, true},
		"flat": {-40, 20000, false}, "flat, and beyond the bounds": {-40, 300, true},
	} {
		around := &Surroundings{Partials: peaks(220), Longest: 0.17, TopHz: c.topHz}
		around.Partials[5].Hz *= dsp.Ratio(c.cents)
		var plan Plan
		plan.Fit(around, 0.17)
		if (plan.Steady.Skip == 1<<5) != c.skipped {
			t.Errorf("%s: the partials %b are left out", name, plan.Steady.Skip)
		}
	}
}
