package strum

import (
	"cmp"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
	"github.com/nift/nift/internal/music/stiff/stifftest"
)

func TestAStringIsHeardOnlyByClearPartialsOfItsOwn(t *testing.T) {
	const hz = 100
	for name, c := range map[string]struct {
		db   []float64 // of its partials, under a loud sound far above them
		want bool
	}{
		"clear":               {[]float64{-20, -20, -20}, true},
		"none clear":          {[]float64{-40, -40, -40}, false},
		"one, and some faint": {[]float64{-20, -60, -60}, false},
	} {
		partials := []estimator.Partial{{Hz: 5555, SigmaHz: 0.01, Amplitude: 1}}
		for i, db := range c.db {
			at := hz * stiff.Ratio(float64(i+1), usualB)
			partials = append(partials, estimator.Partial{Hz: at, SigmaHz: 0.01, Amplitude: dsp.Amplitude(db)})
		}
		slices.SortFunc(partials, func(a, b estimator.Partial) int { return cmp.Compare(a.Hz, b.Hz) })
		if got := new(separator).separate([]float64{hz}, partials, 1)[0].power > 0; got != c.want {
			t.Errorf("%s: heard is %v", name, got)
		}
	}
}

func TestAStringHasNoReadingUnderTheThresholdOrInSilence(t *testing.T) {
	x := stifftest.Sound(1, 1, stifftest.String{Hz: 110, B: 5e-5, At: 0.1})
	for silenceDB, want := range map[float64]int{-80: 1, -10: 0} {
		meter, err := New(stifftest.Rate, silenceDB, []float64{110})
		if err != nil {
			t.Fatal(err)
		}
		stifftest.Track(t, x, func(_ float64, samples []float32, r *estimator.Reading) { meter.Write(samples, r) })
		if meter.chord.Heard != want {
			t.Errorf("over %g dB, %d strings are heard", silenceDB, meter.chord.Heard)
		}
		c := meter.Write(nil, &estimator.Reading{Samples: int64(len(x)), State: estimator.StateSilent})
		if c.Heard != 0 || c.Settled || meter.looks != 0 || c.Strings[0].State != estimator.StateSilent {
			t.Errorf("in silence there is %+v", c.Strings[0])
		}
	}
}
