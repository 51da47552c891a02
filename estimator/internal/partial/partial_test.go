package partial

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator/internal/estimate"
	sig "github.com/nift/nift/estimator/internal/signaltest"
	"github.com/nift/nift/estimator/internal/spectrum"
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
func peaks(hz, amplitude float64) (list []spectrum.Peak) {
	for k := 1.0; k <= 6; k++ {
		list = append(list, spectrum.Peak{Hz: k * hz, Power: amplitude * amplitude / (2 * k * k), Floor: 1e-9, Bin: 6})
	}
	return list
}

func TestAPlanKeepsAnotherNoteOut(t *testing.T) {
	const hz, other = 329.6, 246.2 // the third partial is 4 Hz from the other's fourth
	var alone, plan Plan
	alone.Fit(&Surroundings{Partials: peaks(hz, 0.2), Longest: 0.17}, 0.17)
	if alone.Quick != (Window{}) {
		t.Errorf("a note alone has the window %+v", alone.Quick)
	}
	around := &Surroundings{Partials: peaks(hz, 0.2), Others: peaks(other, 0.2), Longest: 0.17}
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

func TestASurveyGivesThePowerOfEachHarmonic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz := rapid.Float64Range(40, 1500).Draw(t, "hz")
		amplitudes := rapid.SliceOfN(rapid.Float64Range(0, 0.2), 5, 5).Draw(t, "amplitudes")
		powers := NewSurvey(sig.String(hz, 0, amplitudes...).Heard(0.06)).Powers(sig.Rate/hz, 0.06*sig.Rate)
		for k, a := range append(amplitudes, 0) {
			if math.Abs(powers[k]-a*a/2) > 5e-4 {
				t.Fatalf("harmonic %d has %g, want %g", k+1, powers[k], a*a/2)
			}
		}
	})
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

func TestASpikeIsWithheldButAStepIsNot(t *testing.T) {
	var f spikeFilter
	for range calmFrames + 1 {
		f.add(1)
	}
	if !f.allows(1.01) || f.allows(1.05) {
		t.Errorf("after calm readings: %+v", f)
	}
	if f.add(1.05); f.allows(1) == f.allows(1.05) {
		t.Errorf("one frame has settled it: %+v", f)
	}
	if f.add(1.05); !f.allows(1.05) {
		t.Errorf("a second frame did not bear it out: %+v", f)
	}
}
