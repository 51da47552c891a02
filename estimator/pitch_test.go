package estimator_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

// These tests are of which pitch is reported, where a note's partials are not whole multiples of one.

// A mode is one sinusoid of a struck sound.
type mode struct{ hz, db float64 }

// strike returns modes that each fall by 1/e in decay seconds.
func (s studio) strike(seconds, decay float64, modes ...mode) (x []float64) {
	for _, m := range modes {
		size := 0.06 * dsp.Amplitude(m.db)
		x = mix(x, s.tone(seconds, m.hz, func(k int, t float64) float64 { return partials(size)(k, t) * math.Exp(-t/decay) }))
	}
	return s.hiss(x, 2e-5)
}

// stiffString returns the modes of a string whose first partial is at hz. Partial k is at k·f·√(1 + Bk²).
func stiffString(hz, stiffness float64, db ...float64) (modes []mode) {
	for i, level := range db {
		k := float64(i + 1)
		modes = append(modes, mode{hz * k * math.Sqrt((1+stiffness*k*k)/(1+stiffness)), level})
	}
	return modes
}

func TestAStiffStringReadsAsItsFirstPartial(t *testing.T) {
	bright := make([]float64, 14)
	for name, c := range map[string]struct {
		stiffness float64
		db        []float64
	}{
		"a bright guitar string": {1.5e-4, bright},
		"a piano's":              {4e-4, []float64{0, -3, -8, -11, -15}},
		"a weak first partial":   {2e-4, slices.Concat([]float64{-30, -15}, bright[:8])},
		"no first partial":       {2e-4, slices.Concat([]float64{-200}, bright[:9])},
	} {
		s := newStudio(rate)
		for _, hz := range s.across(80, 330, 4) {
			k := s.track(t, 256, s.strike(1.2, 2, stiffString(hz, c.stiffness, c.db...)...))
			atMost(t, name+": cents", hz, k.from(0.5).worst(hz), 0.3)
		}
	}
}

func TestAPartialThatDoesNotFitTheSeriesIsLeftOut(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(200, 400, 3) {
		for name, modes := range inOrder(map[string][]mode{
			"a handpan's flat octave":        {{hz, -4}, {1.974 * hz, 0}},
			"the same with a twelfth":        {{hz, 0}, {1.98 * hz, 0}, {3 * hz, -8}},
			"a first partial that is pulled": {{1.012 * hz, 0}, {2 * hz, -3}, {3 * hz, -6}, {4 * hz, -6}},
		}) {
			atMost(t, name+": cents", hz, s.track(t, 256, s.strike(1.2, 0.7, modes...)).from(0.5).worst(hz), 1)
		}
	}
}

func TestAHarmonicToneInNoiseIsReadAtTheBoundOfAllItsPartials(t *testing.T) {
	const count, noise, seconds = 8, 0.02, 1.5
	sound := func(k int, t float64) float64 { return saw(k, t) * float64(min(1, max(0, count+1-k))) }
	s := newStudio(rate)
	var ratios []float64
	for _, hz := range s.across(90, 700, 12) {
		// Cramér–Rao: var α ≥ 24σ²/(N³·Σ k²A²), and a saw's partials all have the same kA.
		const n = seconds * rate
		bound := math.Sqrt(24*noise*noise/(n*n*n)/(count*0.2*0.2)) * rate / (2 * math.Pi)
		k := s.track(t, 240, s.hiss(s.tone(seconds, hz, sound), noise))
		ratios = append(ratios, math.Abs(k.readings[len(k.readings)-1].Hz-hz)/bound)
	}
	slices.Sort(ratios)
	atMost(t, "bounds within which two thirds of the errors are", 0, ratios[len(ratios)*2/3], 2)
}

func TestAFaintNeighbourAFourthAwayDoesNotScatterTheReading(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(200, 500, 4) {
		for _, other := range []mode{{0.7492 * hz, -18}, {0.756 * hz, -28}, {1.33 * hz, -35}} {
			atMost(t, "cents", hz, s.track(t, 240, s.strike(2, 1e9, mode{hz, 0}, other)).from(0.5).worst(hz), 0.5)
		}
	}
}

