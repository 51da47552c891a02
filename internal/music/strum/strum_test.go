package strum

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
	"github.com/nift/nift/internal/music/stiff/stifftest"
	"github.com/nift/nift/internal/music/tuning"
)

// strummed returns a meter for a preset, and its strings up to 30 cents out, 20 ms apart.
func strummed(t *testing.T, preset tuning.Strings, seed uint64) (*Meter, []stifftest.String) {
	t.Helper()
	standard, random := tuning.Standard(), rand.New(rand.NewPCG(seed, 1))
	standard.Strings = preset
	meter, err := New(stifftest.Rate, -80, standard.OpenHz())
	if err != nil {
		t.Fatal(err)
	}
	var strings []stifftest.String
	for i, hz := range standard.OpenHz() {
		strings = append(strings, stifftest.String{
			Hz: hz * math.Exp2((random.Float64()-0.5)/20), B: 2e-5 + 1e-4*random.Float64(), At: 0.1 + 0.02*float64(i),
		})
	}
	return meter, strings
}

// off returns a reading's cents from a string, which reads between its first and fourth partials.
func off(r *estimator.Reading, s stifftest.String) float64 {
	cents := dsp.Cents(r.Hz / s.Hz)
	return max(-cents, cents-dsp.Cents(stiff.Ratio(4, s.B)/4), 0)
}

func TestEveryPresetIsReadWithinHalfASecondAndNeverWrongly(t *testing.T) {
	var soon, late, all int
	for seed, preset := range tuning.Presets[1:] {
		meter, strings := strummed(t, preset, uint64(seed))
		stifftest.Track(t, stifftest.Sound(uint64(seed), 1.5, strings...),
			func(now float64, x []float32, r *estimator.Reading) {
				c := meter.Write(x, r)
				for i, s := range strings {
					if r := &c.Strings[i]; r.State == estimator.StateTone && off(r, s) > 6 {
						t.Fatalf("%s: string %d is %.1f cents off at %.2f s", preset.Name, i, off(r, s), now)
					}
				}
				switch now {
				case 0.6:
					soon += c.Heard
				case 1.5:
					late, all = late+c.Heard, all+len(strings)
				}
			})
	}
	if soon < all*85/100 || late < all*95/100 {
		t.Errorf("of %d strings, %d are heard after 0.5 s and %d after 1.4 s", all, soon, late)
	}
}

func TestAMutedStringIsNeverRead(t *testing.T) {
	for seed := range uint64(12) {
		meter, strings := strummed(t, tuning.Presets[1], seed)
		muted, heard := int(seed)%len(strings), 0
		x := stifftest.Sound(seed, 1.2, slices.Delete(strings, muted, muted+1)...)
		stifftest.Track(t, x, func(now float64, x []float32, r *estimator.Reading) {
			c := meter.Write(x, r)
			heard = c.Heard
			if c.Strings[muted].Hz != 0 {
				t.Fatalf("seed %d: string %d reads %v Hz at %.2f s", seed, muted, c.Strings[muted].Hz, now)
			}
		})
		if heard < 4 {
			t.Errorf("seed %d: %d of the other five are heard", seed, heard)
		}
	}
}

func TestADampedStringSoonHasNoReading(t *testing.T) {
	meter, strings := strummed(t, tuning.Presets[1], 3)
	strings[2].Until = 1.5
	var last float64
	stifftest.Track(t, stifftest.Sound(3, 3, strings...), func(now float64, x []float32, r *estimator.Reading) {
		if meter.Write(x, r).Strings[2].Hz != 0 {
			last = now
		}
	})
	if last < 1.5 || last > 2.3 {
		t.Errorf("damped at 1.5 s, it is read until %.2f s", last)
	}
}

func TestOnePluckAmongRingingStringsStrikesOne(t *testing.T) {
	meter, strings := strummed(t, tuning.Presets[1], 5)
	again := strings[3]
	strings[3].Until, again.At = 1.9, 2
	stifftest.Track(t, stifftest.Sound(5, 2.6, append(strings, again)...),
		func(now float64, x []float32, r *estimator.Reading) {
			if c := meter.Write(x, r); now == 1 && c.Struck < 5 || now == 2.6 && c.Struck != 1 {
				t.Errorf("%d are struck at %v s", c.Struck, now)
			}
		})
}

func TestAGapEndsTheReadingsAndNothingAllocates(t *testing.T) {
	meter, strings := strummed(t, tuning.Presets[1], 1)
	n := stifftest.Allocations(t, stifftest.Sound(1, 1, strings...),
		func(x []float32, r *estimator.Reading) { meter.Write(x, r) })
	if n != 0 || meter.chord.Heard == 0 {
		t.Errorf("%v allocations, for %d strings", n, meter.chord.Heard)
	}
	c := meter.Write(nil, &estimator.Reading{State: estimator.StateGap})
	if c.Heard != 0 || c.Strings[0].State != estimator.StateGap {
		t.Errorf("after a gap: %+v", c)
	}
}

func TestOneStringWithSplitPartialsIsOneString(t *testing.T) {
	meter, _ := strummed(t, tuning.Presets[1], 1)
	a2 := stifftest.String{Hz: 110, B: 1e-4}
	thirds := stifftest.String{Hz: 331.5, B: 9e-4} // its other polarisation, at every third partial
	stifftest.Track(t, stifftest.Sound(1, 1.5, a2, thirds), func(now float64, x []float32, r *estimator.Reading) {
		if c := meter.Write(x, r); now > 0.5 && (c.Heard != 1 || c.Strings[1].Hz == 0) {
			t.Fatalf("%d strings at %.2f s", c.Heard, now)
		}
	})
}

func TestAnInstrumentFarFromPitchIsReadRightOrNotAtAll(t *testing.T) {
	random, heard, all := rand.New(rand.NewPCG(8, 9)), 0, 0
	for seed := range uint64(20) {
		meter, strings := strummed(t, tuning.Presets[1], seed)
		shift := []float64{-120, -200, -500, -1100 * random.Float64()}[seed%4]
		for i := range strings {
			strings[i].Hz *= dsp.Ratio(shift)
		}
		stifftest.Track(t, stifftest.Sound(seed, 1, strings...), func(now float64, x []float32, r *estimator.Reading) {
			c := meter.Write(x, r)
			for i, s := range strings {
				if r := &c.Strings[i]; r.Hz != 0 && off(r, s) > 20 && now > 0.5 {
					t.Fatalf("at %.0f cents, string %d is %.0f cents off at %.2f s", shift, i, off(r, s), now)
				}
			}
		})
		heard, all = heard+meter.chord.Heard, all+len(strings)
	}
	if heard < all*3/4 {
		t.Errorf("%d of %d strings are heard", heard, all)
	}
}

func TestOneStringFarOutHidesNoOtherAndAloneIsNotRead(t *testing.T) {
	meter, strings := strummed(t, tuning.Presets[1], 2)
	strings[2].Hz *= dsp.Ratio(-220)
	for want, strings := range map[int][]stifftest.String{4: strings, 0: strings[2:3]} {
		meter.Write(nil, &estimator.Reading{State: estimator.StateGap})
		stifftest.Track(t, stifftest.Sound(1, 1, strings...), func(_ float64, x []float32, r *estimator.Reading) {
			meter.Write(x, r)
		})
		if c := meter.chord; c.Heard < want || want == 0 && c.Heard > 0 || c.Strings[2].Hz != 0 {
			t.Errorf("of %d strings, %d are heard, and the one that is far out reads %g Hz",
				len(strings), c.Heard, c.Strings[2].Hz)
		}
	}
}
