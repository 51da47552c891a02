package piano

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff/stifftest"
)

func newMeter(t *testing.T) *Meter {
	t.Helper()
	profile := Fit(Measurements{}, Usual)
	m, err := NewMeter(stifftest.Rate, 440, &profile)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// listen returns the last note in some seconds of strings, and the keys that were measured.
func listen(t *testing.T, seconds float64, strings ...stifftest.String) (last Note, measured Measurements) {
	t.Helper()
	m, survey := newMeter(t), Survey{}
	stifftest.Track(t, stifftest.Sound(7, seconds, strings...), func(_ float64, x []float32, r *estimator.Reading) {
		last = *m.Write(x, r)
		survey.Write(&last)
	})
	return last, survey.Result().Measured
}

func TestStiffStringsAreMeasuredToTwoPercentAndATenthOfACent(t *testing.T) {
	random, usual := rand.New(rand.NewPCG(1, 2)), Fit(Measurements{}, Usual).Cents
	for key := Lowest; key <= 100; key += 4 {
		s := stifftest.String{
			Hz: equalHz(key) * dsp.Ratio(usual[key-Lowest]+40*(random.Float64()-0.5)),
			B:  typical.at(float64(key)) * math.Exp(random.Float64()-0.5), At: 0.1,
		}
		if key < 36 {
			s.Lowest = 3 // as from a small soundboard
		}
		note, measured := listen(t, 1.5, s)
		if b, cents := measured[key-Lowest].B, dsp.Cents(note.Reading.Hz/s.Hz); note.Key != key || measured.Count() != 1 ||
			!(math.Abs(b/s.B-1) < 0.02) || !(math.Abs(cents) < 0.1) {
			t.Errorf("key %d with B %.3g: key %d, B %.3g, %+.3f cents", key, s.B, note.Key, b, cents)
		}
	}
}

func TestKeysAreMeasuredInAnyOrderButNotOtherSounds(t *testing.T) {
	keys := []int{60, 33, 81, 45, 72}
	var strings []stifftest.String
	for i, key := range keys {
		strings = append(strings, stifftest.String{
			Hz: equalHz(key), B: typical.at(float64(key)), At: float64(i), Until: float64(i) + 0.95,
		})
	}
	organ := stifftest.String{Hz: equalHz(64), At: 5, Until: 6}
	tap := stifftest.String{Hz: equalHz(50), B: 2e-4, At: 6.2, Until: 6.3}
	_, measured := listen(t, 7, append(strings, organ, tap)...)
	for i, key := range keys {
		if b := measured[key-Lowest].B; !(math.Abs(b/strings[i].B-1) < 0.02) {
			t.Errorf("key %d has B %.3g, not %.3g", key, b, strings[i].B)
		}
	}
	if measured.Count() != len(keys) {
		t.Errorf("%d keys are measured", measured.Count())
	}
}

func TestASurveyAllocatesNothing(t *testing.T) {
	meter, survey := newMeter(t), Survey{}
	x := stifftest.Sound(1, 1, stifftest.String{Hz: 220, B: 3e-4, Until: 0.5}, stifftest.String{Hz: 330, B: 5e-4, At: 0.5})
	n := stifftest.Allocations(t, x, func(x []float32, r *estimator.Reading) {
		survey.Write(meter.Write(x, r))
	})
	if measured := survey.Result().Measured; n != 0 || measured.Count() != 2 {
		t.Errorf("%v allocations, for %d keys", n, measured.Count())
	}
}