func TestALowStringWithWeakOddPartialsKeepsItsOctave(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(76, 90, 4) {
		k := s.track(t, 256, s.strike(2, 1.5, stiffString(hz, 0, -25, 0, -20, -11)...))
		atMost(t, "cents", hz, k.from(0.4).worst(hz), 1)
	}
}

func TestAChanterIsHeardNearAHarmonicOfItsDrone(t *testing.T) {
	const drone, each = 116.0, 0.4
	s := newStudio(rate)
	for _, ratio := range []float64{4.02, 4.5, 5.01, 5.97, 6.67, 7.04} {
		x := mix(s.tone(1+each, drone, partials(0.05, 0.04, 0.04, 0.02, 0.02, 0.015, 0.01, 0.01)),
			s.after(1, s.tone(each, ratio*drone, saw)))
		atMost(t, "cents", ratio*drone, s.track(t, 256, s.hiss(x, 0.001)).from(1.1).worst(ratio*drone), 10)
	}
}

func TestClicksAreBridgedAtEveryRate(t *testing.T) {
	const hz = 367
	for _, perSecond := range []float64{8000, 16000, 22050, 32000, 44100, 96000} {
		s := newStudio(perSecond)
		x := s.hiss(mix(s.tone(4, hz, partials(0.02, 0.01)), s.tone(4, 1.37*hz, partials(0.008))), 0.001)
		for at := 0.7; at < 3.9; at += 0.4 {
			x = mix(x, s.after(at, s.hiss(s.silence(0.003), 0.3*math.Sqrt(perSecond/rate))))
		}
		k := s.track(t, int(perSecond/200), x).from(0.5)
		atMost(t, "share off the note at the rate",
			perSecond, k.share(func(r estimator.Reading) bool { return off(r, hz) > 50 }), 0.04)
	}
}

func TestASteadySineIsReadUnderTheNoise(t *testing.T) {
	s := newStudio(rate)
	for _, hz := range s.across(150, 20000, 10) {
		k := s.track(t, 256, s.hiss(s.tone(2, hz, partials(0.05)), 0.05/math.Sqrt2*dsp.Amplitude(8.0))).from(1)
		atMost(t, "share off the note at -8 dB", hz, k.share(func(r estimator.Reading) bool { return off(r, hz) > 5 }), 0.03)
	}
}

func TestNotesBeyondTheModelsRangeAreReadInNoise(t *testing.T) {
	for _, c := range []struct{ rate, minHz, hz, seconds float64 }{
		{48000, 0, 7500, 0.5}, {48000, 0, 7700, 0.5}, {44100, 0, 8300, 0.5}, {48000, 0, 16000, 0.5}, {192000, 0, 60000, 0.5},
		{48000, 9000, 12000, 0.5}, {8000, 2, 5, 12}, {400, 0, 50, 6},
	} {
		s := newStudio(c.rate)
		x := s.record(s.hiss(s.tone(c.seconds, c.hz, partials(0.2, 0.05)), 0.04))
		k := run(t, estimator.Config{Rate: c.rate, MinHz: c.minHz}, 8+int(c.rate/200), x)
		atMost(t, "cents", c.hz, k.from(c.seconds/2).worst(c.hz), 2)
	}
}

func TestAHighWhineDoesNotHideANoteNorHumAHighTone(t *testing.T) {
	s := newStudio(rate)
	for _, c := range []struct{ low, high, want float64 }{{0.1, 0.15, 440}, {0.005, 0.2, 12345}} {
		x := s.hiss(mix(s.tone(0.6, 440, partials(c.low, c.low/2)), s.tone(0.6, 12345, partials(c.high))), 0.01)
		atMost(t, "cents", c.want, s.track(t, 256, x).from(0.2).worst(c.want), 1)
	}
}
