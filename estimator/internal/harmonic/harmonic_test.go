package harmonic

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	sig "github.com/nift/nift/estimator/internal/signaltest"
	"github.com/nift/nift/estimator/internal/spectrum"
)

func TestMain(m *testing.M) { sig.Main(m) }

// stiff returns the peaks of a string whose partials have these amplitudes.
func stiff(hz, stiffness float64, amplitudes ...float64) (peaks []spectrum.Peak) {
	for i, a := range amplitudes {
		if k := float64(i + 1); a > 0 {
			peaks = append(peaks, spectrum.Peak{Hz: k * hz * math.Sqrt(1+stiffness*k*k), Power: a * a / 2, Floor: 1e-7, Bin: 6})
		}
	}
	return peaks
}

func note(hz, a float64) []spectrum.Peak { return stiff(hz, 0, a, a/2, a/3, a/4, a/5, a/6) }

// mix returns the peaks of notes together. Those within a bin merge.
func mix(notes ...[]spectrum.Peak) (peaks []spectrum.Peak) {
	all := slices.SortedFunc(slices.Values(slices.Concat(notes...)), func(a, b spectrum.Peak) int { return cmp.Compare(a.Hz, b.Hz) })
	for _, p := range all {
		if n := len(peaks) - 1; n >= 0 && p.Hz-peaks[n].Hz < p.Bin {
			peaks[n].Power += p.Power
		} else {
			peaks = append(peaks, p)
		}
	}
	return peaks
}

func scene(peaks, background []spectrum.Peak) *Scene {
	c := &Scene{MinHz: 20, MaxHz: 24000}
	c.Weigh(peaks, background)
	return c
}

func TestTheMostSalientSeriesIsTheNote(t *testing.T) {
	b3, e4 := note(246.9, 0.2), note(329.6, 0.1)
	for name, c := range map[string]struct {
		peaks, background []spectrum.Peak
		hz                float64
	}{
		"alone":                         {e4, nil, 329.6},
		"a sine":                        {stiff(1000, 0, 0.1), nil, 1000},
		"no fundamental":                {stiff(55, 0, 0, 0.2, 0.15, 0.1, 0.1), nil, 55},
		"odd partials":                  {stiff(147, 0, 0.2, 0, 0.15, 0, 0.1), nil, 147},
		"weak odd partials":             {stiff(147, 0, 0.04, 0.2, 0.03, 0.1, 0.02), nil, 147},
		"the stronger of two":           {mix(b3, e4), nil, 246.9},
		"the newer of two":              {mix(b3, e4), b3, 329.6},
		"the newer, a fifth above":      {mix(note(110, 0.2), note(165, 0.1)), note(110, 0.2), 165},
		"not a sine that is under it":   {mix(stiff(110, 0, 0.05), note(330, 0.2)), nil, 330},
		"not two sines' common period":  {mix(stiff(440, 0, 0.2), stiff(660, 0, 0.1)), nil, 440},
		"not a whine that is above it":  {mix(note(220, 0.1), stiff(3100, 0, 0.15)), nil, 220},
		"not rumble, although stronger": {mix(stiff(22, 0, 0.2), note(220, 0.1)), nil, 220},
	} {
		if got := scene(c.peaks, c.background).Best(0, &Series{}); sig.Cents(got.Hz, c.hz) > 10 {
			t.Errorf("%s: %.1f Hz, want %g", name, got.Hz, c.hz)
		}
	}
}

func TestAStiffStringIsOneSeriesAtItsFirstPartial(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz, stiffness := rapid.Float64Range(60, 1000).Draw(t, "hz"), rapid.Float64Range(0, 6e-4).Draw(t, "stiffness")
		peaks := stiff(hz, stiffness, rapid.SliceOfN(rapid.Float64Range(0.03, 0.1), 5, 16).Draw(t, "amplitudes")...)
		c := scene(peaks, nil)
		s := c.Best(0, &Series{})
		if explained := c.Explains(&s, &Series{}); sig.Cents(s.Hz, peaks[0].Hz) > 8 || explained < 0.999 {
			t.Fatalf("%.2f Hz explains %.3f", s.Hz, explained)
		}
	})
}

func TestTheBoundsSelectASeries(t *testing.T) {
	c := &Scene{MinHz: 3000, MaxHz: 3600}
	c.Weigh(mix(stiff(1000, 0, 0.9), stiff(3300, 0, 0.009)), nil)
	if s := c.Best(0, &Series{}); sig.Cents(s.Hz, 3300) > 1 || c.Explains(&s, &Series{}) < 0.99 {
		t.Errorf("got %+v", s)
	}
}

func TestNearFindsAWeakNoteAndPartsItFromTheRest(t *testing.T) {
	weak, loud := note(311, 0.02), note(200, 0.2)
	c := scene(mix(weak, loud), nil)
	s, partials := c.Near(316), make([]spectrum.Peak, 8)
	if untuned := c.Partials(partials, &s); untuned != 0 || !slices.Equal(partials[:6], weak) || partials[6].Power != 0 || partials[6].Hz != 7*311 {
		t.Errorf("partials %+v, untuned %b", partials, untuned)
	}
	if others := c.Others(nil, &s, partials, nil); !slices.Equal(others, loud) {
		t.Errorf("others %+v", others)
	}
	if steady, moved := c.Steady(&s, loud), c.Steady(&s, note(204, 0.2)); steady < 0.02 || moved > 0 {
		t.Errorf("steady power is %g, and %g where it has moved", steady, moved)
	}
	if s := c.Near(47); s.Found() {
		t.Errorf("found %+v", s)
	}
}

func TestPrimitiveTellsOneNoteFromTwo(t *testing.T) {
	for name, c := range map[string]struct {
		orders []int
		want   bool
	}{
		"a sine":              {[]int{1}, true},
		"odd partials":        {[]int{1, 3, 5}, true},
		"no fundamental":      {[]int{2, 3, 4, 5}, true},
		"an octave too low":   {[]int{2, 4, 6}, false},
		"a fifth":             {[]int{2, 3, 4, 6, 8, 9}, false},
		"a fourth":            {[]int{3, 4, 6, 8, 9, 12}, false},
		"a third":             {[]int{4, 5, 8, 10}, false},
		"a sine under a note": {[]int{1, 3, 6, 9}, false},
	} {
		power := make([]float64, 16)
		for _, k := range c.orders {
			power[k-1] = 1
		}
		if got := Primitive(power); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestLogRatioIsCloseToTheLogarithm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := rapid.Float64Range(-80, 60).Draw(t, "ln a"), rapid.Float64Range(-80, 60).Draw(t, "ln b")
		if got := logRatio(math.Exp(a), math.Exp(b)); math.Abs(got-(a-b)) > 0.06 {
			t.Fatalf("got %g", got)
		}
	})
}
